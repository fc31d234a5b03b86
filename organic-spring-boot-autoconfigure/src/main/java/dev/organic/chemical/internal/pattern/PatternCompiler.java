package dev.organic.chemical.internal.pattern;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.Outline;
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
import dev.organic.chemical.internal.pattern.Condition.Not;
import dev.organic.chemical.internal.pattern.Condition.Prefix;
import dev.organic.chemical.internal.pattern.Condition.Size;
import dev.organic.chemical.internal.pattern.Condition.Structure;
import dev.organic.chemical.internal.pattern.Condition.Suffix;

/**
 * Turns the maps, lists and values of a pattern into a {@link Condition}. Nested fields
 * become dotted paths, so that both spellings compile alike.
 */
public final class PatternCompiler {

	private static final int MAX_VALUES = 65_536;

	private static final String OPERATORS = "$eq $ne $gt $gte $lt $lte $in $nin $exists $prefix $suffix $contains "
			+ "$ignoreCase $wildcard $all $elemMatch $size $and $or $not";

	private static final FieldPath TYPE = FieldPath.of(Chemicals.TYPE);

	private final Map<?, ?> whole;

	private int values;

	private PatternCompiler(Map<?, ?> whole) {
		this.whole = whole;
	}

	public static Condition compile(String text) {
		return compile(PatternParser.parse(text, null));
	}

	public static Condition compile(Map<?, ?> pattern) {
		Objects.requireNonNull(pattern, "A pattern must not be null");
		return new PatternCompiler(pattern).scope(pattern, "", true, 1);
	}

	public static Condition narrow(Condition condition, String path, @Nullable Object value) {
		return Condition.all(List.of(condition, compile(Collections.singletonMap(path, value))));
	}

	/** Compiles a map within which no path may be named twice. */
	private Condition scope(Map<?, ?> members, String path, boolean root, int depth) {
		Scope scope = new Scope(root, new ArrayList<>(), new HashSet<>());
		members(members, path, scope, depth);
		return Condition.all(scope.conditions());
	}

	private void members(Map<?, ?> members, String path, Scope scope, int depth) {
		for (Map.Entry<?, ?> member : members.entrySet()) {
			Place place = new Place(members, FieldStep.nameOf(member.getKey()), depth);
			count(place);
			String key = place.key();
			if (key.equals("$or") || key.equals("$and")) {
				List<Condition> parts = patterns(member.getValue(), path, scope.root(), place);
				scope.conditions().add(key.equals("$or") ? new Any(parts) : Condition.all(parts));
			}
			else if (key.equals("$not")) {
				scope.conditions().add(negation(member.getValue(), path, scope.root(), place));
			}
			else if (key.startsWith("$")) {
				Condition operator = operator(key, member.getValue(), place,
						scope.root() && path.equals(Chemicals.TYPE));
				if (scope.root() && path.isEmpty()) {
					throw fault(place, key + " needs a field", "Write {field: {" + key + ": ...}}");
				}
				add(scope, path, key, operator, place);
			}
			else {
				field(path.isEmpty() ? key : path + "." + key, member.getValue(), scope, place);
			}
		}
	}

	private void field(String path, @Nullable Object value, Scope scope, Place place) {
		if (path.isEmpty() || path.startsWith(".") || path.endsWith(".") || path.contains("..")
				|| path.contains(".$")) {
			throw fault(place, "'" + path + "' is not a path",
					"Join names with single dots, and put operators in braces");
		}
		if (path.chars().filter((c) -> c == '.').count() >= PatternParser.MAX_DEPTH) {
			throw tooDeep(place);
		}
		if (scope.root() && path.startsWith("type.")) {
			throw fault(place, "a chemical's type has no fields", "A property called type is reached as fields.type");
		}
		Map<?, ?> nested = nested(value);
		if (nested != null && !nested.isEmpty()) {
			members(nested, path, scope, place.depth() + 1);
		}
		else {
			boolean type = scope.root() && path.equals(Chemicals.TYPE);
			add(scope, path, "$eq", type ? type(value, place) : operand(value, place), place);
		}
	}

	private void add(Scope scope, String path, String operator, Condition condition, Place place) {
		if (!scope.seen().add(List.of(path, operator))) {
			throw fault(place, "the key '" + path + "' is repeated", null);
		}
		scope.conditions().add(at(path, condition));
	}

	private static Condition at(String path, Condition condition) {
		return path.isEmpty() ? condition : new At(path.equals(Chemicals.TYPE) ? TYPE : FieldPath.of(path), condition);
	}

