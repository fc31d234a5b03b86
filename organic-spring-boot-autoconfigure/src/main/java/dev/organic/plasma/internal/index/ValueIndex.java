package dev.organic.plasma.internal.index;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.IgnoreCase;

/**
 * Finds nodes by one value: those that it equals, in any letter case too, those whose
 * pieces of text it has, and those whose range holds it.
 */
final class ValueIndex {

	private final Runnable changed;

	private volatile @Nullable ShrinkingMap<Object, IndexNode> equal;

	private volatile @Nullable ShrinkingMap<Object, IndexNode> folded;

	private volatile int longestFolded;

	private volatile @Nullable TextTree texts;

	private volatile @Nullable RangeTree ranges;

	/** Makes an index, which runs {@code changed} after a node came or went. */
	ValueIndex(Runnable changed) {
		this.changed = changed;
	}

	void visit(@Nullable Object value, NodeVisitor visitor) {
		Object key = PlainValues.key(value);
		if (key == null) {
			return;
		}
		visit(equal, key, visitor);
		if (key instanceof String text) {
			TextTree tree = texts;
			if (tree != null) {
				tree.visit(text, visitor);
			}
			ShrinkingMap<Object, IndexNode> anyCase = folded;
			if (anyCase != null && IgnoreCase.mayFoldTo(text, longestFolded)) {
				visit(anyCase, IgnoreCase.fold(text), visitor);
			}
		}
		else if (ranges != null && key instanceof Number number) {
			RangeTree.visit(ranges, number.doubleValue(), visitor);
		}
	}

	private static void visit(@Nullable ShrinkingMap<Object, IndexNode> table, Object key, NodeVisitor visitor) {
		IndexNode node = get(table, key);
		if (node != null) {
			visitor.accept(node);
		}
	}

	/** Returns the node of a key, which it makes if need be. */
	IndexNode nodeFor(Lookup.Key key) {
		IndexNode node = get(key);
		if (node == null) {
			node = new IndexNode(() -> put(key, null));
			put(key, node);
		}
		return node;
	}

	@Nullable IndexNode get(Lookup.Key key) {
		if (key instanceof Lookup.Range range) {
			return RangeTree.get(ranges, range.low(), range.high());
		}
		if (key instanceof Lookup.Text text) {
			return Objects.requireNonNullElse(texts, TextTree.EMPTY).get(text);
		}
		return (key instanceof Lookup.Folded text) ? get(folded, text.text()) : get(equal, ((Lookup.Same) key).key());
	}

	/** With null, it takes the key's node out. */
	private void put(Lookup.Key key, @Nullable IndexNode node) {
		if (key instanceof Lookup.Range range) {
			RangeTree before = ranges;
			ranges = (node != null) ? RangeTree.with(before, range.low(), range.high(), node)
					: RangeTree.without(before, range.low(), range.high());
		}
		else if (key instanceof Lookup.Text text) {
			TextTree tree = Objects.requireNonNullElse(texts, TextTree.EMPTY).with(text, node);
			texts = tree.isEmpty() ? null : tree;
		}
		else if (key instanceof Lookup.Folded text) {
			int longest = Math.max(longestFolded, text.text().length());
			longestFolded = longest;
			ShrinkingMap<Object, IndexNode> before = folded;
			folded = with(before, text.text(), node);
		}
		else {
			ShrinkingMap<Object, IndexNode> before = equal;
			equal = with(before, ((Lookup.Same) key).key(), node);
		}
		changed.run();
	}

	private static @Nullable IndexNode get(@Nullable ShrinkingMap<Object, IndexNode> table, Object key) {
		return (table != null) ? table.get(key) : null;
	}

	private static @Nullable ShrinkingMap<Object, IndexNode> with(@Nullable ShrinkingMap<Object, IndexNode> before,
			Object key, @Nullable IndexNode node) {
		ShrinkingMap<Object, IndexNode> table = (before != null) ? before : new ShrinkingMap<>();
		if (node != null) {
			table.put(key, node);
		}
		else {
			table.remove(key);
		}
		return table.isEmpty() ? null : table;
	}

	void forEachNode(Consumer<IndexNode> action) {
		Stream.of(equal, folded).filter(Objects::nonNull).forEach((table) -> table.values().forEach(action));
		Objects.requireNonNullElse(texts, TextTree.EMPTY).forEachNode(action);
		RangeTree.forEachNode(ranges, action);
	}

	boolean isEmpty() {
		return equal == null && folded == null && texts == null && ranges == null;
	}

}
