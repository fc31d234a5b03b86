package dev.organic.delivery.internal.json;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.EventObject;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;

/**
 * Compares what would arrive with what was sent, and throws a {@link Misfit} at the first
 * loss. It goes by fields, since many classes have no {@code equals}, or one that looks
 * at an id alone. It names no value, since one may be a secret.
 * <p>
 * Inside a {@code Chemical} the comparison is <em>loose</em>: an object may have become a
 * map of its fields, as the manual says.
 */
final class StateComparison {

	static final String NOT_WRITTEN = "Jackson leaves it out. Give it a getter or @JsonProperty, and no @JsonIgnore. If it need not arrive, make it transient, or send a record without it.";

	private final IdentityHashMap<Object, Object> underWay = new IdentityHashMap<>(4);

	/** Without it, each getter that copies would double the work of finding a loss. */
	private final IdentityHashMap<Object, Object> differing = new IdentityHashMap<>(2);

	private final ChemicalMappers mappers;

	StateComparison(ChemicalMappers mappers) {
		this.mappers = mappers;
	}

	/** Compares two arguments of one parameter. */
	void compareArguments(Object sent, Object arrived) {
		compare(sent, arrived, arrived instanceof Map<?, ?>);
	}

	void compareAt(Object step, @Nullable Object sent, @Nullable Object arrived, boolean loose) {
		try {
			compare(sent, arrived, loose);
		}
		catch (Misfit ex) {
			throw ex.at(step);
		}
	}

	private void compare(@Nullable Object given, @Nullable Object arrived, boolean loose) {
		if (given == arrived) {
			return;
		}
		if (given == null || arrived == null) {
			require(loose && given != null && isOpaque(given));
			return;
		}
		if (arrived instanceof FieldCarrier && Chemicals.isChemical(given)) {
			new LooseComparison(this, mappers).compareFields(FieldCarrier.unwrap(given), Chemicals.fieldsOf(arrived));
			return;
		}
		Object sent = Proxies.target(given);
		if (sent instanceof Optional<?> one && arrived instanceof Optional<?> other) {
			compare(one.orElse(null), other.orElse(null), loose);
		}
		else if (ValueType.of(sent.getClass()) != null || sent instanceof Enum<?>) {
			compareValues(sent, arrived, loose);
		}
		else if (sent instanceof Map<?, ?> || sent instanceof Collection<?> || sent.getClass().isArray()) {
			new ContainerComparison(this).compare(sent, arrived, loose);
		}
		else if (sent.getClass() == arrived.getClass()) {
			compareObjects(sent, arrived);
		}
		else if (!loose) {
			requireClass(ClassMark.isJdk(sent.getClass()) && sent.equals(arrived), sent, arrived);
		}
		else if (arrived instanceof Map<?, ?> fields) {
			new LooseComparison(this, mappers).compareValue(sent, fields);
		}
	}

	private boolean isOpaque(Object sent) {
		return ValueType.of(sent.getClass()) == null && !mappers.writing().layoutOf(sent.getClass()).byFields();
	}

	private static void compareValues(Object sent, Object arrived, boolean loose) {
		if (sent instanceof JsonNode one && arrived instanceof JsonNode other) {
			require(one.equals((a, b) -> isSameLeaf(a, b) ? 0 : 1, other));
		}
		else if (!(loose && sent instanceof Enum<?> constant && constant.name().equals(arrived))) {
			requireClass(
					sent.getClass() == arrived.getClass() || (sent instanceof Enum<?> && arrived instanceof Enum<?>),
					sent, arrived);
			require(Objects.deepEquals(sent, arrived));
		}
	}

	/** A node that holds bytes or an object comes back as the JSON of that. */
	private static boolean isSameLeaf(JsonNode one, JsonNode other) {
		return one.equals(other) || (one.isValueNode() && !one.isNumber() && one.toString().equals(other.toString()));
	}

	boolean isSame(@Nullable Object sent, @Nullable Object arrived, boolean loose) {
		try {
			compare(sent, arrived, loose);
			return true;
		}
		catch (Misfit ex) {
			return false;
		}
	}

