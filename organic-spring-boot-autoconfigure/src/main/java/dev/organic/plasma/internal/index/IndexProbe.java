package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.At;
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
 * @param lookups further tests, which only the index of reactions can use
 * @param exact whether every chemical that satisfies the probe matches the pattern
 */
public record IndexProbe(@Nullable Condition scope, List<Equality> equalities, List<Lookup> lookups, boolean exact) {

	private static final int MAX_EQUALITIES = 8;

	private static final int MAX_LOOKUPS = 4;

	private static final List<IndexProbe> EVERYTHING = List.of(new IndexProbe(null, List.of(), List.of(), false));

	static List<IndexProbe> of(Selector selector, @Nullable ChemicalMatcher matcher) {
		if (matcher != null) {
			return EVERYTHING;
		}
		List<IndexProbe> probes = new ArrayList<>(1);
		for (ChemicalPattern pattern : selector.patterns()) {
			for (List<Condition> combination : Combinations.of(ConditionCarrier.conditionOf(pattern))) {
				probes.add(of(combination));
			}
		}
		return probes;
	}

	private static IndexProbe of(List<Condition> conditions) {
		Condition scope = null;
		List<Equality> equalities = new ArrayList<>(2);
		List<Lookup> lookups = new ArrayList<>(0);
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
			else {
				Lookup lookup = Lookup.of(condition);
				exact &= lookup != null && add(lookup, lookups) && lookup.isExact();
			}
		}
		equalities.sort(Comparator.comparing((equality) -> equality.path().text()));
		return new IndexProbe(scope, equalities, lookups, exact);
	}

	private static boolean add(Lookup lookup, List<Lookup> lookups) {
		for (int i = 0; i < lookups.size(); i++) {
			Lookup both = lookups.get(i).and(lookup);
			if (both != null) {
				lookups.set(i, both);
				return true;
			}
		}
		return lookups.size() < MAX_LOOKUPS && lookups.add(lookup);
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

}
