package dev.organic.plasma.internal.store;

import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.index.IndexProbe;

/**
 * The stored chemicals of one type, or of all types, with the indexes that look-ups have
 * asked for.
 */
final class Shelf extends EntryChain {

	/**
	 * Look-ups by further combinations of fields use the best of the indexes that exist.
	 */
	static final int MAX_INDEXES = 16;

	/** Up to this size, testing each chemical is as quick as an index. */
	static final int SMALL = 8;

	private final Runnable detach;

	/**
	 * Replaced whole, so that a writer can tell that it computed its keys for the current
	 * ones.
	 */
	volatile List<KeyIndex> indexes = List.of();

	Shelf(Runnable detach) {
		this.detach = detach;
	}

	@Override
	void emptied() {
		detach.run();
	}

	/** Returns the index on these paths, which may be unfinished. */
	@Nullable KeyIndex index(List<FieldPath> paths) {
		List<KeyIndex> current = indexes;
		for (int i = 0; i < current.size(); i++) {
			if (current.get(i).paths().equals(paths)) {
				return current.get(i);
			}
		}
		return null;
	}

	/**
	 * Returns the index on these paths. A new one takes in new entries only, until it is
	 * filled.
	 */
	KeyIndex open(List<FieldPath> paths) {
		KeyIndex index = index(paths);
		if (index == null) {
			index = new KeyIndex(paths, entries());
			indexes = Stream.concat(indexes.stream(), Stream.of(index)).toList();
		}
		return index;
	}

	/**
	 * Returns the shortest chain that holds every entry with these values, or null if
	 * there is no such entry.
	 */
	@Nullable EntryChain narrowest(List<IndexProbe.Equality> equalities) {
		EntryChain best = this;
		List<KeyIndex> current = indexes;
		for (int i = 0; i < current.size(); i++) {
			KeyIndex index = current.get(i);
			Object key = index.isFilled() ? index.keyFor(equalities) : null;
			if (key != null) {
				EntryChain chain = index.get(key);
				if (chain == null) {
					return null;
				}
				best = (chain.size() < best.size()) ? chain : best;
			}
		}
		return best;
	}

}
