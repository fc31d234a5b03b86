package dev.organic.apidoc.internal;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The shape of JSON values, without the values: a small part of JSON Schema. A member's
 * name is kept only if it looks like a field's, since the keys of a map may be data.
 *
 * @param additionalProperties the shape of the members whose names were not kept
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
record JsonShape(SortedSet<String> type, SortedMap<String, JsonShape> properties, SortedSet<String> required,
		@Nullable JsonShape items, @Nullable JsonShape additionalProperties) {

	private static final int MAX_DEPTH = 12;

	private static final int MAX_PROPERTIES = 100;

	private static final int MAX_NODES = 500;

	private static final Pattern FIELD = Pattern.compile("[_$@]?\\p{L}[\\p{L}_-]{0,47}[0-9]{0,2}\\p{L}{0,16}");

	JsonShape {
		type = Objects.requireNonNullElseGet(type, TreeSet::new);
		properties = Objects.requireNonNullElseGet(properties, TreeMap::new);
		required = Objects.requireNonNullElseGet(required, TreeSet::new);
	}

	static JsonShape of(JsonNode value) {
		return of(value, 0);
	}

	private static JsonShape of(JsonNode value, int depth) {
		SortedMap<String, JsonShape> members = new TreeMap<>();
		JsonShape others = null;
		JsonShape items = null;
		if (depth < MAX_DEPTH) {
			for (Map.Entry<String, JsonNode> member : value.properties()) {
				JsonShape shape = of(member.getValue(), depth + 1);
				if (value.size() <= MAX_PROPERTIES && FIELD.matcher(member.getKey()).matches()) {
					members.put(member.getKey(), shape);
				}
				else {
					others = merge(others, shape);
				}
			}
			for (int i = 0; value.isArray() && i < Math.min(value.size(), 100); i++) {
				items = merge(items, of(value.get(i), depth + 1));
			}
		}
		String name = value.isIntegralNumber() ? "integer" : value.getNodeType().name().toLowerCase(Locale.ROOT);
		return new JsonShape(new TreeSet<>(Set.of(name)), members, new TreeSet<>(members.keySet()), items, others);
	}

	static @Nullable JsonShape merge(@Nullable JsonShape a, @Nullable JsonShape b) {
		if (a == null || b == null) {
			return (a != null) ? a : b;
		}
		SortedSet<String> types = new TreeSet<>(a.type);
		types.addAll(b.type);
		types.removeIf((name) -> name.equals("integer") && types.contains("number"));
		SortedMap<String, JsonShape> members = new TreeMap<>(a.properties);
		b.properties.forEach((name, shape) -> {
			if (members.size() < MAX_PROPERTIES || members.containsKey(name)) {
				members.merge(name, shape, JsonShape::merge);
			}
		});
		SortedSet<String> always = new TreeSet<>(a.type.contains("object") ? a.required : b.required);
		if (b.type.contains("object")) {
			always.retainAll(b.required);
		}
		return new JsonShape(types, members, always, merge(a.items, b.items),
				merge(a.additionalProperties, b.additionalProperties));
	}

	/** Merges, unless the result would pass the limit on nodes. */
	static @Nullable JsonShape grow(@Nullable JsonShape known, @Nullable JsonShape seen) {
		JsonShape merged = merge(known, seen);
		return (merged != null && merged.size() <= MAX_NODES) ? merged : known;
	}

	private int size() {
		return 1 + Stream
			.concat(properties.values().stream(), Stream.of(items, additionalProperties).filter(Objects::nonNull))
			.mapToInt(JsonShape::size)
			.sum();
	}

}
