package dev.organic.delivery.internal.json;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What JSON does not say about a value: which class it had, which width a number had,
 * which name a field has in Java. It is a tree beside the payload, so the payload stays
 * as any other reader expects it.
 * <p>
 * A shape only advises. Where it does not suit the JSON at its place, as after someone
 * has edited a row, that JSON is read as if it had none.
 */
sealed interface Shape {

	/** Returns the shape of an object's member. */
	default Shape member(String name) {
		return Bare.AS_WRITTEN;
	}

	/** Returns the shape of an array's element. */
	default Shape element(int index) {
		return Bare.AS_WRITTEN;
	}

	/** Returns one shape that serves both, or null if there is none. */
	static @Nullable Shape merge(Shape one, Shape other) {
		if (one.equals(other)) {
			return one;
		}
		if (one == Bare.ANY || other == Bare.ANY) {
			Shape known = (one == Bare.ANY) ? other : one;
			// An empty Optional is written as null too.
			return (known instanceof Maybe) ? null : known;
		}
		if (one instanceof Maybe a && other instanceof Maybe b) {
			Shape content = merge(a.content, b.content);
			return (content != null) ? new Maybe(content) : null;
		}
		if (one instanceof Elements a && other instanceof Elements b) {
			return a.merge(b);
		}
		if (one instanceof Entries a && other instanceof Entries b) {
			return a.merge(b);
		}
		return (one instanceof Instance a && other instanceof Instance b) ? a.merge(b) : null;
	}

	private static @Nullable Map<String, Shape> merge(Map<String, Shape> one, Map<String, Shape> other) {
		if (!one.keySet().equals(other.keySet())) {
			return null;
		}
		Map<String, Shape> both = new LinkedHashMap<>();
		for (Map.Entry<String, Shape> member : one.entrySet()) {
			Shape merged = merge(member.getValue(), Objects.requireNonNull(other.get(member.getKey())));
			if (merged == null) {
				return null;
			}
			both.put(member.getKey(), merged);
		}
		return both;
	}

	enum Bare implements Shape {

		/** Null, which needs no shape and so goes with any. */
		ANY,

		/** Text, a boolean or an {@code Integer}, just as the JSON has it. */
		PLAIN,

		/** Null, in a field that would make an empty {@code Optional} of it. */
		NULL,

		/**
		 * Nothing is known: a user's own serializer wrote it, or it came with no shape.
		 */
		AS_WRITTEN;

		/** Whether Jackson reads null as a value of the class. */
		static boolean hasEmptyValue(Class<?> type) {
			return type == Optional.class || type == JsonNode.class;
		}

	}

	/**
	 * A value of the closed list.
	 *
	 * @param exact its own text, where the JSON is not that; for a node, its
	 * {@link NodeNumbers}
	 */
	record Value(ValueType type, @Nullable String exact) implements Shape {

		/** Returns null if only the application's mapper can read it. */
		@Nullable Object read(Object json) {
			return (type.type() == JsonNode.class) ? NodeNumbers.read(json, Objects.requireNonNullElse(exact, ""))
					: type.parse((exact != null) ? exact : json);
		}

	}

	/** An {@code Optional}. */
	record Maybe(Shape content) implements Shape {
	}

	enum Container {

		LIST, SET, ARRAY

	}

	/**
	 * A collection or an array.
	 *
	 * @param component an array's class of elements
	 * @param which for each element, its place in {@code variants}; empty if there is one
	 */
	record Elements(Container container, Shape component, List<Shape> variants, List<Integer> which) implements Shape {

		@Override
		public Shape element(int index) {
			int variant = which.isEmpty() ? 0 : (index < which.size()) ? which.get(index) : -1;
			return (variant >= 0 && variant < variants.size()) ? variants.get(variant) : Bare.AS_WRITTEN;
		}

		private @Nullable Shape merge(Elements other) {
			Shape each = (container == other.container && component.equals(other.component) && which.isEmpty()
					&& other.which.isEmpty()) ? Shape.merge(element(0), other.element(0)) : null;
			return (each != null) ? new Elements(container, component, List.of(each), List.of()) : null;
		}

	}

	/**
	 * A map, or a chemical without a schema.
	 *
	 * @param others the shape of the values that are not among the members
	 */
	record Entries(boolean chemical, Shape keys, Shape others, Map<String, Shape> members) implements Shape {

		@Override
		public Shape member(String name) {
			return members.getOrDefault(name, others);
		}

		private @Nullable Shape merge(Entries other) {
			Shape key = Shape.merge(keys, other.keys);
			Shape value = Shape.merge(others, other.others);
			Map<String, Shape> named = Shape.merge(members, other.members);
			return (chemical == other.chemical && key != null && value != null && named != null)
					? new Entries(chemical, key, value, named) : null;
		}

	}

	/**
	 * An object or an enum constant of a user's class.
	 *
	 * @param constant the constant's name, where the JSON is not that
	 * @param wraps its only field, if the JSON is that field's value
	 * @param members null if the JSON is not the object's fields
	 * @param names Java's names, for the members that JSON names otherwise
	 * @param omitted the members that the JSON lacks where they are null
	 */
	record Instance(ClassMark mark, @Nullable String constant, @Nullable String wraps,
			@Nullable Map<String, Shape> members, Map<String, String> names, Set<String> omitted) implements Shape {

		static Instance opaque(ClassMark mark, @Nullable String constant) {
			return new Instance(mark, constant, null, null, Map.of(), Set.of());
		}

		@Override
		public Shape member(String name) {
			return (members != null) ? members.getOrDefault(name, Bare.PLAIN) : Bare.AS_WRITTEN;
		}

		Instance withMark(ClassMark other) {
			return new Instance(other, constant, wraps, members, names, omitted);
		}

		String javaName(String member) {
			return names.getOrDefault(member, member);
		}

		/** Returns the JSON's members, with those that were left out for being null. */
		Map<String, @Nullable Object> complete(Map<String, @Nullable Object> json) {
			if (omitted.isEmpty()) {
				return json;
			}
			Map<String, @Nullable Object> all = new LinkedHashMap<>(json);
			omitted.forEach((name) -> all.putIfAbsent(name, null));
			return all;
		}

		private @Nullable Shape merge(Instance other) {
			Map<String, Shape> both = (mark.equals(other.mark) && Objects.equals(wraps, other.wraps) && members != null
					&& other.members != null) ? Shape.merge(members, other.members) : null;
			if (both == null) {
				return null;
			}
			Set<String> either = new TreeSet<>(omitted);
			either.addAll(other.omitted);
			return new Instance(mark, null, wraps, both, names, either);
		}

	}

}
