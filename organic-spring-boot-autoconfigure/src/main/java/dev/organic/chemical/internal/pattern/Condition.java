package dev.organic.chemical.internal.pattern;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.PlainValues;

/** A compiled pattern, or a part of one. */
public sealed interface Condition permits Condition.All, Condition.Any, Condition.At, Condition.InstanceOf,
		Condition.Equal, Condition.Among, Condition.Not, Condition.Bound, Condition.Exists, Condition.Prefix,
		Condition.Suffix, Condition.Contains, Condition.Elements, Condition.HasAll, Condition.HasElement,
		Condition.Size, Condition.Structure, IgnoreCase, Wildcard {

	Condition ANYTHING = new All(List.of());

	/**
	 * Tests a value.
	 * @param value the value, which may be {@link PlainValues#MISSING}
	 * @param root whether it is the chemical itself, and not a value inside it
	 */
	boolean test(@Nullable Object value, boolean root);

	/** Joins conditions with "and". */
	static Condition all(List<Condition> conditions) {
		if (conditions.size() == 1) {
			return conditions.get(0);
		}
		List<Condition> flat = new ArrayList<>();
		conditions.forEach((condition) -> flat.addAll(partsOf(condition)));
		return (flat.size() == 1) ? flat.get(0) : new All(List.copyOf(flat));
	}

	/** Returns the conditions that must all hold for this one to hold. */
	static List<Condition> partsOf(Condition condition) {
		return (condition instanceof All all) ? all.parts() : List.of(condition);
	}

	/** Returns what an "and", an "or" or a "not" combines, and for any other none. */
	static List<Condition> operandsOf(Condition condition) {
		return (condition instanceof All all) ? all.parts() : (condition instanceof Any any) ? any.choices()
				: (condition instanceof Not not) ? List.of(not.condition()) : List.of();
	}

	private static boolean hasElement(@Nullable Object value, Condition wanted) {
		Collection<?> elements = PlainValues.collection(value);
		if (elements != null) {
			for (Object element : elements) {
				if (wanted.test(PlainValues.present(element), false)) {
					return true;
				}
			}
		}
		return false;
	}

	record All(List<Condition> parts) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			for (int i = 0; i < parts.size(); i++) {
				if (!parts.get(i).test(value, root)) {
					return false;
				}
			}
			return true;
		}
	}

	record Any(List<Condition> choices) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			for (int i = 0; i < choices.size(); i++) {
				if (choices.get(i).test(value, root)) {
					return true;
				}
			}
			return false;
		}
	}

	/** Moves to a field. */
	record At(FieldPath path, Condition condition) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return condition.test(path.read(value, root), false);
		}
	}

	record InstanceOf(Class<?> type) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return type.isInstance(value)
					|| (value instanceof Ancestry.Bearer restored && restored.ancestry().isA(type));
		}
	}

	/** Equals a plain value. Only a time, never text, may have one of the other keys. */
	record Equal(Object key, List<Object> timeKeys) implements Condition {
		public static Equal to(Object key) {
			return new Equal(key, (key instanceof String text) ? TimeComparison.otherSpellings(text) : List.of());
		}

		@Override
		public boolean test(@Nullable Object value, boolean root) {
			Object actual = PlainValues.key(value);
			return key.equals(actual) || (actual != null && !timeKeys.isEmpty() && TimeComparison.isTime(value)
					&& timeKeys.contains(actual));
		}
	}

	/** Equals one of several plain values. */
	record Among(Set<Object> keys) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return keys.contains(PlainValues.key(value));
		}
	}

	/**
	 * Holds where another does not.
	 *
	 * @param spelledOut whether it was written as {@code $not}, and not as {@code $ne} or
	 * {@code $nin}
	 */
	record Not(Condition condition, boolean spelledOut) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return !condition.test(value, root);
		}
	}

	/** Lies above or below a number or text. */
	record Bound(boolean lower, boolean inclusive, Object limit) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			if (limit instanceof Number number) {
				return value instanceof Number && PlainValues.key(value) instanceof Number actual
						&& !(actual instanceof Double special && special.isNaN())
						&& holds(PlainValues.compare(actual, number));
			}
			if (value != null && TimeComparison.isTime(value)) {
				Integer order = TimeComparison.compare(value, (String) limit);
				return order != null && holds(order);
			}
			return PlainValues.key(value) instanceof String actual && holds(actual.compareTo((String) limit));
		}

		private boolean holds(int order) {
			return (order == 0) ? inclusive : (order > 0) == lower;
		}
	}

	record Exists(boolean expected) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return (value != PlainValues.MISSING) == expected;
		}
	}

	record Prefix(String text) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return PlainValues.key(value) instanceof String actual && actual.startsWith(text);
		}
	}

	record Suffix(String text) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return PlainValues.key(value) instanceof String actual && actual.endsWith(text);
		}
	}

	/** A list with such an element, or text with such a part. */
	record Contains(Condition part) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			if (part instanceof Equal equal && equal.key() instanceof String text
					&& PlainValues.key(value) instanceof String actual) {
				return actual.contains(text);
			}
			return hasElement(value, part);
		}
	}

	/** A list with such an element. */
	record HasElement(Condition element) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return hasElement(value, element);
		}
	}

	/** A list with an element for each of these, of which there is at least one. */
	record HasAll(List<Condition> elements) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			for (int i = 0; i < elements.size(); i++) {
				if (!hasElement(value, elements.get(i))) {
					return false;
				}
			}
			return true;
		}
	}

	/** A list whose length passes a test. */
	record Size(Condition length) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			Collection<?> elements = PlainValues.collection(value);
			return elements != null && length.test((long) elements.size(), false);
		}
	}

	/** A list of this length, element by element. */
	record Elements(List<Condition> expected) implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			List<?> elements = PlainValues.elements(value);
			return elements != null && elements.size() == expected.size() && IntStream.range(0, expected.size())
				.allMatch((i) -> expected.get(i).test(PlainValues.present(elements.get(i)), false));
		}
	}

	/** What a nested {@code {}} means: any map, record or bean. */
	record Structure() implements Condition {
		@Override
		public boolean test(@Nullable Object value, boolean root) {
			return value != PlainValues.MISSING && PlainValues.key(value) == null
					&& PlainValues.elements(value) == null;
		}
	}

}
