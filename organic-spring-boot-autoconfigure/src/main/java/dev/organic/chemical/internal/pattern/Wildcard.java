package dev.organic.chemical.internal.pattern;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.PlainValues;

/**
 * Text with fixed pieces, and any run of characters between each two. The earliest place
 * of a piece is always the best, so a match reads each character once and never goes
 * back.
 *
 * @param end null if there is no star, and so the start is the whole text
 */
public record Wildcard(String start, List<Piece> middle, @Nullable String end) implements Condition {

	static Wildcard parse(String text) {
		List<String> pieces = List.of(text.split("\\*", -1));
		int last = pieces.size() - 1;
		return (last == 0) ? new Wildcard(text, List.of(), null)
				: new Wildcard(pieces.get(0), piecesOf(pieces.subList(1, last)), pieces.get(last));
	}

	/** Returns the one for any text with this part, in which a star is just a star. */
	public static Wildcard around(String part) {
		return new Wildcard("", piecesOf(List.of(part)), "");
	}

	private static List<Piece> piecesOf(List<String> texts) {
		return texts.stream().filter((text) -> !text.isEmpty()).map(Piece::new).toList();
	}

	@Override
	public boolean test(@Nullable Object value, boolean root) {
		if (!(PlainValues.key(value) instanceof String text)) {
			return false;
		}
		if (end == null) {
			return text.equals(start);
		}
		int from = start.length();
		int to = text.length() - end.length();
		if (from > to || !text.startsWith(start) || !text.endsWith(end)) {
			return false;
		}
		for (int i = 0; i < middle.size() && from >= 0; i++) {
			from = middle.get(i).endIn(text, from, to);
		}
		return from >= 0;
	}

	String text() {
		return Stream.of(Stream.of(start), middle.stream().map(Piece::text), Stream.ofNullable(end))
			.flatMap((pieces) -> pieces)
			.collect(Collectors.joining("*"));
	}

	/**
	 * A piece between two stars. It is found by Knuth, Morris and Pratt's method, since
	 * {@code indexOf} can take the product of the two lengths.
	 */
	public static final class Piece {

		private final String text;

		/** How many characters still match when the one after each position does not. */
		private final int[] fallback;

		private Piece(String text) {
			this.text = text;
			this.fallback = new int[text.length()];
			for (int i = 1; i < text.length(); i++) {
				fallback[i] = advance(fallback[i - 1], text.charAt(i));
			}
		}

		public String text() {
			return text;
		}

		/** Returns where it first ends within a range, or -1. */
		private int endIn(String whole, int from, int to) {
			int matched = 0;
			for (int i = from; i < to; i++) {
				matched = advance(matched, whole.charAt(i));
				if (matched == text.length()) {
					return i + 1;
				}
			}
			return -1;
		}

		private int advance(int matched, char next) {
			int kept = matched;
			while (kept > 0 && text.charAt(kept) != next) {
				kept = fallback[kept - 1];
			}
			return (text.charAt(kept) == next) ? kept + 1 : 0;
		}

	}

}
