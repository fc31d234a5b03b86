package dev.organic.chemical.internal.field;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

/** What every form of chemical has: a type and fields. */
public final class Chemicals {

	public static final String TYPE = "type";

	private Chemicals() {
	}

	/** Returns what a user has passed as a chemical, without any view around it. */
	public static Object given(Object chemical) {
		return FieldCarrier.unwrap(Objects.requireNonNull(chemical, "A chemical must not be null"));
	}

	/** Returns the type, or refuses an object that cannot be a chemical. */
	public static String typeOf(Object chemical) {
		if (chemical instanceof FieldCarrier carrier) {
			return carrier.type;
		}
		if (chemical instanceof String text) {
			return checkType(text);
		}
		if (chemical instanceof Map<?, ?> map) {
			if (PlainValues.key(FieldStep.entry(map, TYPE)) instanceof String text) {
				return checkType(text);
			}
			throw new IllegalArgumentException(
					"A Map is a chemical only if its entry 'type' holds text. Add that entry, or use Chemical.of(type, map).");
		}
		return ClassShape.of(Objects.requireNonNull(chemical, "A chemical must not be null").getClass()).type();
	}

	public static String checkType(String type) {
		if (Objects.requireNonNull(type, "A chemical's type must not be null").isBlank()) {
			throw new IllegalArgumentException("A chemical's type must not be blank. Name it, as in \"order.placed\".");
		}
		return type;
	}

	/** Whether instances of the class carry their type as data, each its own. */
	public static boolean isSchemaless(Class<?> type) {
		return type == String.class || FieldCarrier.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
	}

	/** Returns the fields, which the caller must not change. */
	public static Map<String, @Nullable Object> fieldsOf(Object chemical) {
		Object target = FieldCarrier.unwrap(chemical);
		if (target instanceof FieldCarrier carrier && carrier.fields != null) {
			return carrier.fields;
		}
		Map<String, @Nullable Object> fields = new LinkedHashMap<>();
		if (target instanceof Map<?, ?> map) {
			map.forEach((name, value) -> fields.put(String.valueOf(name), value));
			fields.remove(TYPE);
		}
		else if (!(target instanceof String)) {
			ClassShape.of(target.getClass()).getters().forEach((name, getter) -> fields.put(name, getter.read(target)));
		}
		return fields;
	}

	/**
	 * Returns the type and the fields in one map. A field of its own called {@code type}
	 * is under {@code fields.type}.
	 */
	public static Map<String, @Nullable Object> asMap(Object chemical) {
		return typed(typeOf(chemical), fieldsOf(chemical));
	}

	static Map<String, @Nullable Object> typed(String type, Map<String, @Nullable Object> fields) {
		Map<String, @Nullable Object> typed = new LinkedHashMap<>();
		typed.put(TYPE, type);
		fields.forEach((name, value) -> typed.put(name.equals(TYPE) ? FieldStep.OWN_TYPE : name, value));
		return typed;
	}

	/** Whether {@link #typeOf} accepts an object. */
	public static boolean isChemical(Object object) {
		Object type = (object instanceof Map<?, ?> map) ? PlainValues.key(FieldStep.entry(map, TYPE)) : object;
		return (type instanceof String text) ? !text.isBlank() : !(object instanceof Map<?, ?>);
	}

	/**
	 * Returns every name that a {@link FieldStep} could read from a value, and perhaps
	 * more.
	 */
	public static Collection<String> namesIn(Object value) {
		Object target = FieldCarrier.unwrap(value);
		List<String> names = new ArrayList<>();
		names.add(TYPE);
		if (target instanceof FieldCarrier carrier && carrier.fields != null) {
			names.addAll(carrier.fields.keySet());
			names.addAll(AliasedFields.of(carrier.fields));
		}
		else if (target instanceof Map<?, ?> map) {
			map.keySet().forEach((key) -> names.add(FieldStep.nameOf(key)));
			names.addAll(AliasedFields.of(map));
		}
		else {
			List<?> elements = PlainValues.elements(target);
			if (elements != null) {
				IntStream.range(0, elements.size()).forEach((index) -> names.add(Integer.toString(index)));
			}
			else {
				names.addAll(ClassShape.of(target.getClass()).names());
				names.addAll(ClassShape.of(target.getClass()).kotlinNames().keySet());
			}
		}
		return new LinkedHashSet<>(names);
	}

}
