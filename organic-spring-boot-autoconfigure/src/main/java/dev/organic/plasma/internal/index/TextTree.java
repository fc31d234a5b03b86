package dev.organic.plasma.internal.index;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

/**
 * Finds nodes by how a text starts, by how it ends and by a piece between, at a cost that
 * depends on the text and not on their number.
 * <p>
 * It is a radix tree of starts, and an instance is one of its forks. Where a start is
 * complete, a second tree may go on with the ends, read backwards. From there a third may
 * have the middle pieces, and is tried at each position that is left.
 * <p>
 * It is immutable. A change copies one path from the root, so readers need no lock.
 */
final class TextTree {

	/** A middle piece is filed by this many characters, which keeps a search linear. */
	static final int MAX_MIDDLE = 64;

	private static final @Nullable TextTree[] NO_FORKS = { null };

	static final TextTree EMPTY = new TextTree(new char[0], 0, '\0', NO_FORKS, null, null);

	/** Its own key is the first {@link #length} of these. */
	private final char[] key;

	private final int length;

	/** The character that leads here from the fork above. */
	private final char edge;

	/**
	 * A hash table by {@link #edge} with linear probing, which always has a free slot.
	 */
	private final @Nullable TextTree[] forks;

	private final @Nullable IndexNode node;

	/** The tree of the next part. */
	private final @Nullable TextTree next;

	private TextTree(char[] key, int length, char edge, @Nullable TextTree[] forks, @Nullable IndexNode node,
			@Nullable TextTree next) {
		this.key = key;
		this.length = length;
		this.edge = edge;
		this.forks = forks;
		this.node = node;
		this.next = next;
	}

	void visit(String text, NodeVisitor visitor) {
		for (TextTree start = this; start != null; start = start.below(text, 0, 1, text.length())) {
			start.report(visitor);
			if (start.next != null) {
				start.next.visitEnds(text, start.length, visitor);
			}
		}
	}

	private void visitEnds(String text, int from, NodeVisitor visitor) {
		for (TextTree end = this; end != null; end = end.below(text, text.length() - 1, -1, text.length() - from)) {
			end.report(visitor);
			if (end.next != null) {
				end.next.visitMiddles(text, from, text.length() - end.length, visitor);
			}
		}
	}

	private void visitMiddles(String text, int from, int to, NodeVisitor visitor) {
		visitor.expectRepeats();
		for (int at = from; at < to; at++) {
			for (TextTree piece = this; piece != null; piece = piece.below(text, at, 1, to - at)) {
				piece.report(visitor);
			}
		}
	}

	private void report(NodeVisitor visitor) {
		if (node != null) {
			visitor.accept(node);
		}
	}

	/**
	 * Returns the next fork whose key a text has.
	 * @param origin where in the text the keys begin
	 * @param direction 1 to read forwards, and -1 backwards
	 * @param room how many characters may be read
	 */
	private @Nullable TextTree below(String text, int origin, int direction, int room) {
		TextTree fork = (length < room) ? forks[slot(forks, text.charAt(origin + direction * length))] : null;
		if (fork == null || fork.length > room) {
			return null;
		}
		for (int i = length + 1; i < fork.length; i++) {
			if (fork.key[i] != text.charAt(origin + direction * i)) {
				return null;
			}
		}
		return fork;
	}

	private static int slot(@Nullable TextTree[] table, char character) {
		int slot = character & (table.length - 1);
		for (TextTree taken = table[slot]; taken != null && taken.edge != character; taken = table[slot]) {
			slot = (slot + 1) & (table.length - 1);
		}
		return slot;
	}

	/** Returns the node that is filed under exactly this. */
	@Nullable IndexNode get(Lookup.Text text) {
		TextTree found = null;
		for (char[] part : partsOf(text)) {
			TextTree root = (found != null) ? found.next : this;
			if (root == null) {
				return null;
			}
			found = root.pathTo(part).getFirst();
		}
		return Objects.requireNonNull(found).node;
	}

