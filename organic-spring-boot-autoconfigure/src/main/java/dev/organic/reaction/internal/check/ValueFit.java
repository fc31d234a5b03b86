package dev.organic.reaction.internal.check;

import java.util.Collection;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.Among;
import dev.organic.chemical.internal.pattern.Condition.Bound;
import dev.organic.chemical.internal.pattern.Condition.Equal;
import dev.organic.chemical.internal.pattern.IgnoreCase;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.chemical.internal.pattern.PatternSpelling;
import dev.organic.chemical.internal.pattern.Wildcard;
import dev.organic.delivery.internal.json.JsonNames;

/**
 * Sets the operators on one value against one {@link Kind}. Where few values can pass, it
 * runs the operators themselves on each.
 */
record ValueFit(List<Condition> conditions, Kind kind, String path) {

	/** Returns null if some value of the kind may pass them all. */
	static @Nullable Fault of(List<Condition> conditions, Kind kind, String path) {
		return conditions.isEmpty() ? null : new ValueFit(conditions, kind, path).fault();
	}

	private @Nullable Fault fault() {
		if (kind instanceof Kind.Constants constants && constants.values().stream().anyMatch(this::passes)) {
			return null;
		}
		if (kind.type().isEnum() && JsonNames.of(kind.type()).given().stream().anyMatch(this::passes)) {
			return null;
		}
		for (Condition condition : conditions) {
			if (!appliesTo(condition)) {
				return otherKind(condition);
			}
		}
		if (kind instanceof Kind.Constants constants) {
			return conditions.stream()
				.filter((each) -> constants.values().stream().noneMatch((value) -> each.test(value, false)))
				.findFirst()
				.map(this::noSuchValue)
				.orElseGet(this::contradiction);
		}
		for (Condition condition : conditions) {
			if (!keysOf(condition).isEmpty()) {
				List<Object> values = keysOf(condition).stream().map(this::valueOf).filter(Objects::nonNull).toList();
				return values.stream().anyMatch(this::passes) ? null
						: values.stream().anyMatch((value) -> condition.test(value, false)) ? contradiction()
								: noSuchValue(condition);
			}
		}
		Fault range = RangeFit.of(only(Bound.class), kind, path);
		return (range != null) ? range : haveOneStartAndEnd() ? null : contradiction();
	}

	private boolean passes(@Nullable Object value) {
		return conditions.stream().allMatch((condition) -> condition.test(value, false));
	}

	private static Collection<Object> keysOf(Condition condition) {
		if (condition instanceof Equal equal) {
			return Stream.concat(Stream.of(equal.key()), equal.timeKeys().stream()).toList();
		}
		return (condition instanceof Among among) ? among.keys() : List.of();
	}

	/** Returns the value of this kind that has a key, if there is one. */
	private @Nullable Object valueOf(Object key) {
		if (key instanceof Number number) {
			return (isNumber() && RangeFit.holds(kind, number)) ? number : null;
		}
		if (!(key instanceof String text) || !isText()) {
			return null;
		}
		if (kind instanceof Kind.NameLike) {
			return Spelling.isSlip(text, constants()) ? null : text;
		}
		return (kind.type() == Character.class && text.length() != 1) ? null
				: (Coercion.readsText(kind.type()) || kind.type() == Currency.class || kind.type() == Locale.class)
						? read(text) : text;
	}

	/** Returns the value that a text most likely stands for, whatever its own text is. */
	private @Nullable Object read(String text) {
		if (kind.type() == Currency.class) {
			return Currency.getAvailableCurrencies()
				.stream()
				.filter((currency) -> currency.getCurrencyCode().equalsIgnoreCase(text))
				.findFirst()
				.orElse(null);
		}
		if (kind.type() == Locale.class) {
			return text.matches("\\p{Alpha}{2,3}-\\p{Upper}{2}") ? Locale.forLanguageTag(text) : text;
		}
		return Coercion.fromText(kind.type(), text);
	}

	private boolean isText() {
		return kind instanceof Kind.Text || kind instanceof Kind.NameLike || kind.type().isEnum();
	}

	private boolean isNumber() {
		return kind instanceof Kind.Numbers || kind instanceof Kind.Length;
	}

	/** Whether an operator has anything to do with values of this kind. */
	private boolean appliesTo(Condition condition) {
		if (condition instanceof Bound bound) {
			return appliesTo(bound.limit());
		}
		if (!keysOf(condition).isEmpty()) {
			return keysOf(condition).stream().anyMatch(this::appliesTo);
		}
		if (condition instanceof Condition.Contains contains) {
			return kind instanceof Kind.Sequence
					|| (isText() && contains.part() instanceof Equal part && part.key() instanceof String);
		}
		if (condition instanceof Condition.Prefix || condition instanceof Condition.Suffix
				|| condition instanceof IgnoreCase || condition instanceof Wildcard) {
			return isText();
		}
		if (condition instanceof Condition.Structure) {
			return kind instanceof Kind.Fields || kind instanceof Kind.Entries;
		}
		if (condition instanceof Condition.Exists exists) {
			return exists.expected() != kind.equals(Kind.MISSING);
		}
		return condition instanceof Condition.Not || kind instanceof Kind.Sequence;
	}

