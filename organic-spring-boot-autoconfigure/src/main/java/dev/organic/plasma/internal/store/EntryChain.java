package dev.organic.plasma.internal.store;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * Stored chemicals, oldest first. An entry is in several chains, and leaves them all in
 * constant time.
 */
abstract class EntryChain {

	private @Nullable ChainLink first;

	private @Nullable ChainLink last;

	private int size;

	/** Called when the last entry has left. */
	abstract void emptied();

	final int size() {
		return size;
	}

	/**
	 * Adds an entry in the order of sequences. That is nearly always at one of the ends.
	 */
	final void add(StoreEntry entry) {
		ChainLink next = (last != null && last.entry.sequence > entry.sequence) ? first : null;
		while (next != null && next.entry.sequence < entry.sequence) {
			next = next.next;
		}
		insert(entry, (next != null) ? next.previous : last, next);
	}

	private void insert(StoreEntry entry, @Nullable ChainLink previous, @Nullable ChainLink next) {
		ChainLink link = new ChainLink(this, entry, entry.links);
		entry.links = link;
		connect(previous, link);
		connect(link, next);
		size++;
	}

	private void connect(@Nullable ChainLink previous, @Nullable ChainLink next) {
		if (previous != null) {
			previous.next = next;
		}
		else {
			first = next;
		}
		if (next != null) {
			next.previous = previous;
		}
		else {
			last = previous;
		}
	}

	/** Takes an entry out of every chain that it is in. */
	static void unlink(StoreEntry entry) {
		for (ChainLink link = entry.links; link != null; link = link.sibling) {
			link.chain.connect(link.previous, link.next);
			if (--link.chain.size == 0) {
				link.chain.emptied();
			}
		}
		entry.links = null;
	}

	/** Copies the oldest entries. */
	final List<StoreEntry> head(int limit) {
		if (first != null && size == 1) {
			return List.of(first.entry);
		}
		List<StoreEntry> entries = new ArrayList<>(Math.min(limit, size));
		for (ChainLink link = first; link != null && entries.size() < limit; link = link.next) {
			entries.add(link.entry);
		}
		return entries;
	}

	final List<StoreEntry> entries() {
		return head(Integer.MAX_VALUE);
	}

	static final class ChainLink {

		private final EntryChain chain;

		private final StoreEntry entry;

		/** The same entry's link in another chain. */
		private final @Nullable ChainLink sibling;

		private @Nullable ChainLink previous;

		private @Nullable ChainLink next;

		private ChainLink(EntryChain chain, StoreEntry entry, @Nullable ChainLink sibling) {
			this.chain = chain;
			this.entry = entry;
			this.sibling = sibling;
		}

	}

}
