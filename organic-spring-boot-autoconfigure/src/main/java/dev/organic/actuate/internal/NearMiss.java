package dev.organic.actuate.internal;

import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.chemical.internal.pattern.Mismatch;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.chemical.internal.pattern.PatternSpelling;
import dev.organic.dna.internal.RelaxedNames;

/**
 * How far a chemical is from one pattern.
 *
 * @param typeDistance 0 if the pattern admits its type, and else one more than the
 * letters in which the nearest type differs
 * @param failed the parts of the pattern that do not hold
 */
record NearMiss(int typeDistance, List<Condition> failed) {

	static final Comparator<NearMiss> NEAREST_FIRST = Comparator.comparingInt(NearMiss::typeDistance)
		.thenComparingInt((miss) -> miss.failed().size());

	private static final int MAX_COMPARED = 100;

	private static final int MAX_CLAUSES = 8;

	/**
	 * Of a class that the chemical's may extend. It is near, and after a slip of one
	 * letter.
	 */
	private static final int SUPERTYPE = 3;

	/** Measures against the nearest of some patterns. */
	static NearMiss of(List<ChemicalPattern> patterns, Object chemical) {
		return patterns.stream()
			.map((pattern) -> of(pattern, chemical))
			.min(NEAREST_FIRST)
			.orElseGet(() -> new NearMiss(MAX_COMPARED, List.of()));
	}

	private static NearMiss of(ChemicalPattern pattern, Object chemical) {
		List<Condition> failed = Condition.partsOf(ConditionCarrier.conditionOf(pattern))
			.stream()
			.filter((part) -> !part.test(chemical, true))
			.toList();
		String type = Chemicals.typeOf(chemical);
		if (PatternScope.admits(pattern, type) && failed.stream().noneMatch(Condition.InstanceOf.class::isInstance)) {
			return new NearMiss(0, failed);
		}
		if (!(chemical instanceof Ancestry.Bearer) && failed.stream().anyMatch(NearMiss::takesUnknownClasses)) {
			return new NearMiss(SUPERTYPE, failed);
		}
		String written = comparable(type);
		return new NearMiss(
				1 + failed.stream().flatMapToInt((part) -> distances(part, written, false)).min().orElse(MAX_COMPARED),
				failed);
	}

	private static boolean takesUnknownClasses(Condition part) {
		return part instanceof Condition.InstanceOf instance && !instance.type().isSealed()
				&& !Modifier.isFinal(instance.type().getModifiers());
	}

	private static IntStream distances(Condition condition, String type, boolean atType) {
		if (condition instanceof Condition.At at) {
			return at.path().isType() ? distances(at.condition(), type, true) : IntStream.empty();
		}
		if (condition instanceof Condition.Prefix prefix && atType) {
			String start = comparable(prefix.text());
			return IntStream
				.of(RelaxedNames.distance(type.substring(0, Math.min(type.length(), start.length())), start));
		}
		Collection<?> named = (condition instanceof Condition.InstanceOf instance)
				? PatternScope.typesOf(instance.type())
				: (condition instanceof Condition.Equal equal) ? List.of(equal.key())
						: (condition instanceof Condition.Among among) ? among.keys() : List.of();
		return IntStream.concat(
				named.stream().mapToInt((other) -> RelaxedNames.distance(type, comparable(other.toString()))),
				Condition.operandsOf(condition).stream().flatMapToInt((operand) -> distances(operand, type, atType)));
	}

	private static String comparable(String type) {
		return RelaxedNames.uniform(type.substring(0, Math.min(type.length(), MAX_COMPARED)));
	}

	/** Whether its type is the chemical's, or may have been meant. */
	boolean isNear(String type) {
		return typeDistance <= 1 + Math.max(2, comparable(type).length() / 4);
	}

	/**
	 * Says what differs.
	 * @param secret whether to keep the pattern's values back
	 */
	String describe(Object chemical, boolean secret) {
		return failed.stream().limit(MAX_CLAUSES).map((part) -> {
			if (part instanceof Condition.InstanceOf instance) {
				return "It takes instances of " + instance.type().getName() + ", and no class with the type "
						+ Notation.print(Chemicals.typeOf(chemical)) + " is known to be one."
						+ ((takesUnknownClasses(part) && !(chemical instanceof Ancestry.Bearer))
								? " If the chemical's class is one, the reaction gets it." : "");
			}
			boolean isType = part instanceof Condition.At at && at.path().isType();
			if (secret && !isType) {
				return "It expects another value in "
						+ ((part instanceof Condition.At at) ? at.path().steps().get(0).step() : "a field") + ".";
			}
			return "It expects " + (isType ? "the type " : "") + Outline.shorten(PatternSpelling.text(part), 500)
					+ ", but " + Mismatch.explain(part, chemical) + ".";
		}).collect(Collectors.joining(" "));
	}

}
