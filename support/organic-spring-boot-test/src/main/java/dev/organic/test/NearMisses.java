package dev.organic.test;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.chemical.internal.pattern.Mismatch;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.chemical.internal.pattern.PatternSpelling;

/** Explains why a recording has no match for a pattern. */
final class NearMisses {

	private static final int SHOWN = 5;

	private NearMisses() {
	}

	static String describe(ChemicalPattern pattern, List<Chemical> chemicals) {
		if (chemicals.isEmpty()) {
			return "Nothing was emitted.";
		}
		List<Condition> parts = Condition.partsOf(ConditionCarrier.conditionOf(pattern));
		return chemicals.stream()
			.map((chemical) -> new Miss(pattern, chemical,
					parts.stream().filter((part) -> !part.test(FieldCarrier.unwrap(chemical), true)).toList()))
			.sorted(Comparator.comparing(Miss::isOtherType).thenComparingInt((miss) -> miss.failed().size()))
			.limit(SHOWN)
			.map(Miss::toString)
			.collect(Collectors.joining("\n", "The nearest of the " + chemicals.size() + " emitted:\n", ""));
	}

	private record Miss(ChemicalPattern pattern, Chemical chemical, List<Condition> failed) {

		boolean isOtherType() {
			return !PatternScope.admits(pattern, chemical.type())
					|| failed.stream().anyMatch(Condition.InstanceOf.class::isInstance);
		}

		@Override
		public String toString() {
			return "  " + chemical + (failed.isEmpty() ? "\n    matches, but came too early"
					: failed.stream().map(this::difference).collect(Collectors.joining()));
		}

		private String difference(Condition part) {
			return "\n    expected " + PatternSpelling.text(part) + ", but "
					+ Mismatch.explain(part, FieldCarrier.unwrap(chemical));
		}

	}

}