	private List<Condition> patterns(@Nullable Object value, String path, boolean root, Place place) {
		List<Condition> patterns = new ArrayList<>();
		for (Object pattern : list(value, place, false)) {
			if (!(pattern instanceof Map<?, ?> members) || members.isEmpty()) {
				throw fault(place, place.key() + " takes patterns in braces, none of them empty",
						place.key().equals("$or") ? "For plain values use $in" : "For a list's elements use $all");
			}
			patterns.add(scope(members, path, root, place.depth() + 2));
		}
		return List.copyOf(patterns);
	}

	/** What is negated means what it would mean in the place of the {@code $not}. */
	private Condition negation(@Nullable Object value, String path, boolean root, Place place) {
		Map<?, ?> nested = nested(value);
		if (nested == null || nested.isEmpty()) {
			if (root && path.isEmpty()) {
				throw fault(place, "$not takes a pattern in braces that is not empty", "Write {$not: {type: a}}");
			}
			boolean type = root && path.equals(Chemicals.TYPE);
			return at(path, new Not(type ? type(value, place) : operand(value, place), true));
		}
		List<Condition> parts = Condition.partsOf(scope(nested, path, root, place.depth() + 1));
		if (parts.stream().allMatch((part) -> part instanceof At at && at.path().text().equals(path))) {
			return at(path,
					new Not(Condition.all(parts.stream().map((part) -> ((At) part).condition()).toList()), true));
		}
		return new Not(Condition.all(parts), true);
	}

	private Condition type(@Nullable Object value, Place place) {
		if (value instanceof Map<?, ?> operators && !operators.isEmpty()
				&& operators.keySet().stream().allMatch((key) -> FieldStep.nameOf(key).startsWith("$"))) {
			return operand(value, place);
		}
		String type = typeText(value, place);
		int star = type.indexOf('*');
		if (star < 0) {
			return Equal.to(type);
		}
		if (star < type.length() - 1) {
			throw fault(place, "'*' may only end a type", "For other positions use {type: {$wildcard: ...}}");
		}
		return new Prefix(type.substring(0, star));
	}

	private String typeText(@Nullable Object value, Place place) {
		if (PlainValues.key(value) instanceof String type && !type.isBlank()) {
			return type;
		}
		throw fault(place, "a type must be text that is not blank",
				"Quote a number; for several types use {type: {$in: [a, b]}}");
	}

	private Condition operator(String name, @Nullable Object value, Place place, boolean type) {
		return switch (name) {
			case "$eq" -> type ? Equal.to(typeText(value, place)) : operand(value, place);
			case "$ne" -> new Not(type ? type(value, place) : operand(value, place), false);
			case "$in" -> among(list(value, place, false), place, type);
			case "$nin" -> new Not(among(list(value, place, true), place, type), false);
			case "$gt", "$gte", "$lt", "$lte" ->
				new Bound(name.startsWith("$g"), name.endsWith("e"), limit(value, place));
			case "$prefix" -> new Prefix(text(value, place));
			case "$suffix" -> new Suffix(text(value, place));
			case "$contains" -> new Contains(operand(value, place));
			case "$ignoreCase" -> IgnoreCase.of(text(value, place));
			case "$wildcard" -> Wildcard.parse(text(value, place));
			case "$elemMatch" -> new HasElement(operand(value, place));
			case "$all" -> new HasAll(list(value, place, false).stream().map((each) -> element(each, place)).toList());
			case "$size" -> new Size(length(value, place));
			case "$exists" -> {
				if (value instanceof Boolean expected) {
					yield new Exists(expected);
				}
				throw fault(place, "$exists takes true or false", null);
			}
			default -> throw fault(place, "unknown operator " + name, "The operators are " + OPERATORS);
		};
	}

	/** As in MongoDB, an {@code $elemMatch} in {@code $all} describes an element. */
	private Condition element(@Nullable Object value, Place place) {
		Condition element = operand(value, place.deeper());
		return (element instanceof HasElement described) ? described.element() : element;
	}

	private Condition length(@Nullable Object value, Place place) {
		Condition length = operand(value, place);
		if (!isOnLengths(length)) {
			throw fault(place, "$size takes a whole number that is not negative, or operators on numbers",
					"Write {$size: 2} or {$size: {$gt: 0}}");
		}
		return length;
	}

