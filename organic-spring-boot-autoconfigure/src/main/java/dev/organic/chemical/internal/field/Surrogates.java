package dev.organic.chemical.internal.field;

import java.util.HexFormat;

/**
 * Text that was cut inside an emoji holds half a surrogate pair, which UTF-8 turns into a
 * question mark.
 */
public final class Surrogates {

	private Surrogates() {
	}

	/** Spells each half pair as JSON does, and returns other text as it is. */
	public static String escapeLone(String text) {
		StringBuilder escaped = null;
		int copied = 0;
		for (int i = 0; i < text.length(); i++) {
			char unit = text.charAt(i);
			if (!Character.isSurrogate(unit)) {
				continue;
			}
			if (i + 1 < text.length() && Character.isSurrogatePair(unit, text.charAt(i + 1))) {
				i++;
				continue;
			}
			escaped = (escaped != null) ? escaped : new StringBuilder();
			escaped.append(text, copied, i).append("\\u").append(HexFormat.of().toHexDigits(unit));
			copied = i + 1;
		}
		return (escaped != null) ? escaped.append(text, copied, text.length()).toString() : text;
	}

	public static boolean hasLone(String text) {
		return escapeLone(text).length() != text.length();
	}

}
