package dev.organic.reaction.internal.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.All;
import dev.organic.chemical.internal.pattern.Condition.Any;
import dev.organic.chemical.internal.pattern.Condition.At;
import dev.organic.chemical.internal.pattern.Condition.Not;

/**
 * Looks for a proof that no chemical of a class meets a condition. It walks the condition
 * and the class side by side, with all that must hold for one value together. What it
 * cannot prove, such as most negations, it takes for possible.
 */
final class PatternFit {

	/** Choices multiply. After this many steps, whatever is left counts as possible. */
	private static final int MAX_STEPS = 100_000;

	private int steps;

	/** Returns null if some chemical of one of the forms may match. */
	static @Nullable Fault of(Condition condition, List<ChemicalForm> forms) {
		PatternFit fit = new PatternFit();
		return Fault.ofAll(forms, (form) -> fit.all(List.of(condition), form.fields(), form, ""));
	}

	private @Nullable Fault any(List<Condition> conditions, List<Kind> kinds, String path) {
		return Fault.ofAll(kinds, (kind) -> all(conditions, kind, null, path));
	}

	/**
	 * Sets conditions against one kind of value.
	 * @param root null for a value inside the chemical
	 */
	private @Nullable Fault all(List<Condition> conditions, Kind kind, @Nullable ChemicalForm root, String path) {
		steps += conditions.size();
		if (steps > MAX_STEPS) {
			return null;
		}
		List<Condition> simple = new ArrayList<>();
		List<Any> choices = new ArrayList<>();
		conditions.forEach((condition) -> sort(condition, simple, choices));
		Fault fault = simple(simple, kind, root, path);
		for (int i = 0; i < choices.size() && fault == null; i++) {
			fault = Fault.ofAll(choices.get(i).choices(),
					(choice) -> all(Stream.concat(simple.stream(), Stream.of(choice)).toList(), kind, root, path));
		}
		return fault;
	}

	/** Takes "and" apart, and moves each "not" inwards. */
	private static void sort(Condition condition, List<Condition> simple, List<Any> choices) {
		Condition inner = (condition instanceof Not not) ? inwards(not) : condition;
		if (inner instanceof All all) {
			all.parts().forEach((part) -> sort(part, simple, choices));
		}
		else if (inner instanceof Any any) {
			choices.add(any);
		}
		else {
			simple.add(inner);
		}
	}

	private static Condition inwards(Not negation) {
		Condition condition = negation.condition();
		if (condition instanceof Not not) {
			return new All(List.of(not.condition()));
		}
		if (condition instanceof All || condition instanceof Any) {
			List<Condition> opposites = Condition.operandsOf(condition)
				.stream()
				.<Condition>map((operand) -> new Not(operand, true))
				.toList();
			return (condition instanceof All) ? new Any(opposites) : new All(opposites);
		}
		if (condition instanceof At at) {
			return new At(at.path(), new Not(at.condition(), true));
		}
		return (condition instanceof Condition.Exists exists) ? new Condition.Exists(!exists.expected()) : negation;
	}

	private @Nullable Fault simple(List<Condition> conditions, Kind kind, @Nullable ChemicalForm root, String path) {
		Map<String, List<Condition>> byField = new LinkedHashMap<>();
		List<Condition> own = new ArrayList<>();
		for (Condition condition : conditions) {
			if (condition instanceof At at) {
				byField.computeIfAbsent(at.path().steps().get(0).step(), (step) -> new ArrayList<>())
					.add((at.path().steps().size() == 1) ? at.condition() : new At(at.path().rest(), at.condition()));
			}
			else if (!(condition instanceof Condition.InstanceOf)) {
				own.add(condition);
			}
		}
		Fault fault = (root != null && byField.containsKey(Chemicals.TYPE))
				? type(Objects.requireNonNull(byField.remove(Chemicals.TYPE)), root) : null;
		fault = (fault != null) ? fault : ValueFit.of(own, kind, path);
		if (fault == null && kind instanceof Kind.Sequence list) {
			fault = elements(own, list, path);
		}
		for (Map.Entry<String, List<Condition>> field : byField.entrySet()) {
			fault = (fault != null) ? fault : field(field.getValue(), kind, path, field.getKey());
		}
		return fault;
	}

	private @Nullable Fault type(List<Condition> conditions, ChemicalForm form) {
		String type = form.type();
		if (type == null) {
			return all(conditions, new Kind.Text(String.class), null, Chemicals.TYPE);
		}
		return new All(conditions).test(type, false) ? null : new Fault(Fault.Cause.TYPE,
				"its conditions on the type rule out '" + type + "'", "Correct the type.");
	}

	private @Nullable Fault field(List<Condition> conditions, Kind owner, String path, String step) {
		List<Kind> kinds = Kinds.inside(owner, step);
		String inner = path.isEmpty() ? step : path + "." + step;
		if (kinds.isEmpty()) {
			return (all(conditions, Kind.MISSING, null, inner) == null) ? null : Kinds.lacks(owner, path, step);
		}
		Fault fault = any(conditions, kinds, inner);
		return (fault != null) ? fault.deeper() : null;
	}

	private @Nullable Fault elements(List<Condition> conditions, Kind.Sequence list, String path) {
		List<Condition> lengths = new ArrayList<>();
		for (Condition condition : conditions) {
			for (Condition element : elementsIn(condition)) {
				Fault fault = any(List.of(element), Kinds.of(list.element(), list.certainty()), path + "[]");
				if (fault != null) {
					return fault;
				}
			}
			if (condition instanceof Condition.Size size) {
				lengths.add(size.length());
			}
			else if (condition instanceof Condition.Elements elements) {
				lengths.add(Condition.Equal.to((long) elements.expected().size()));
			}
			else if (!elementsIn(condition).isEmpty()) {
				lengths.add(new Condition.Bound(true, false, 0L));
			}
		}
		return all(lengths, new Kind.Length(), null, path);
	}

	/** Returns the conditions that each need an element. */
	private static List<Condition> elementsIn(Condition condition) {
		if (condition instanceof Condition.Contains contains) {
			return List.of(contains.part());
		}
		if (condition instanceof Condition.HasElement has) {
			return List.of(has.element());
		}
		return (condition instanceof Condition.HasAll has) ? has.elements()
				: (condition instanceof Condition.Elements elements) ? elements.expected() : List.of();
	}

}
