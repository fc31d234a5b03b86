package dev.organic.plasma.internal.index;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.PlainValues;

/**
 * Finds nodes by one value: those that it equals, that it begins with, and whose range
 * holds it.
 */
final class ValueIndex {

	private static final int[] NO_LENGTHS = {};

	private final Runnable changed;

	private final ShrinkingMap<Object, IndexNode> equal = new ShrinkingMap<>();

	private volatile @Nullable Prefixes prefixes;

	private volatile @Nullable RangeTree ranges;

	/** Makes an index, which runs {@code changed} after a node came or went. */
	ValueIndex(Runnable changed) {
		this.changed = changed;
	}

	void visit(@Nullable Object value, Consumer<IndexNode> visitor) {
		Object key = PlainValues.key(value);
		if (key == null) {
			return;
		}
		IndexNode node = equal.get(key);
		if (node != null) {
			visitor.accept(node);
		}
		Prefixes starts = prefixes;
		if (starts != null && key instanceof String text) {
			starts.visit(text, visitor);
		}
		RangeTree tree = ranges;
		if (tree != null && key instanceof Number number) {
			RangeTree.visit(tree, number.doubleValue(), visitor);
		}
	}

	IndexNode equalTo(Object key) {
		IndexNode node = equal.get(key);
		if (node == null) {
			node = new IndexNode(() -> {
				equal.remove(key);
				changed.run();
			});
			equal.put(key, node);
			changed.run();
		}
		return node;
	}

	IndexNode startingWith(String prefix) {
		Prefixes starts = Objects.requireNonNullElseGet(prefixes, Prefixes::new);
		IndexNode node = starts.nodes.get(prefix);
		if (node == null) {
			node = new IndexNode(() -> {
				starts.remove(prefix);
				prefixes = starts.nodes.isEmpty() ? null : starts;
				changed.run();
			});
			starts.put(prefix, node);
			prefixes = starts;
			changed.run();
		}
		return node;
	}

	IndexNode between(double low, double high) {
		IndexNode node = RangeTree.get(ranges, low, high);
		if (node == null) {
			node = new IndexNode(() -> {
				ranges = RangeTree.without(ranges, low, high);
				changed.run();
			});
			ranges = RangeTree.with(ranges, low, high, node);
			changed.run();
		}
		return node;
	}

	boolean has(Object key) {
		return equal.get(key) != null;
	}

	boolean isEmpty() {
		return equal.isEmpty() && prefixes == null && ranges == null;
	}

	/** Prefixes are found by one look-up for each length in use. */
	private static final class Prefixes {

		private final ShrinkingMap<String, IndexNode> nodes = new ShrinkingMap<>();

		private final Map<Integer, Integer> countByLength = new TreeMap<>();

		private volatile int[] lengths = NO_LENGTHS;

		void visit(String text, Consumer<IndexNode> visitor) {
			for (int length : lengths) {
				if (length > text.length()) {
					return;
				}
				IndexNode node = nodes.get(text.substring(0, length));
				if (node != null) {
					visitor.accept(node);
				}
			}
		}

		void put(String prefix, IndexNode node) {
			nodes.put(prefix, node);
			count(prefix.length(), 1);
		}

		void remove(String prefix) {
			nodes.remove(prefix);
			count(prefix.length(), -1);
		}

		private void count(int length, int change) {
			countByLength.merge(length, change, (count, delta) -> (count + delta == 0) ? null : count + delta);
			if (countByLength.size() != lengths.length) {
				lengths = countByLength.keySet().stream().mapToInt(Integer::intValue).toArray();
			}
		}

	}

}
