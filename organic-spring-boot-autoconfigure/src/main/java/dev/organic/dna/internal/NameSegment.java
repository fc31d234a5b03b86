package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * One step of a property's name.
 *
 * @param indexed whether it was a number in brackets, which is how Boot flattens both a
 * list and a map with numbers for keys
 */
record NameSegment(String key, boolean indexed) {

	static List<NameSegment> parse(String name) {
		List<NameSegment> segments = new ArrayList<>();
		int at = 0;
		while (at < name.length()) {
			int close = closingBracket(name, at);
			int end = (close > 0) ? close + 1 : endOfKey(name, at);
			String key = (close > 0) ? name.substring(at + 1, close) : name.substring(at, end);
			segments.add(new NameSegment(key, close > 0 && isIndex(key)));
			at = (end < name.length() && name.charAt(end) == '.') ? end + 1 : end;
		}
		return segments;
	}

	static boolean isIndex(String key) {
		return key.matches("0|[1-9][0-9]{0,8}");
	}

	/**
	 * The first character is never an end, so that a key such as {@code .css} stays
	 * whole.
	 */
	private static int endOfKey(String name, int start) {
		int end = start + 1;
		while (end < name.length() && name.charAt(end) != '.' && closingBracket(name, end) < 0) {
			end++;
		}
		return end;
	}

	/** Returns where brackets that open here and make a whole segment close, or -1. */
	private static int closingBracket(String name, int start) {
		int open = 0;
		for (int at = start; at < name.length() && name.charAt(start) == '['; at++) {
			open += (name.charAt(at) == '[') ? 1 : (name.charAt(at) == ']') ? -1 : 0;
			if (open == 0) {
				return (at + 1 == name.length() || name.charAt(at + 1) == '.' || name.charAt(at + 1) == '[') ? at : -1;
			}
		}
		return -1;
	}

	/** Appends a key to a path, in brackets where it needs them. */
	static String join(String path, String key) {
		return !RelaxedNames.isPlain(key) ? path + "[" + key + "]" : path.isEmpty() ? key : path + "." + key;
	}

}
