package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.IgnoreCase;
import dev.organic.chemical.internal.pattern.Wildcard;

/**
 * One test of one value, in the form in which a {@link ValueIndex} files it.
 *
 * @param steps the way to the value, which may lead through {@link FieldIndex#ELEMENTS}
 * @param isExact whether a value that is found by it passes the test
 */
record Lookup(List<FieldStep> steps, Key key, boolean isExact) {

	/** Returns null for a condition that no index can help with. */
	static @Nullable Lookup of(Condition condition) {
		List<FieldStep> steps = new ArrayList<>(1);
		Condition test = condition;
		while (test instanceof Condition.At || test instanceof Condition.HasElement) {
			if (test instanceof Condition.At at) {
				steps.addAll(at.path().steps());
				test = at.condition();
			}
			else {
				steps.add(FieldIndex.ELEMENTS);
				test = ((Condition.HasElement) test).element();
			}
		}
		return steps.isEmpty() ? null : of(steps, test);
	}

	private static @Nullable Lookup of(List<FieldStep> steps, Condition test) {
		if (test instanceof Condition.Equal equal && equal.timeKeys().isEmpty()) {
			return new Lookup(steps, new Same(equal.key()), true);
		}
		if (test instanceof Condition.Prefix prefix) {
			return new Lookup(steps, new Text(prefix.text(), "", ""), true);
		}
		if (test instanceof Condition.Suffix suffix) {
			return new Lookup(steps, new Text("", suffix.text(), ""), true);
		}
		if (test instanceof IgnoreCase ignoreCase) {
			return new Lookup(steps, new Folded(ignoreCase.folded()), true);
		}
		if (test instanceof Condition.Bound bound && bound.limit() instanceof Number limit) {
			return new Lookup(steps, bound.lower() ? new Range(limit.doubleValue(), Double.POSITIVE_INFINITY)
					: new Range(Double.NEGATIVE_INFINITY, limit.doubleValue()), false);
		}
		return (test instanceof Wildcard wildcard) ? of(steps, wildcard) : null;
	}

	private static Lookup of(List<FieldStep> steps, Wildcard wildcard) {
		String end = wildcard.end();
		if (end == null) {
			return new Lookup(steps, new Same(wildcard.start()), true);
		}
		String longest = wildcard.middle()
			.stream()
			.map(Wildcard.Piece::text)
			.max(Comparator.comparingInt(String::length))
			.orElse("");
		String filed = longest.substring(0, Math.min(longest.length(), TextTree.MAX_MIDDLE));
		return new Lookup(steps, new Text(wildcard.start(), end, filed),
				wildcard.middle().size() <= 1 && filed.equals(longest));
	}

	/** Returns one for both, if they are two limits of one field. */
	@Nullable Lookup and(Lookup other) {
		if (key instanceof Range one && other.key instanceof Range two && !steps.contains(FieldIndex.ELEMENTS)
				&& !other.steps.contains(FieldIndex.ELEMENTS) && names().equals(other.names())) {
			return new Lookup(steps, new Range(Math.max(one.low(), two.low()), Math.min(one.high(), two.high())),
					false);
		}
		return null;
	}

	private List<String> names() {
		return steps.stream().map(FieldStep::step).toList();
	}

	/** What it is filed under. */
	sealed interface Key {

	}

	/** The key of a plain value. */
	record Same(Object key) implements Key {
	}

	/** Text as {@link IgnoreCase#fold} spells it. */
	record Folded(String text) implements Key {
	}

	/** Text with a start, an end and a piece between them, each of which may be empty. */
	record Text(String start, String end, String middle) implements Key {
	}

	/**
	 * Both ends are included and rounded to doubles, so it may take in more than the
	 * pattern, never less.
	 */
	record Range(double low, double high) implements Key {
	}

}