	private void compareObjects(Object sent, Object arrived) {
		if (underWay.get(sent) == arrived) {
			return;
		}
		require(differing.get(sent) != arrived);
		Class<?> type = sent.getClass();
		Object outer = underWay.put(sent, arrived);
		try {
			if (sent instanceof Throwable one) {
				compareAt("message", one.getMessage(), ((Throwable) arrived).getMessage(), false);
				compareAt("cause", one.getCause(), ((Throwable) arrived).getCause(), false);
			}
			else if (sent instanceof Pattern one && arrived instanceof Pattern other) {
				require(one.pattern().equals(other.pattern()) && one.flags() == other.flags());
			}
			else if (ClassMark.isJdk(type)) {
				require(sent.equals(arrived) || (!hasEquals(type) && writtenAlike(sent, arrived)));
			}
			if (type.isRecord() || mappers.writing().layoutOf(type).byFields()
					|| !(hasEquals(type) && sent.equals(arrived))) {
				compareState(sent, arrived);
			}
		}
		catch (Misfit ex) {
			underWay.put(sent, outer);
			differing.put(sent, arrived);
			throw ex;
		}
	}

	/** The JDK's fields are closed. What cannot be written either holds no data. */
	private boolean writtenAlike(Object sent, Object arrived) {
		return written(sent).equals(written(arrived));
	}

	/** Returns a value's JSON, or nothing if it has none. */
	String written(@Nullable Object value) {
		try {
			return mappers.writing().json().writeValueAsString(value);
		}
		catch (JacksonException ex) {
			return "";
		}
	}

	void compareState(Object sent, Object arrived) {
		for (StateField field : StateField.of(sent.getClass())) {
			try {
				if (!field.passing() && !mappers.sources().leavesOut(sent.getClass(), field.name())) {
					compare(field.read(sent), field.read(arrived), false);
				}
			}
			catch (Misfit ex) {
				if (!isHarmless(field, sent, arrived)) {
					WritingMapper.Layout layout = mappers.writing().layoutOf(sent.getClass());
					throw ((layout.byFields() && !layout.covers(field)) ? notWritten(sent) : ex.in(sent.getClass()))
						.at(field.name());
				}
			}
		}
		if (sent instanceof EventObject) {
			checkGetters(arrived);
		}
	}

	/**
	 * A field that is empty on one side is no loss if it is a cache, or if its getter has
	 * a fallback. Of one that is ignored, or that no caller gives or sees, the class's
	 * own {@code equals} is the judge, unless that may go by an id alone.
	 */
	private boolean isHarmless(StateField field, Object sent, Object arrived) {
		Class<?> type = sent.getClass();
		if ((field.ignored() || !(field.isVisible() || field.isGivenTo(type) || StateField.hasId(type)))
				&& hasEquals(type) && sent.equals(arrived)) {
			return true;
		}
		if (!field.isUnsetIn(sent) && !field.isUnsetIn(arrived)) {
			return false;
		}
		try {
			Method accessor = field.accessor();
			if (accessor != null) {
				return isSame(ReflectionUtils.invokeMethod(accessor, sent),
						ReflectionUtils.invokeMethod(accessor, arrived), false);
			}
			// Writing the original has called its getters. Those, or its hash, may fill
			// the field.
			mappers.writing().layoutOf(type).properties().values().forEach((property) -> property.read(arrived));
			var unused = arrived.hashCode();
			return isSame(field.read(sent), field.read(arrived), false);
		}
		catch (RuntimeException ex) {
			return false;
		}
	}

	/** An event may keep its data in its source, and show it by a getter. */
	private void checkGetters(Object arrived) {
		mappers.writing().layoutOf(arrived.getClass()).properties().forEach((name, property) -> {
			try {
				var unused = property.read(arrived);
			}
			catch (IllegalArgumentException ex) {
				throw new Misfit("it depends on the event's source, which is left out. Keep it in a field of its own.")
					.at(name);
			}
		});
	}

	static boolean hasEquals(Class<?> type) {
		return ClassUtils.getMethod(type, "equals", Object.class).getDeclaringClass() != Object.class;
	}

	static Misfit notWritten(Object owner) {
		return new Misfit(NOT_WRITTEN).in(owner.getClass());
	}

	static void require(boolean same) {
		if (!same) {
			throw new Misfit(
					"it would arrive with another value. Give its class a constructor parameter or a setter of that name, and no serializer or constructor that changes it.");
		}
	}

	static void requireClass(boolean same, Object sent, Object arrived) {
		if (!same) {
			throw new Misfit(
					"a %s would arrive as a %s. Declare the field with its own class, or with a sealed type that permits it."
						.formatted(sent.getClass().getName(), arrived.getClass().getName()));
		}
	}

}
