package dev.organic.chemical.internal.pattern;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Condition.Among;
import dev.organic.chemical.internal.pattern.Condition.Any;
import dev.organic.chemical.internal.pattern.Condition.At;
import dev.organic.chemical.internal.pattern.Condition.Bound;
import dev.organic.chemical.internal.pattern.Condition.Contains;
import dev.organic.chemical.internal.pattern.Condition.Elements;
import dev.organic.chemical.internal.pattern.Condition.Equal;
import dev.organic.chemical.internal.pattern.Condition.Exists;
import dev.organic.chemical.internal.pattern.Condition.HasAll;
import dev.organic.chemical.internal.pattern.Condition.HasElement;
import dev.organic.chemical.internal.pattern.Condition.InstanceOf;
import dev.organic.chemical.internal.pattern.Condition.Not;
import dev.organic.chemical.internal.pattern.Condition.Prefix;
import dev.organic.chemical.internal.pattern.Condition.Size;
import dev.organic.chemical.internal.pattern.Condition.Suffix;

/** Spells a {@link Condition} as the data, or the text, that would compile to it. */
public final class PatternSpelling {

	private static final Map<Class<?>, String> OPERATORS = Map.ofEntries(Map.entry(Exists.class, "$exists"),
			Map.entry(Prefix.class, "$prefix"), Map.entry(Suffix.class, "$suffix"),
			Map.entry(Contains.class, "$contains"), Map.entry(IgnoreCase.class, "$ignoreCase"),
			Map.entry(Wildcard.class, "$wildcard"), Map.entry(HasAll.class, "$all"),
			Map.entry(HasElement.class, "$elemMatch"), Map.entry(Size.class, "$size"),
			Map.entry(InstanceOf.class, "$class"), Map.entry(Condition.All.class, "$and"));

	private PatternSpelling() {
	}

	public static Map<String, @Nullable Object> of(Condition condition) {
		return members(Condition.partsOf(condition), true);
	}

	public static String text(Condition condition) {
		if (condition instanceof InstanceOf instance) {
			return instance.type().getSimpleName() + ".class";
		}
		Map<String, @Nullable Object> members = of(condition);
		if (members.size() == 1 && members.get(Chemicals.TYPE) instanceof String type && Notation.isBare(type)) {
			return type;
		}
		return members.isEmpty() ? "*" : Notation.print(members);
	}

	/** Spells a condition on a value inside a chemical. */
	public static String textOfValue(Condition condition) {
		return Notation.print(value(List.of(condition)));
	}

	private static Map<String, @Nullable Object> members(List<Condition> parts, boolean root) {
		Map<String, @Nullable Object> members = new LinkedHashMap<>();
		Map<String, List<Condition>> fields = new LinkedHashMap<>();
		List<Condition> clashes = new ArrayList<>();
		for (Condition part : parts) {
			if (part instanceof At at) {
				fields.computeIfAbsent(at.path().text(), (path) -> new ArrayList<>()).add(at.condition());
			}
		}
		fields.forEach((path, conditions) -> members.put(path,
				(root && path.equals(Chemicals.TYPE)) ? type(conditions) : value(conditions)));
		for (Condition part : parts) {
			if (!(part instanceof At)) {
				String operator = operator(part, root);
				if (members.containsKey(operator)) {
					clashes.add(part);
				}
				else {
					members.put(operator, operand(part, root));
				}
			}
		}
		if (!clashes.isEmpty()) {
			// A map cannot repeat an operator, so the rest gets a key of its own.
			members.put("$and", clashes.stream().map((clash) -> members(List.of(clash), root)).toList());
		}
		return members;
	}

	private static @Nullable Object type(List<Condition> conditions) {
		if (conditions.size() == 1 && conditions.get(0) instanceof Prefix prefix && !prefix.text().contains("*")) {
			return prefix.text() + "*";
		}
		Object value = value(conditions);
		return (value instanceof String type && type.contains("*")) ? Map.of("$eq", type) : value;
	}

	private static @Nullable Object value(List<Condition> conditions) {
		if (conditions.size() == 1 && operator(conditions.get(0), false).equals("$eq")
				&& !(conditions.get(0) instanceof At)) {
			return operand(conditions.get(0), false);
		}
		return members(conditions.stream().flatMap((condition) -> Condition.partsOf(condition).stream()).toList(),
				false);
	}

	private static String operator(Condition condition, boolean root) {
		if (condition instanceof Bound bound) {
			return (bound.lower() ? "$gt" : "$lt") + (bound.inclusive() ? "e" : "");
		}
		if (condition instanceof Not not) {
			return not.spelledOut() ? "$not" : isChoice(not.condition()) ? "$nin" : "$ne";
		}
		if (isChoice(condition)) {
			return root ? "$or" : "$in";
		}
		return OPERATORS.getOrDefault(condition.getClass(), "$eq");
	}

	private static boolean isChoice(Condition condition) {
		return condition instanceof Among || condition instanceof Any;
	}

	private static @Nullable Object operand(Condition condition, boolean root) {
		if (condition instanceof Equal equal) {
			return plain(equal.key());
		}
		if (condition instanceof Among among) {
			return among.keys().stream().map(PatternSpelling::plain).toList();
		}
		if (condition instanceof Any any) {
			return any.choices().stream().map((choice) -> root ? of(choice) : value(List.of(choice))).toList();
		}
		if (condition instanceof Not not && not.spelledOut()) {
			return members(Condition.partsOf(not.condition()), root);
		}
		if (condition instanceof Not not) {
			return isChoice(not.condition()) ? operand(not.condition(), false) : value(List.of(not.condition()));
		}
		if (condition instanceof Elements elements) {
			return elements.expected().stream().map((element) -> value(List.of(element))).toList();
		}
		if (condition instanceof Contains contains) {
			return value(List.of(contains.part()));
		}
		if (condition instanceof HasElement has) {
			return value(List.of(has.element()));
		}
		if (condition instanceof HasAll has) {
			return has.elements()
				.stream()
				.map((element) -> value(List.of((element instanceof HasElement) ? new HasElement(element) : element)))
				.toList();
		}
		return (condition instanceof Size size) ? value(List.of(size.length())) : plainOperand(condition);
	}

	private static Object plainOperand(Condition condition) {
		if (condition instanceof IgnoreCase ignoreCase) {
			return ignoreCase.text();
		}
		if (condition instanceof Wildcard wildcard) {
			return wildcard.text();
		}
		if (condition instanceof Bound bound) {
			return bound.limit();
		}
		if (condition instanceof Exists exists) {
			return exists.expected();
		}
		if (condition instanceof Prefix prefix) {
			return prefix.text();
		}
		if (condition instanceof Suffix suffix) {
			return suffix.text();
		}
		return (condition instanceof InstanceOf instance) ? instance.type() : Map.of();
	}

	private static @Nullable Object plain(Object key) {
		return (key == PlainValues.NULL) ? null : key;
	}

}