	/** Files a node, or with null takes it out. */
	TextTree with(Lookup.Text text, @Nullable IndexNode filed) {
		return with(partsOf(text), filed);
	}

	private TextTree with(List<char[]> parts, @Nullable IndexNode filed) {
		Deque<TextTree> path = pathTo(parts.get(0));
		TextTree last = path.pop();
		TextTree changed = (parts.size() == 1) ? last.holding(filed, last.next) : last.holding(last.node,
				Objects.requireNonNullElse(last.next, EMPTY).with(parts.subList(1, parts.size()), filed));
		while (!path.isEmpty()) {
			changed = path.pop().above(changed);
		}
		return changed;
	}

	private static List<char[]> partsOf(Lookup.Text text) {
		char[] end = new char[text.end().length()];
		for (int i = 0; i < end.length; i++) {
			end[i] = text.end().charAt(end.length - 1 - i);
		}
		return List.of(text.start().toCharArray(), end, text.middle().toCharArray())
			.subList(0, !text.middle().isEmpty() ? 3 : (end.length > 0) ? 2 : 1);
	}

	/** Returns the forks from that of a key up to this one. Missing ones are made. */
	private Deque<TextTree> pathTo(char[] wanted) {
		Deque<TextTree> path = new ArrayDeque<>(List.of(this));
		for (TextTree at = this; at.length < wanted.length; at = path.getFirst()) {
			TextTree fork = at.forks[slot(at.forks, wanted[at.length])];
			if (fork == null) {
				path.push(new TextTree(wanted, wanted.length, wanted[at.length], NO_FORKS, null, null));
				continue;
			}
			int differs = Arrays.mismatch(fork.key, at.length, fork.length, wanted, at.length, wanted.length);
			int shared = (differs < 0) ? fork.length : at.length + differs;
			path.push((shared == fork.length) ? fork : new TextTree(fork.key, shared, fork.edge,
					tableOf(List.of(fork.reachedBy(fork.key[shared]))), null, null));
		}
		return path;
	}

	private TextTree holding(@Nullable IndexNode filed, @Nullable TextTree following) {
		return new TextTree(key, length, edge, forks, filed,
				(following == null || following.isEmpty()) ? null : following);
	}

	private TextTree reachedBy(char character) {
		return new TextTree(key, length, character, forks, node, next);
	}

	/** Puts a fork below this one, or what is left of it when it holds nothing. */
	private TextTree above(TextTree fork) {
		List<TextTree> heirs = (fork.node == null && fork.next == null) ? fork.forks().limit(2).toList()
				: List.of(fork);
		TextTree kept = heirs.isEmpty() ? null : (heirs.size() == 1) ? heirs.get(0).reachedBy(fork.edge) : fork;
		int slot = slot(forks, fork.edge);
		@Nullable TextTree[] table;
		if (kept != null && forks[slot] != null) {
			table = forks.clone();
			table[slot] = kept;
		}
		else {
			table = tableOf(Stream.concat(forks().filter((other) -> other.edge != fork.edge), Stream.ofNullable(kept))
				.toList());
		}
		return new TextTree(key, length, edge, table, node, next);
	}

	private static @Nullable TextTree[] tableOf(List<TextTree> forks) {
		@Nullable TextTree[] table = forks.isEmpty() ? NO_FORKS : new TextTree[Integer.highestOneBit(3 * forks.size())];
		forks.forEach((fork) -> table[slot(table, fork.edge)] = fork);
		return table;
	}

	private Stream<TextTree> forks() {
		return Arrays.stream(forks).filter(Objects::nonNull);
	}

	boolean isEmpty() {
		return node == null && next == null && forks == NO_FORKS;
	}

	void forEachNode(Consumer<IndexNode> action) {
		for (Deque<TextTree> left = new ArrayDeque<>(List.of(this)); !left.isEmpty();) {
			TextTree fork = left.pop();
			Stream.ofNullable(fork.node).forEach(action);
			Stream.concat(fork.forks(), Stream.ofNullable(fork.next)).forEach(left::push);
		}
	}

}
