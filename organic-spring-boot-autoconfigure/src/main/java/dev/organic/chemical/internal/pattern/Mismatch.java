package dev.organic.chemical.internal.pattern;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Condition.At;

/**
 * Says what in a chemical decided a condition.
 *
 * @param path where the value lies, and empty for the chemical itself
 */
public record Mismatch(@Nullable Object value, String path) {

	private static final int MAX_CLAUSES = 8;

	/** Returns clauses such as "total was 10", for a condition that a chemical fails. */
	public static String explain(Condition condition, Object chemical) {
		return new Mismatch(chemical, "").sentence(condition);
	}

	private String sentence(Condition condition) {
		return clauses(condition).distinct().limit(MAX_CLAUSES).collect(Collectors.joining(" and "));
	}

	private boolean passes(Condition condition) {
		return condition.test(value, path.isEmpty());
	}

	private Stream<String> clauses(Condition condition) {
		if (condition instanceof At at) {
			return new Mismatch(at.path().read(value, path.isEmpty()), path + (path.isEmpty() ? "" : ".") + at.path())
				.clauses(at.condition());
		}
		boolean passes = passes(condition);
		List<Condition> operands = Condition.operandsOf(condition);
		if (!operands.isEmpty()) {
			return operands.stream()
				.filter((operand) -> condition instanceof Condition.Not || passes(operand) == passes)
				.flatMap(this::clauses);
		}
		if (path.isEmpty()) {
			return Stream.of("it was a " + Notation.print((value != null) ? Chemicals.typeOf(value) : null));
		}
		return Stream.of(path + " was " + ((value == PlainValues.MISSING) ? "missing"
				: Notation.print(Outline.of(value)) + ((passes || value == null) ? "" : detail(condition))));
	}

	/** Adds what the value alone does not show. */
	private String detail(Condition condition) {
		List<?> elements = PlainValues.elements(value);
		if (elements == null) {
			boolean forLists = condition instanceof Condition.HasElement || condition instanceof Condition.HasAll
					|| condition instanceof Condition.Size;
			boolean forText = condition instanceof IgnoreCase || condition instanceof Wildcard;
			return forLists ? ", which is no list"
					: (forText && !(PlainValues.key(value) instanceof String)) ? ", which is no text" : "";
		}
		if (condition instanceof Condition.Size) {
			return ", whose size is " + elements.size();
		}
		if (condition instanceof Condition.HasAll all) {
			return all.elements()
				.stream()
				.filter((each) -> !passes(new Condition.HasElement(each)))
				.limit(MAX_CLAUSES)
				.map(PatternSpelling::textOfValue)
				.collect(Collectors.joining(" and ", ", which lacks ", ""));
		}
		if (condition instanceof Condition.HasElement has) {
			return nearest(elements, has.element());
		}
		return (condition instanceof Condition.Contains contains) ? nearest(elements, contains.part())
				: (condition instanceof Condition.Elements) ? "" : ", which is a list";
	}

	/** Explains the element that fails the fewest parts of a condition. */
	private String nearest(List<?> elements, Condition wanted) {
		return (wanted instanceof Condition.Equal) ? "" : IntStream.range(0, elements.size())
			.mapToObj((i) -> new Mismatch(PlainValues.present(elements.get(i)), path + "." + i))
			.min(Comparator.comparingLong(
					(element) -> Condition.partsOf(wanted).stream().filter((part) -> !element.passes(part)).count()))
			.map((element) -> ", and in its nearest element " + element.sentence(wanted))
			.orElse("");
	}

}
