package dev.organic.dna.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

/** Compares keys as loosely as Boot does, and suggests what a misspelt one meant. */
public final class RelaxedNames {

	private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}_-]+");

	private RelaxedNames() {
	}

	static boolean isPlain(String key) {
		return PLAIN.matcher(key).matches();
	}

	/** Drops case and punctuation. */
	public static String uniform(String key) {
		int same = 0;
		while (same < key.length() && key.charAt(same) >= 'a' && key.charAt(same) <= 'z') {
			same++;
		}
		if (same == key.length()) {
			return key;
		}
		StringBuilder uniform = new StringBuilder(key.length());
		for (int i = 0; i < key.length(); i = key.offsetByCodePoints(i, 1)) {
			if (Character.isLetterOrDigit(key.codePointAt(i))) {
				uniform.appendCodePoint(Character.toLowerCase(key.codePointAt(i)));
			}
		}
		return uniform.toString();
	}

	/**
	 * Returns the key as it is spelled among others. Keys with punctuation, such as
	 * {@code $in}, match only exactly.
	 */
	public static @Nullable String find(String key, Collection<String> keys) {
		if (keys.contains(key)) {
			return key;
		}
		String uniform = isPlain(key) ? uniform(key) : "";
		return uniform.isEmpty() ? null
				: keys.stream()
					.filter((other) -> uniform(other).equals(uniform) && isPlain(other))
					.findFirst()
					.orElse(null);
	}

	/** As {@link #find}, for many keys among the same others. */
	static Function<String, @Nullable String> finder(Set<String> keys) {
		Map<String, String> byUniform = new HashMap<>();
		keys.stream().filter(RelaxedNames::isPlain).forEach((key) -> byUniform.putIfAbsent(uniform(key), key));
		byUniform.remove("");
		return (key) -> keys.contains(key) ? key : isPlain(key) ? byUniform.get(uniform(key)) : null;
	}

	/** Returns "Did you mean ...? " for the closest name, or nothing if none is close. */
	public static String suggestion(String wrong, Collection<String> names) {
		String uniform = uniform(wrong);
		return names.stream()
			.filter((name) -> distance(uniform, uniform(name)) <= Math.max(2, uniform.length() / 4))
			.min(Comparator.comparingInt((name) -> distance(uniform, uniform(name))))
			.map((name) -> "Did you mean " + name + "? ")
			.orElse("");
	}

	/** Counts the letters that must be added, removed or replaced. */
	public static int distance(String from, String to) {
		int[] row = IntStream.rangeClosed(0, to.length()).toArray();
		for (int i = 1; i <= from.length(); i++) {
			int diagonal = row[0]++;
			for (int j = 1; j <= to.length(); j++) {
				int replaced = diagonal + ((from.charAt(i - 1) == to.charAt(j - 1)) ? 0 : 1);
				diagonal = row[j];
				row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
			}
		}
		return row[to.length()];
	}

}
