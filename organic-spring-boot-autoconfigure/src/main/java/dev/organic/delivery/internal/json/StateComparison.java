package dev.organic.delivery.internal.json;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EventObject;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.PlainValues;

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

	/** Unordered elements that have no {@code equals} are paired off up to this many. */
	private static final int MAX_SEARCH = 2000;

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

	private void compareAt(Object step, @Nullable Object sent, @Nullable Object arrived, boolean loose) {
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
			compareFields(FieldCarrier.unwrap(given), Chemicals.fieldsOf(arrived));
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
			compareContainers(sent, arrived, loose);
		}
		else if (sent.getClass() == arrived.getClass()) {
			compareObjects(sent, arrived);
		}
		else if (!loose) {
			requireClass(ClassMark.isJdk(sent.getClass()) && sent.equals(arrived), sent, arrived);
		}
		else if (arrived instanceof Map<?, ?> fields) {
			compareFields(sent, fields);
			checkAllIsWritten(sent);
		}
	}

	private boolean isOpaque(Object sent) {
		return ValueType.of(sent.getClass()) == null && !mappers.writing().layoutOf(sent.getClass()).byFields();
	}

	private static void compareValues(Object sent, Object arrived, boolean loose) {
		if (sent instanceof JsonNode one && arrived instanceof JsonNode other) {
			require(one.equals((a,
					b) -> (a.equals(b) || (a.isValueNode() && a.toString().equals(b.toString()))
							|| (a.isNumber() && b.isNumber() && a.decimalValue().compareTo(b.decimalValue()) == 0)) ? 0
									: 1,
					other));
		}
		else if (!(loose && sent instanceof Enum<?> constant && constant.name().equals(arrived))) {
			requireClass(
					sent.getClass() == arrived.getClass() || (sent instanceof Enum<?> && arrived instanceof Enum<?>),
					sent, arrived);
			require(Objects.deepEquals(sent, arrived));
		}
	}

	private void compareContainers(Object sent, Object arrived, boolean loose) {
		List<?> elements = PlainValues.elements(arrived);
		if (sent instanceof Map<?, ?> one && arrived instanceof Map<?, ?> other) {
			compareMaps(one, other, loose);
		}
		else if (elements != null && !(sent instanceof Map<?, ?>)) {
			requireClass(loose || (sent.getClass().isArray() ? arrived.getClass().isArray()
					: (sent instanceof Set<?>) == (arrived instanceof Set<?>)), sent, arrived);
			compareElements(Objects.requireNonNull(PlainValues.elements(sent)), elements, sent instanceof Set<?>,
					loose);
		}
		else {
			requireClass(loose, sent, arrived);
		}
		if (sent.getClass() == arrived.getClass() && !loose && hasJdkCollectionAbove(sent.getClass())) {
			compareState(sent, arrived);
		}
	}

	/** Then the fields of its own are what it adds to the elements. */
	private static boolean hasJdkCollectionAbove(Class<?> type) {
		Class<?> level = type;
		while (!ClassMark.isJdk(level) && !level.isArray()) {
			level = level.getSuperclass();
		}
		return level != type && level != Object.class && KnownClasses.isConcrete(level);
	}

	private void compareMaps(Map<?, ?> sent, Map<?, ?> arrived, boolean loose) {
		require(sent.size() == arrived.size());
		Map<?, ?> byKey = new HashMap<>(arrived);
		Iterator<? extends Map.Entry<?, ?>> inOrder = arrived.entrySet().iterator();
		for (Map.Entry<?, ?> entry : sent.entrySet()) {
			Map.Entry<?, ?> next = inOrder.next();
			String step = FieldStep.nameOf(entry.getKey());
			boolean found = byKey.containsKey(entry.getKey());
			if (!found && !(loose && next.getKey() instanceof String)) {
				compareAt(step, entry.getKey(), next.getKey(), loose);
			}
			compareAt(step, entry.getValue(), found ? byKey.get(entry.getKey()) : next.getValue(), loose);
		}
	}

	private void compareElements(List<?> sent, List<?> arrived, boolean unordered, boolean loose) {
		require(sent.size() == arrived.size());
		Iterator<?> others = arrived.iterator();
		int index = 0;
		try {
			for (Object element : sent) {
				compareAt(index++, element, others.next(), loose);
			}
		}
		catch (Misfit ex) {
			if (!unordered || !pairOff(sent, arrived, loose)) {
				throw ex;
			}
		}
	}

	private boolean pairOff(List<?> sent, List<?> arrived, boolean loose) {
		Map<@Nullable Object, @Nullable Object> left = new HashMap<>();
		arrived.forEach((element) -> left.put(element, element));
		List<?> unequal = sent.stream()
			.filter((element) -> !(left.containsKey(element) && isSame(element, left.get(element), loose)
					&& left.keySet().remove(element)))
			.toList();
		List<@Nullable Object> partners = new ArrayList<>(left.values());
		return unequal.size() <= MAX_SEARCH && unequal.stream().allMatch((element) -> {
			int partner = IntStream.range(0, partners.size())
				.filter((i) -> isSame(element, partners.get(i), loose))
				.findFirst()
				.orElse(-1);
			if (partner >= 0) {
				partners.remove(partner);
			}
			return partner >= 0;
		});
	}

	private boolean isSame(@Nullable Object sent, @Nullable Object arrived, boolean loose) {
		try {
			compare(sent, arrived, loose);
			return true;
		}
		catch (Misfit ex) {
			return false;
		}
	}

	/** Compares the fields that a pattern sees with those that a {@code Chemical} has. */
	private void compareFields(Object given, Map<?, ?> arrived) {
		Object sent = Proxies.target(given);
		if (Chemicals.isSchemaless(sent.getClass())) {
			Chemicals.fieldsOf(sent).forEach((name, value) -> compareAt(name, value, arrived.get(name), true));
			return;
		}
		WritingMapper.Layout layout = mappers.writing().layoutOf(sent.getClass());
		ClassShape shape = ClassShape.of(sent.getClass());
		for (StateField field : (layout.byFields() && !(sent instanceof Throwable)) ? StateField.of(sent.getClass())
				: List.<StateField>of()) {
			String name = field.name();
			WritingMapper.Property property = layout.properties().get(name);
			if (!shape.names().contains(name) || field.passing() || mappers.sources().leavesOut(sent.getClass(), name)
					|| (property != null && property.custom())) {
				continue;
			}
			if (arrived.containsKey(name)) {
				compareAt(name, shape.read(name, sent), arrived.get(name), true);
			}
			else if (!field.isUnsetIn(sent) && !field.refersBack()) {
				throw notWritten(sent).at(name);
			}
		}
	}

	/** An inline reaction could ask a value for more than a pattern sees. */
	private void checkAllIsWritten(Object sent) {
		WritingMapper.Layout layout = mappers.writing().layoutOf(sent.getClass());
		for (StateField field : (layout.byFields() && !(sent instanceof Throwable)) ? StateField.of(sent.getClass())
				: List.<StateField>of()) {
			if (field.isVisible() && !field.passing() && !field.refersBack() && !layout.covers(field)
					&& !field.isUnsetIn(sent) && field.isGivenTo(sent.getClass())
					&& !mappers.sources().leavesOut(sent.getClass(), field.name())) {
				throw notWritten(sent).at(field.name());
			}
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
		try {
			JsonMapper json = mappers.writing().json();
			return json.writeValueAsString(sent).equals(json.writeValueAsString(arrived));
		}
		catch (JacksonException ex) {
			return true;
		}
	}

	private void compareState(Object sent, Object arrived) {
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
			compareGetters(sent, arrived);
		}
	}

	/**
	 * A cache is no state, if its getter fills it again. Of a field that is hidden or
	 * marked to be ignored, the class's own {@code equals} is the judge.
	 */
	private boolean isHarmless(StateField field, Object sent, Object arrived) {
		Method accessor = field.accessor();
		if ((!field.isVisible() || field.ignored()) && hasEquals(sent.getClass()) && sent.equals(arrived)) {
			return true;
		}
		try {
			if (accessor == null) {
				return false;
			}
			Object held = field.read(arrived);
			Object shown = ReflectionUtils.invokeMethod(accessor, arrived);
			// A getter that returns just the field would repeat the comparison at each
			// level.
			return shown != held && isSame(ReflectionUtils.invokeMethod(accessor, sent), shown, false);
		}
		catch (RuntimeException ex) {
			return false;
		}
	}

	/** An event may keep its data in its source, and show it by a getter. */
	private void compareGetters(Object sent, Object arrived) {
		mappers.writing().layoutOf(sent.getClass()).properties().forEach((name, property) -> {
			if (StateField.named(sent.getClass(), name) == null) {
				try {
					compare(property.read(sent), property.read(arrived), false);
				}
				catch (Misfit | IllegalArgumentException ex) {
					throw new Misfit(
							"it depends on the event's source, which is left out. Keep it in a field of its own.")
						.at(name);
				}
			}
		});
	}

	static boolean hasEquals(Class<?> type) {
		return ClassUtils.getMethod(type, "equals", Object.class).getDeclaringClass() != Object.class;
	}

	private static Misfit notWritten(Object owner) {
		return new Misfit(NOT_WRITTEN).in(owner.getClass());
	}

	private static void require(boolean same) {
		if (!same) {
			throw new Misfit(
					"it would arrive with another value. Give its class a constructor parameter or a setter of that name, and no serializer or constructor that changes it.");
		}
	}

	private static void requireClass(boolean same, Object sent, Object arrived) {
		if (!same) {
			throw new Misfit(
					"a %s would arrive as a %s. Declare the field with its own class, or with a sealed type that permits it."
						.formatted(sent.getClass().getName(), arrived.getClass().getName()));
		}
	}

}
