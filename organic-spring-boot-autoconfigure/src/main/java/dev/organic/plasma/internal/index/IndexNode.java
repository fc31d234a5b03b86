package dev.organic.plasma.internal.index;

import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldStep;

/**
 * A place in the {@link PatternIndex}: the reactions whose patterns end here, and the
 * fields that others go on to test.
 * <p>
 * Reactions are appended in place and closed ones are swept out when they are half of
 * all, so both cost constant time on average. A reader may meet an append that is under
 * way; its horizon keeps it from calling that reaction.
 */
public final class IndexNode {

	static final IndexEntry[] NONE = {};

	private final Runnable detach;

	private volatile @Nullable IndexEntry[] entries = NONE;

	private volatile @Nullable FieldIndex fields;

	private int size;

	private int closed;

	/** Makes a node, which runs {@code detach} when nothing is left in it. */
	IndexNode(Runnable detach) {
		this.detach = detach;
	}

	@Nullable IndexEntry[] entries() {
		return entries;
	}

	@Nullable FieldIndex fields() {
		return fields;
	}

	boolean isLeaf() {
		return fields == null;
	}

	/** Adds a reaction, unless another choice of its pattern just did. */
	boolean add(IndexEntry entry) {
		if (size > 0 && entries[size - 1] == entry) {
			return false;
		}
		@Nullable IndexEntry[] grown = (size < entries.length) ? entries : Arrays.copyOf(entries, Math.max(1, 2 * size));
		// Readers may be in this array. They must not find the reaction before they can
		// see its fields.
		VarHandle.releaseFence();
		grown[size++] = entry;
		entries = grown;
		return true;
	}

	public void entryClosed() {
		if (2 * ++closed < size) {
			return;
		}
		entries = (closed == size) ? NONE
				: Arrays.stream(entries).filter((entry) -> entry != null && entry.isOpen()).toArray(IndexEntry[]::new);
		size = entries.length;
		closed = 0;
		detachIfEmpty();
	}

	ValueIndex values(List<FieldStep> steps) {
		FieldIndex index = fields;
		if (index == null) {
			index = new FieldIndex(null, () -> {
				fields = null;
				detachIfEmpty();
			});
			fields = index;
		}
		for (FieldStep step : steps) {
			index = index.child(step);
		}
		return index.values();
	}

	private void detachIfEmpty() {
		if (size == 0 && fields == null) {
			detach.run();
		}
	}

}
