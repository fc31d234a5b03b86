package dev.organic.reaction.internal.check;

import java.util.Arrays;
import java.util.Collection;

import dev.organic.dna.internal.RelaxedNames;

/** Tells a slip of the fingers from another word. */
final class Spelling {

	private static final int SHORTEST = 5;

	private static final int MAX_LISTED = 20;

	private Spelling() {
	}

	/**
	 * Whether a name is none of some others, but one letter or the letter case away from
	 * one of them. A digit and a plural make names of their own.
	 */
	static boolean isClose(String name, Collection<String> names) {
		String written = RelaxedNames.uniform(name);
		return !names.contains(name) && names.stream()
			.map(RelaxedNames::uniform)
			.anyMatch((known) -> known.equals(written) || Edit.between(written, known) != Edit.OTHER);
	}

	/**
	 * As {@link #isClose}, for a name that a stranger may have chosen. So another letter
	 * case does not count, nor what often makes another word, as in price and prize.
	 */
	static boolean isSlip(String name, Collection<String> names) {
		String written = RelaxedNames.uniform(name);
		return names.stream().map(RelaxedNames::uniform).noneMatch(written::equals)
				&& names.stream().anyMatch((known) -> Edit.between(written, RelaxedNames.uniform(known)) == Edit.SLIP);
	}

	/** Names the nearest spelling, or else lists what there is. */
	static String advice(String wrong, Collection<String> names, String kind) {
		String nearest = RelaxedNames.suggestion(wrong, names).strip();
		if (!nearest.isEmpty() || names.isEmpty()) {
			return names.isEmpty() ? "It has no " + kind + "." : nearest;
		}
		return "Its " + kind + " are " + String.join(", ", names.stream().limit(MAX_LISTED).toList())
				+ ((names.size() > MAX_LISTED) ? " and others." : ".");
	}

	/** How two words differ. */
	private enum Edit {

		/** Two neighbours are swapped, or a letter is missing within the word. */
		SLIP,

		/** A letter after the first is another, or the first or the last is missing. */
		LETTER,

		OTHER;

		static Edit between(String one, String other) {
			String shorter = (one.length() <= other.length()) ? one : other;
			String longer = (one.length() <= other.length()) ? other : one;
			int at = Arrays.mismatch(shorter.toCharArray(), longer.toCharArray());
			if (at < 0 || longer.length() < SHORTEST || Character.isDigit(longer.charAt(at))
					|| longer.equals(shorter + "s")) {
				return OTHER;
			}
			if (shorter.length() < longer.length()) {
				return !shorter.substring(at).equals(longer.substring(at + 1)) ? OTHER
						: (at == 0 || at == shorter.length()) ? LETTER : SLIP;
			}
			boolean swapped = at + 1 < shorter.length() && shorter.charAt(at) == longer.charAt(at + 1)
					&& shorter.charAt(at + 1) == longer.charAt(at)
					&& shorter.substring(at + 2).equals(longer.substring(at + 2));
			return swapped ? SLIP
					: at > 0 && shorter.substring(at + 1).equals(longer.substring(at + 1)) ? LETTER : OTHER;
		}

	}

}
