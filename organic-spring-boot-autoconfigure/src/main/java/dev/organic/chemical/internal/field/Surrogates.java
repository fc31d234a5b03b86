package dev.organic.chemical.internal.field;

import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Text that was cut inside an emoji holds half a surrogate pair, which UTF-8 turns into a
 * question mark.
 */
public final class Surrogates {

	/**
	 * Also finds an escaped backslash, so that what follows it is not taken for an
	 * escape.
	 */
	private static final Pattern ESCAPE = Pattern.compile("\\\\(?:\\\\|u(d[89a-f][0-9a-f]{2}))");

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

	/** Undoes that in JSON, since Jackson refuses an escaped half in a member's name. */
	public static String unescape(String json) {
		return !json.contains("\\ud") ? json
				: ESCAPE.matcher(json)
					.replaceAll((found) -> (found.group(1) == null) ? "$0"
							: String.valueOf((char) HexFormat.fromHexDigits(found.group(1))));
	}

	public static boolean hasLone(String text) {
		return escapeLone(text).length() != text.length();
	}

}
