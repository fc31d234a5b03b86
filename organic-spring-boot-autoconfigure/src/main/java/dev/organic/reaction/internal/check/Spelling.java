package dev.organic.reaction.internal.check;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

import dev.organic.dna.internal.RelaxedNames;

/** Tells a slip of the fingers from another word. */
final class Spelling {

	private static final int SHORTEST = 5;

	private static final int MAX_LISTED = 20;

	private Spelling() {
	}

	/**
	 * Whether a name is none of some others, but a letter or two or the letter case away
	 * from one of them. A digit and a plural make names of their own.
	 */
	static boolean isClose(String name, Collection<String> names) {
		String written = RelaxedNames.uniform(name);
		return !names.contains(name) && names.stream()
			.map(RelaxedNames::uniform)
			.anyMatch((known) -> List.of(known, "is" + known, "get" + known).contains(written)
					|| Edit.between(written, known) != Edit.OTHER || lacksTwoInside(written, known));
	}

	private static boolean lacksTwoInside(String written, String known) {
		return written.length() > SHORTEST && known.length() == written.length() + 2
				&& IntStream.range(1, known.length() - 1)
					.mapToObj((i) -> known.substring(0, i) + known.substring(i + 1))
					.anyMatch((shorter) -> Edit.between(written, shorter) == Edit.SLIP);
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
		String nearest = RelaxedNames.suggestion(wrong.replaceFirst("^get(?=\\p{Lu})", ""), names).strip();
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

		/**
		 * A letter after the first is another, the first or the last is missing, or a
		 * short word has a slip.
		 */
		LETTER,

		OTHER;

		static Edit between(String one, String other) {
			String shorter = (one.length() <= other.length()) ? one : other;
			String longer = (one.length() <= other.length()) ? other : one;
			int at = Arrays.mismatch(shorter.toCharArray(), longer.toCharArray());
			if (at < 0 || Character.isDigit(longer.charAt(at)) || longer.equals(shorter + "s")) {
				return OTHER;
			}
			boolean isLong = longer.length() >= SHORTEST;
			if (shorter.length() < longer.length()) {
				if (!shorter.substring(at).equals(longer.substring(at + 1))) {
					return OTHER;
				}
				boolean doubled = at > 0 && longer.charAt(at) == longer.charAt(at - 1);
				return !isLong ? (doubled ? LETTER : OTHER) : (at == 0 || at == shorter.length()) ? LETTER : SLIP;
			}
			if (at + 1 < shorter.length() && shorter.charAt(at) == longer.charAt(at + 1)
					&& shorter.charAt(at + 1) == longer.charAt(at)
					&& shorter.substring(at + 2).equals(longer.substring(at + 2))) {
				return isLong ? SLIP : LETTER;
			}
			return (isLong && at > 0 && shorter.substring(at + 1).equals(longer.substring(at + 1))) ? LETTER : OTHER;
		}

	}

}
