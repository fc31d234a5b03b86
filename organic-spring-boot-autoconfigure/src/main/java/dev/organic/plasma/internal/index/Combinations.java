package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.All;
import dev.organic.chemical.internal.pattern.Condition.Among;
import dev.organic.chemical.internal.pattern.Condition.Any;
import dev.organic.chemical.internal.pattern.Condition.At;
import dev.organic.chemical.internal.pattern.Condition.Contains;
import dev.organic.chemical.internal.pattern.Condition.Equal;
import dev.organic.chemical.internal.pattern.Condition.HasAll;
import dev.organic.chemical.internal.pattern.Condition.HasElement;
import dev.organic.chemical.internal.pattern.Wildcard;

/**
 * Multiplies the choices of a pattern out. Each combination is a list of simple
 * conditions, and a chemical that matches the pattern meets all of at least one.
 */
final class Combinations {

	/** Past this many, further choices are left to the pattern itself. */
	private static final int MAX_COMBINATIONS = 1024;

	private static final int MAX_CONDITIONS = 32;

	/** Marks a combination that stands for more than its conditions say. */
	private static final Condition UNDECIDED = new Condition.Not(Condition.ANYTHING, false);

	private Combinations() {
	}

	static List<List<Condition>> of(Condition condition) {
		List<List<Condition>> combinations = List.of(List.of());
		List<Condition> common = new ArrayList<>();
		for (Condition part : Condition.partsOf(condition)) {
			List<List<Condition>> choices = choices(part);
			if (choices.isEmpty() || (combinations.size() > 1 && choices.size() > 1
					&& (long) combinations.size() * choices.size() > MAX_COMBINATIONS)) {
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
				int room = Math.max(0, MAX_CONDITIONS - head.size());
				both.addAll((tail.size() <= room) ? tail : tail.subList(0, room));
				if (tail.size() > room && !both.contains(UNDECIDED)) {
					both.add(UNDECIDED);
				}
				product.add(both);
			}
		}
		return product;
	}

	/** Returns the ways in which a condition can hold, or none if it is simple. */
	private static List<List<Condition>> choices(Condition condition) {
		if (condition instanceof At at) {
			return inside(choices(at.condition()), (part) -> new At(at.path(), part));
		}
		if (condition instanceof Equal equal) {
			return equal.timeKeys().isEmpty() ? List.of()
					: Stream.concat(Stream.of(equal.key()), equal.timeKeys().stream())
						.map((key) -> List.of(new Equal(key, List.of()), UNDECIDED))
						.toList();
		}
		if (condition instanceof Among among) {
			return among.keys().stream().map((key) -> List.<Condition>of(new Equal(key, List.of()))).toList();
		}
		if (condition instanceof Any any) {
			return any.choices().stream().flatMap((choice) -> of(choice).stream()).toList();
		}
		return (condition instanceof All) ? of(condition) : choicesInAList(condition);
	}

	private static List<List<Condition>> choicesInAList(Condition condition) {
		if (condition instanceof Contains contains) {
			Condition inList = new HasElement(contains.part());
			return of((contains.part() instanceof Equal equal && equal.key() instanceof String text)
					? new Any(List.of(inList, Wildcard.around(text))) : inList);
		}
		if (condition instanceof HasAll has) {
			return of(new All(has.elements().stream().<Condition>map(HasElement::new).toList()));
		}
		if (condition instanceof HasElement has) {
			// The index cannot tell whether it is one element that meets them all.
			return inside(choices(has.element()), HasElement::new).stream()
				.map((parts) -> (parts.size() == 1) ? parts
						: Stream.concat(parts.stream(), Stream.of(UNDECIDED)).toList())
				.toList();
		}
		return List.of();
	}

	private static List<List<Condition>> inside(List<List<Condition>> choices, UnaryOperator<Condition> wrapper) {
		return choices.isEmpty() ? choices
				: choices.stream().map((parts) -> parts.stream().map(wrapper).toList()).toList();
	}

}
