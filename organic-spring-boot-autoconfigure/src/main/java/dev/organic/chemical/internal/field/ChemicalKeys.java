package dev.organic.chemical.internal.field;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

/**
 * Keys that say which chemicals belong together. Beside plain values, a record, list or
 * map of them is a key, so that an id may have a class of its own.
 */
public final class ChemicalKeys {

	private static final int MAX_DEPTH = 4;

	private static final int MAX_PARTS = 32;

	private ChemicalKeys() {
	}

	/** Returns the key of a value, or null if it is missing or cannot be one. */
	public static @Nullable Object of(@Nullable Object value) {
		return of(value, 0);
	}

	/** Reads a chemical's key, and refuses a chemical that has none. */
	public static Object require(Object chemical, FieldPath path) {
		Object value = path.read(chemical, true);
		Object key = (value != null) ? of(value) : null;
		if (key == null) {
			String fault = (value == PlainValues.MISSING) ? "it has no such field"
					: (value == null) ? "that field is null"
							: "a key must be text, a number, an enum, a UUID, a time, or a small record of those";
			throw new IllegalArgumentException(
					"Chemical '%s' cannot be keyed by '%s': %s.".formatted(Chemicals.typeOf(chemical), path, fault));
		}
		return key;
	}

	private static @Nullable Object of(@Nullable Object value, int depth) {
		Object key = PlainValues.key(value);
		if (key != null || value == null || depth == MAX_DEPTH) {
			return key;
		}
		List<?> elements = PlainValues.elements(value);
		if (elements != null) {
			return all(elements, depth);
		}
		Map<?, ?> fields = (value instanceof Map<?, ?> map) ? map
				: (value instanceof Record) ? Chemicals.fieldsOf(value) : null;
		List<Object> values = (fields != null) ? all(fields.values(), depth) : null;
		if (fields == null || values == null) {
			return null;
		}
		Map<String, Object> named = new TreeMap<>();
		Iterator<Object> next = values.iterator();
		fields.keySet().forEach((name) -> named.put(FieldStep.nameOf(name), next.next()));
		return named;
	}

	private static @Nullable List<Object> all(Collection<?> values, int depth) {
		if (values.size() > MAX_PARTS) {
			return null;
		}
		List<Object> keys = new ArrayList<>();
		for (Object value : values) {
			Object key = of(PlainValues.present(value), depth + 1);
			if (key == null) {
				return null;
			}
			keys.add(key);
		}
		return keys;
	}

	/**
	 * Spells a key so that different keys differ. Tables and topics hold this, so it must
	 * never change.
	 */
	public static String canonical(Object key) {
		if (key instanceof List<?> list) {
			return list.stream().map(ChemicalKeys::canonical).collect(Collectors.joining(",", "[", "]"));
		}
		if (key instanceof Map<?, ?> map) {
			return map.entrySet()
				.stream()
				.map((entry) -> canonical(entry.getKey()) + "=" + canonical(entry.getValue()))
				.collect(Collectors.joining(",", "{", "}"));
		}
		return (key instanceof String text) ? text.length() + ":" + Surrogates.escapeLone(text) : key.toString();
	}

}
