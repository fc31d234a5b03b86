package dev.organic.chemical.internal.pattern;

import java.util.Locale;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.PlainValues;

/**
 * Text that is equal but for letter case.
 *
 * @param text as it was written
 * @param folded what it has in common with all its other cases
 */
public record IgnoreCase(String text, String folded) implements Condition {

	static IgnoreCase of(String text) {
		return new IgnoreCase(text, fold(text));
	}

	@Override
	public boolean test(@Nullable Object value, boolean root) {
		return PlainValues.key(value) instanceof String actual && mayFoldTo(actual, folded.length())
				&& fold(actual).equals(folded);
	}

	/** Whether a text is short enough, so that no long one is folded in vain. */
	public static boolean mayFoldTo(String text, int length) {
		return text.length() / 2 <= length;
	}

	/** Gives one spelling to all the cases of a text, whatever the default locale. */
	public static String fold(String text) {
		for (int i = 0; i < text.length(); i++) {
			if (text.charAt(i) > 0x7f) {
				// Upper case spells out the letters that have no capital, such as the
				// German sharp s. Outside Turkey, a dotted capital I keeps its dot apart.
				return foldEach(foldEach(text).toUpperCase(Locale.ROOT)).replace("i\u0307", "i");
			}
		}
		return text.toLowerCase(Locale.ROOT);
	}

	private static String foldEach(String text) {
		StringBuilder folded = new StringBuilder(text.length());
		for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
			folded.appendCodePoint(Character.toLowerCase(Character.toUpperCase(text.codePointAt(i))));
		}
		return folded.toString();
	}

}