	private static boolean isOnLengths(Condition condition) {
		if (condition instanceof Equal equal) {
			return equal.key() instanceof Long length && length >= 0;
		}
		if (condition instanceof Among among) {
			return among.keys().stream().map(Equal::to).allMatch(PatternCompiler::isOnLengths);
		}
		List<Condition> operands = Condition.operandsOf(condition);
		return (condition instanceof Bound bound) ? bound.limit() instanceof Number
				: !operands.isEmpty() && operands.stream().allMatch(PatternCompiler::isOnLengths);
	}

	private Condition among(List<?> values, Place place, boolean type) {
		Set<Object> keys = new LinkedHashSet<>();
		List<Condition> others = new ArrayList<>();
		for (Object value : values) {
			Condition choice = type ? type(value, place) : operand(value, place.deeper());
			if (choice instanceof Equal equal && equal.timeKeys().isEmpty()) {
				keys.add(equal.key());
			}
			else {
				others.add(choice);
			}
		}
		if (others.isEmpty()) {
			return new Among(keys);
		}
		keys.forEach((key) -> others.add(Equal.to(key)));
		return new Any(List.copyOf(others));
	}

	private Condition operand(@Nullable Object given, Place place) {
		count(place);
		Object value = PlainValues.present(given);
		Object key = PlainValues.key(value);
		if (key instanceof Double special && special.isNaN()) {
			throw fault(place, "no value equals NaN", null);
		}
		if (key != null) {
			return Equal.to(key);
		}
		List<?> elements = PlainValues.elements(value);
		if (elements != null) {
			count(place.deeper());
			return new Elements(elements.stream().map((element) -> operand(element, place.deeper())).toList());
		}
		Map<?, ?> nested = nested(value);
		if (nested == null) {
			throw fault(place, "a " + Objects.requireNonNull(value).getClass().getName() + " cannot be compared",
					"Use text, a number, a boolean, an enum, a UUID, a time, or a list, map or record of those");
		}
		return nested.isEmpty() ? new Structure() : scope(nested, "", false, place.depth() + 1);
	}

	private static @Nullable Map<?, ?> nested(@Nullable Object value) {
		return (value instanceof Map<?, ?> map) ? map : (value instanceof Record) ? Chemicals.fieldsOf(value) : null;
	}

	private List<?> list(@Nullable Object value, Place place, boolean mayBeEmpty) {
		List<?> elements = PlainValues.elements(value);
		if (elements == null) {
			throw fault(place, place.key() + " takes a list", "Write [a, b]");
		}
		if (elements.isEmpty() && !mayBeEmpty) {
			throw fault(place,
					place.key() + " has an empty list, which "
							+ ((place.key().equals("$and") || place.key().equals("$all")) ? "asks for nothing"
									: "nothing matches"),
					null);
		}
		return elements;
	}

	private Object limit(@Nullable Object value, Place place) {
		Object key = PlainValues.key(value);
		if (key instanceof String || (key instanceof Number number && !Double.isNaN(number.doubleValue()))) {
			return key;
		}
		throw fault(place, place.key() + " takes a number, text or a time", null);
	}

	private String text(@Nullable Object value, Place place) {
		if (PlainValues.key(value) instanceof String text) {
			return text;
		}
		throw fault(place, place.key() + " takes text", (value instanceof Boolean)
				? "Give it the text itself, as in {name: {" + place.key() + ": ada}}" : "Quote a number");
	}

	private void count(Place place) {
		if (place.depth() > PatternParser.MAX_DEPTH) {
			throw tooDeep(place);
		}
		if (++values > MAX_VALUES) {
			throw fault(place, "it has more than the limit of " + MAX_VALUES + " values", null);
		}
	}

	private MalformedPatternException tooDeep(Place place) {
		return fault(place, "it is nested deeper than the limit of " + PatternParser.MAX_DEPTH + " levels", null);
	}

	private MalformedPatternException fault(Place place, String what, @Nullable String advice) {
		if (place.members() instanceof PatternParser.Members parsed) {
			return parsed.fault(place.key(), what, advice);
		}
		return new MalformedPatternException(Notation.print(Outline.of(whole)),
				what + " at the key '" + place.key() + "'" + MalformedPatternException.sentence(advice));
	}

	private record Scope(boolean root, List<Condition> conditions, Set<List<String>> seen) {
	}

	/** The key being compiled. */
	private record Place(Map<?, ?> members, String key, int depth) {
		Place deeper() {
			return new Place(members, key, depth + 1);
		}
	}

}