	private boolean appliesTo(Object key) {
		return (key instanceof String) ? isText()
				: (key instanceof Number) ? isNumber() : kind instanceof Kind.Constants constants
						&& constants.values().stream().anyMatch((value) -> key.equals(PlainValues.key(value)));
	}

	private boolean haveOneStartAndEnd() {
		List<String> starts = only(Condition.Prefix.class).stream().map(Condition.Prefix::text).toList();
		List<String> ends = only(Condition.Suffix.class).stream().map(Condition.Suffix::text).toList();
		return starts.stream().allMatch(longest(starts)::startsWith) && ends.stream().allMatch(longest(ends)::endsWith);
	}

	private static String longest(List<String> texts) {
		return texts.stream().reduce("", (one, other) -> (one.length() >= other.length()) ? one : other);
	}

	private <T> List<T> only(Class<T> type) {
		return conditions.stream().filter(type::isInstance).map(type::cast).toList();
	}

	private List<String> constants() {
		return Kinds.constantsOf(kind.type());
	}

	private Fault otherKind(Condition condition) {
		if (kind.type() == Object.class || kind.type() == Void.class) {
			return new Fault(Kinds.causeFor(kind), contradiction().reason(), contradiction().advice());
		}
		Object key = (condition instanceof Bound bound) ? bound.limit()
				: keysOf(condition).stream().findFirst().orElse(null);
		return new Fault(Fault.Cause.KIND, Kinds.describe(kind, path) + ", which never matches " + spell(condition),
				adviceOn(condition, key));
	}

	private String adviceOn(Condition condition, @Nullable Object key) {
		if (condition instanceof Condition.Exists) {
			return "The class always has that field. To ask whether it is null, write null.";
		}
		if (kind instanceof Kind.Sequence) {
			return "To test an element, write {$contains: " + spell(condition) + "}.";
		}
		if (key == PlainValues.NULL) {
			return "A primitive is never null.";
		}
		if (kind.type().isEnum()) {
			return Spelling.advice(String.valueOf(key), constants(), "constants");
		}
		if (RangeFit.isTime(kind.type())) {
			return RangeFit.adviceOnTime(kind.type());
		}
		if (key != null && isText()) {
			return "Write it as text, in quotes: '" + Notation.text(key) + "'.";
		}
		if (kind instanceof Kind.Fields object) {
			return "Test one of its fields. " + Spelling.advice("", Kinds.membersOf(object.type()).keySet(), "fields");
		}
		return (key instanceof String && isNumber()) ? "Write a number, with no quotes and no leading zero."
				: (kind.type() == Boolean.class) ? "Write true or false, with no quotes."
						: "Use an operator for that kind of value.";
	}

	private Fault noSuchValue(Condition condition) {
		if (kind.type() == Void.class) {
			return otherKind(condition);
		}
		String written = (condition instanceof IgnoreCase text) ? text.text()
				: keysOf(condition).stream().map(Object::toString).findFirst().orElse("");
		if (kind.type().isEnum()) {
			return new Fault(Fault.Cause.VALUE, "no constant of " + kind.type().getSimpleName() + " matches "
					+ spell(condition) + " at '" + path + "'", Spelling.advice(written, constants(), "constants"));
		}
		Object meant = isText() ? read(written) : null;
		boolean guessed = kind.type() == Object.class;
		return new Fault(guessed ? Fault.Cause.KIND : Fault.Cause.VALUE,
				Kinds.describe(kind, path) + ", which is never " + spell(condition),
				(meant != null) ? "Did you mean " + meant + "?" : RangeFit.isTime(kind.type())
						? RangeFit.adviceOnTime(kind.type()) : "Write a value that it can have.");
	}

	private Fault contradiction() {
		return new Fault((kind.type() == Void.class) ? Fault.Cause.ABSENT : Fault.Cause.VALUE,
				"no " + ((kind instanceof Kind.Length) ? "length" : "value") + " of '" + path + "' meets all of "
						+ spell(new Condition.All(conditions)),
				"Correct or remove a condition. For \"either\", use $in or $or.");
	}

	static String spell(Condition condition) {
		return Outline.shorten(PatternSpelling.textOfValue(condition), 200);
	}

}
