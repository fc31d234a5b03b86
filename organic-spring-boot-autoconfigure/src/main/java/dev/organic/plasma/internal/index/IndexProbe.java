package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.Among;
import dev.organic.chemical.internal.pattern.Condition.Any;
import dev.organic.chemical.internal.pattern.Condition.At;
import dev.organic.chemical.internal.pattern.Condition.Bound;
import dev.organic.chemical.internal.pattern.Condition.Equal;
import dev.organic.chemical.internal.pattern.Condition.InstanceOf;
import dev.organic.chemical.internal.pattern.Condition.Prefix;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.plasma.ChemicalMatcher;

/**
 * The part of a pattern that an index can decide. A pattern with choices has one probe
 * for each, and every chemical that it matches satisfies at least one.
 *
 * @param scope an {@link Equal} or {@link Prefix} of the type, an {@link InstanceOf}, or
 * null for all chemicals
 * @param equalities fields that must have a key, sorted by path
 * @param span one more field, which must have a prefix or lie in a range
 * @param exact whether every chemical that satisfies the probe matches the pattern
 */
public record IndexProbe(@Nullable Condition scope, List<Equality> equalities, @Nullable Span span, boolean exact) {

	/**
	 * Choices multiply. Past this many combinations, further ones are left to the pattern
	 * itself.
	 */
	private static final int MAX_COMBINATIONS = 1024;

	private static final int MAX_EQUALITIES = 8;

	private static final List<IndexProbe> EVERYTHING = List.of(new IndexProbe(null, List.of(), null, false));

	/** Marks a combination that stands for more than its conditions say. */
	private static final Condition UNDECIDED = new Condition.Not(Condition.ANYTHING);

	static List<IndexProbe> of(Selector selector, @Nullable ChemicalMatcher matcher) {
		if (matcher != null) {
			return EVERYTHING;
		}
		List<IndexProbe> probes = new ArrayList<>(1);
		for (ChemicalPattern pattern : selector.patterns()) {
			for (List<Condition> combination : combinations(ConditionCarrier.conditionOf(pattern))) {
				probes.add(of(combination));
			}
		}
		return probes;
	}

	private static List<List<Condition>> combinations(Condition condition) {
		List<List<Condition>> combinations = List.of(List.of());
		List<Condition> common = new ArrayList<>();
		for (Condition part : Condition.partsOf(condition)) {
			List<List<Condition>> choices = choices(part);
			if (choices.isEmpty()
					|| (combinations.size() > 1 && (long) combinations.size() * choices.size() > MAX_COMBINATIONS)) {
				common.add(part);
			}
			else {
				combinations = product(combinations, choices);
			}
		}
		return product(combinations, List.of(common));
	}

	private static List<List<Condition>> product(List<List<Condition>> heads, List<List<Condition>> tails) {
		List<List<Condition>> product = new ArrayList<>(heads.size() * tails.size());
		for (List<Condition> head : heads) {
			for (List<Condition> tail : tails) {
				List<Condition> both = new ArrayList<>(head);
				int room = Math.max(0, 4 * MAX_EQUALITIES - head.size());
				both.addAll((tail.size() <= room) ? tail : tail.subList(0, room));
				if (tail.size() > room) {
					both.add(UNDECIDED);
				}
				product.add(both);
			}
		}
		return product;
	}

	/**
	 * Returns the ways in which a condition can hold, or none if there is only the one.
	 */
	private static List<List<Condition>> choices(Condition condition) {
		if (condition instanceof Any any) {
			return any.choices().stream().flatMap((choice) -> combinations(choice).stream()).toList();
		}
		if (!(condition instanceof At at)) {
			return List.of();
		}
		if (at.condition() instanceof Among among) {
			return among.keys()
				.stream()
				.map((key) -> List.<Condition>of(new At(at.path(), new Equal(key, List.of()))))
				.toList();
		}
		if (at.condition() instanceof Equal equal && !equal.timeKeys().isEmpty()) {
			return Stream.concat(Stream.of(equal.key()), equal.timeKeys().stream())
				.map((key) -> List.of(new At(at.path(), new Equal(key, List.of())), UNDECIDED))
				.toList();
		}
		if (at.condition() instanceof Any any) {
			return any.choices()
				.stream()
				.flatMap((choice) -> combinations(new At(at.path(), choice)).stream())
				.toList();
		}
		return List.of();
	}

	private static IndexProbe of(List<Condition> conditions) {
		Condition scope = null;
		List<Equality> equalities = new ArrayList<>(2);
		Span span = null;
		boolean exact = true;
		for (Condition condition : conditions) {
			Condition narrowed = scopeOf(condition);
			if (narrowed != null) {
				exact &= scope == null;
				scope = (scope instanceof Equal) ? scope : narrowed;
			}
			else if (condition instanceof At at && at.condition() instanceof Equal equal && equal.timeKeys().isEmpty()
					&& equalities.size() < MAX_EQUALITIES) {
				equalities.add(new Equality(at.path(), equal.key()));
			}
			else if (condition instanceof At at && at.condition() instanceof Prefix prefix && span == null) {
				span = new Starts(at.path(), prefix.text());
			}
			else {
				exact = false;
				if (condition instanceof At at && at.condition() instanceof Bound bound
						&& bound.limit() instanceof Number limit) {
					span = Range.narrow(span, at.path(), bound.lower(), limit.doubleValue());
				}
			}
		}
		equalities.sort(Comparator.comparing((equality) -> equality.path().text()));
		return new IndexProbe(scope, equalities, span, exact);
	}

	private static @Nullable Condition scopeOf(Condition condition) {
		if (condition instanceof At at && at.path().isType()) {
			boolean indexed = at.condition() instanceof Prefix
					|| (at.condition() instanceof Equal equal && equal.timeKeys().isEmpty());
			return indexed ? at.condition() : null;
		}
		return (condition instanceof InstanceOf) ? condition : null;
	}

	public record Equality(FieldPath path, Object key) {
	}

	sealed interface Span {

		FieldPath path();

	}

	record Starts(FieldPath path, String prefix) implements Span {
	}

	/**
	 * Both ends are included and rounded to doubles, so it may take in more than the
	 * pattern, never less.
	 */
	record Range(FieldPath path, double low, double high) implements Span {

		static Span narrow(@Nullable Span span, FieldPath path, boolean lower, double limit) {
			Span current = (span != null) ? span : new Range(path, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
			if (current instanceof Range range && range.path().equals(path)) {
				return lower ? new Range(path, Math.max(range.low(), limit), range.high())
						: new Range(path, range.low(), Math.min(range.high(), limit));
			}
			return current;
		}

	}

}
