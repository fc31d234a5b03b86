package dev.organic.chemical.internal.pattern;

import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;

/** Prints maps, lists and plain values in the notation of patterns, on one line. */
public final class Notation {

	private Notation() {
	}

	/** Prints a value, which must not contain itself: see {@link Outline}. */
	public static String print(@Nullable Object value) {
		if (value instanceof Map<?, ?> map) {
			return map.entrySet()
				.stream()
				.map((entry) -> key(String.valueOf(entry.getKey())) + ": " + print(entry.getValue()))
				.collect(Collectors.joining(", ", "{", "}"));
		}
		if (value instanceof List<?> list) {
			return list.stream().map(Notation::print).collect(Collectors.joining(", ", "[", "]"));
		}
		if (value instanceof String text) {
			return isBare(text) ? text : quote(text);
		}
		return (value instanceof Class<?> type) ? type.getName() : String.valueOf(value);
	}

	static boolean isBare(String text) {
		return isWord(text) && text.charAt(0) != ':' && !PatternParser.looksLikeNumber(text)
				&& text.equals(PatternParser.meaningOf(text));
	}

	private static boolean isWord(String text) {
		return !text.isEmpty() && text.chars().allMatch((c) -> PatternParser.isWordPart((char) c));
	}

	private static String key(String name) {
		return (isWord(name) && name.indexOf(':') < 0) ? name : quote(name);
	}

	private static String quote(String text) {
		return '"' + oneLine(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
	}

	/** Escapes what would start a new line in a log, or steer a terminal. */
	public static String oneLine(String text) {
		StringBuilder line = new StringBuilder(text.length());
		for (int i = 0; i < text.length(); i++) {
			char c = text.charAt(i);
			int named = "\n\r\t".indexOf(c);
			if (named >= 0) {
				line.append('\\').append("nrt".charAt(named));
			}
			else if (Character.isISOControl(c) || c == '\u2028' || c == '\u2029') {
				line.append("\\u").append(HexFormat.of().toHexDigits(c));
			}
			else {
				line.append(c);
			}
		}
		return line.toString();
	}

	/**
	 * Spells any value for a sentence: text as it is, and anything else within bounds.
	 */
	public static String text(Object value) {
		Object outline = (value instanceof CharSequence) ? value.toString() : Outline.of(value);
		return (outline instanceof String text) ? text
				: (outline instanceof BigDecimal number && Math.abs(number.scale()) < 100) ? number.toPlainString()
						: print(outline);
	}

	/** Spells a key for people. */
	public static String label(Object key) {
		return Outline.shorten(oneLine((key instanceof String text) ? text : print(key)), 250);
	}

}
