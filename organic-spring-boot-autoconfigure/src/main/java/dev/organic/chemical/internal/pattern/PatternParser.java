package dev.organic.chemical.internal.pattern;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;

/** Reads the text of a pattern into maps, lists and plain values. */
public final class PatternParser {

	static final int MAX_LENGTH = 65_536;

	static final int MAX_DEPTH = 32;

	private static final int MAX_NUMBER_LENGTH = 1000;

	private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9][0-9]*+)(\\.[0-9]++)?([eE][+-]?[0-9]++)?");

	private final String text;

	/** Resolves one {@code ${...}}; null where that spelling has no meaning. */
	private final @Nullable UnaryOperator<String> placeholders;

	private int at;

	private PatternParser(String text, @Nullable UnaryOperator<String> placeholders) {
		this.text = text;
		this.placeholders = placeholders;
	}

	/**
	 * Parses a pattern. What a placeholder resolves to is never parsed: it stays one
	 * value.
	 */
	public static Map<String, @Nullable Object> parse(String text, @Nullable UnaryOperator<String> placeholders) {
		if (Objects.requireNonNull(text, "A pattern must not be null").length() > MAX_LENGTH) {
			throw new MalformedPatternException(text,
					"it has %d characters, and the limit is %d".formatted(text.length(), MAX_LENGTH));
		}
		return new PatternParser(text, placeholders).pattern();
	}

	/**
	 * Returns what a bare word means: a keyword, a number in JSON's spelling, or itself.
	 */
	public static @Nullable Object meaningOf(String word) {
		return switch (word) {
			case "true" -> true;
			case "false" -> false;
			case "null" -> null;
			default -> looksLikeNumber(word) ? number(word) : word;
		};
	}

	static boolean looksLikeNumber(String word) {
		return !word.isEmpty() && word.charAt(0) <= '9' && NUMBER.matcher(word).matches();
	}

	private static Number number(String word) {
		BigDecimal number = (word.length() <= MAX_NUMBER_LENGTH) ? new BigDecimal(word) : null;
		if (number == null || Math.abs((long) number.scale()) > MAX_NUMBER_LENGTH) {
			throw new NumberFormatException("Too many digits");
		}
		return number;
	}

	private Map<String, @Nullable Object> pattern() {
		skipSpace();
		Members members;
		if (peek() == '{') {
			members = object(1);
		}
		else {
			int start = at;
			String type = isQuote(peek()) ? quoted() : word(false, "a type, or fields in braces");
			if (type.stripLeading().startsWith("{")) {
				throw fault("fields in braces cannot come from quotes or a placeholder", start);
			}
			members = new Members(text);
			members.add(Chemicals.TYPE, type, start);
		}
		skipSpace();
		if (at < text.length()) {
			throw fault("expected the end of the pattern", at,
					"Fields go inside one pair of braces, as in {type: order, region: eu}");
		}
		return members;
	}

	private Members object(int depth) {
		Members members = new Members(text);
		sequence(depth, '}', () -> {
			int start = at;
			String key = isQuote(peek()) ? quoted() : word(true, "a field's name");
			if (text.substring(start, at).contains("${") && placeholders != null) {
				throw fault("a placeholder stands for a value, not for a field's name", start);
			}
			if (members.containsKey(key)) {
				throw fault("the key '" + key + "' is repeated", start);
			}
			skipSpace();
			if (peek() != ':') {
				throw fault("expected ':'", at);
			}
			at++;
			members.add(key, value(depth), start);
		});
		return members;
	}

	private void sequence(int depth, char close, Runnable member) {
		if (depth > MAX_DEPTH) {
			throw fault("it is nested deeper than the limit of " + MAX_DEPTH + " levels", at);
		}
		at++;
		skipSpace();
		if (peek() != close) {
			member.run();
			skipSpace();
			while (peek() == ',') {
				at++;
				skipSpace();
				member.run();
				skipSpace();
			}
			if (peek() != close) {
				throw fault("expected ',' or '" + close + "'", at,
						(at < text.length()) ? "Quote text that has spaces or punctuation" : null);
			}
		}
		at++;
	}

	private @Nullable Object value(int depth) {
		skipSpace();
		if (peek() == '{') {
			return object(depth + 1);
		}
		if (peek() == '[') {
			List<@Nullable Object> elements = new ArrayList<>();
			sequence(depth + 1, ']', () -> elements.add(value(depth + 1)));
			return elements;
		}
		if (isQuote(peek())) {
			return quoted();
		}
		int start = at;
		try {
			return meaningOf(word(false, "a value"));
		}
		catch (NumberFormatException ex) {
			throw fault("a number has more than the limit of " + MAX_NUMBER_LENGTH + " digits", start,
					"Quote it if it is text");
		}
	}

	private String word(boolean key, String expected) {
		int start = at;
		StringBuilder word = new StringBuilder();
		while (at < text.length() && isWordPart(peek()) && !(key && peek() == ':')) {
			if (!placeholder(word)) {
				word.append(text.charAt(at++));
			}
		}
		if (at == start || text.charAt(start) == ':') {
			throw fault("expected " + expected, start);
		}
		return word.toString();
	}

	static boolean isWordPart(char c) {
		return switch (c) {
			case '{', '}', '[', ']', ',', '"', '\'', '\u2018', '\u2019', '\u201c', '\u201d' -> false;
			default -> !isSpace(c) && !Character.isISOControl(c);
		};
	}

	private String quoted() {
		int start = at;
		char quote = text.charAt(at++);
		StringBuilder value = new StringBuilder();
		while (at < text.length()) {
			if (!placeholder(value)) {
				char c = text.charAt(at++);
				if (c == quote) {
					return value.toString();
				}
				value.append((c == '\\') ? escaped() : c);
			}
		}
		throw fault("a quote is never closed", start);
	}

	private char escaped() {
		int start = at - 1;
		char c = peek();
		at++;
		int simple = "\"'\\/$bfnrt".indexOf(c);
		if (simple >= 0) {
			return "\"'\\/$\b\f\n\r\t".charAt(simple);
		}
		if (c == 'u' && at + 4 <= text.length() && text.substring(at, at + 4).chars().allMatch(HexFormat::isHexDigit)) {
			at += 4;
			return (char) HexFormat.fromHexDigits(text, at - 4, at);
		}
		throw fault("unknown escape", start, "Write a backslash as \\\\");
	}

	private boolean placeholder(StringBuilder into) {
		if (placeholders == null || !text.startsWith("${", at)) {
			return false;
		}
		int open = 0;
		for (int end = at + 1; end < text.length() && open <= MAX_DEPTH; end++) {
			char c = text.charAt(end);
			open += (c == '{') ? 1 : (c == '}') ? -1 : 0;
			if (open == 0) {
				into.append(placeholders.apply(text.substring(at, end + 1)));
				at = end + 1;
				return true;
			}
		}
		throw fault("a placeholder is never closed", at);
	}

	private void skipSpace() {
		while (at < text.length() && isSpace(peek())) {
			at++;
		}
	}

	private static boolean isSpace(char c) {
		return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\ufeff';
	}

	private static boolean isQuote(char c) {
		return c == '"' || c == '\'';
	}

	private char peek() {
		return (at < text.length()) ? text.charAt(at) : '\0';
	}

	private MalformedPatternException fault(String what, int position) {
		return fault(what, position, null);
	}

	private MalformedPatternException fault(String what, int position, @Nullable String advice) {
		return MalformedPatternException.at(text, position, what, advice);
	}

	/** A parsed map that remembers where each key stood, for the compiler's errors. */
	static final class Members extends LinkedHashMap<String, @Nullable Object> {

		private final String text;

		private final List<Integer> positions = new ArrayList<>(4);

		Members(String text) {
			super(4);
			this.text = text;
		}

		void add(String key, @Nullable Object value, int position) {
			put(key, value);
			positions.add(position);
		}

		MalformedPatternException fault(String key, String what, @Nullable String advice) {
			return MalformedPatternException.at(text, positions.get(new ArrayList<>(keySet()).indexOf(key)), what,
					advice);
		}

	}

}
