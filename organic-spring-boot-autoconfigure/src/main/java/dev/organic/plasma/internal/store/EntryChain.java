package dev.organic.plasma.internal.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

/**
 * Stored chemicals, oldest first. An entry is in several chains, and leaves them all in
 * constant time on average.
 * <p>
 * It is an array with holes, and not a linked list. Leaving a list writes a reference
 * into two old neighbours, and in a large store the garbage collector spends more time on
 * those than the store does on all its work.
 */
abstract class EntryChain {

	private static final int SMALLEST = 2;

	/** How many places are searched for an entry that comes back. */
	private static final int NEAR = 256;

	private @Nullable ChainLink[] links = new ChainLink[SMALLEST];

	/** There are only holes before this place, and from {@link #end} on. */
	private int start;

	private int end;

	private int size;

	/** No entry is newer than this. */
	private long newest = Long.MIN_VALUE;

	/** Whether an old entry has come back to the wrong place. */
	private boolean unsorted;

	/** Called when the last entry has left. */
	abstract void emptied();

	final int size() {
		return size;
	}

	/** Adds an entry. Its place by sequence is nearly always at one of the ends. */
	final void add(StoreEntry entry) {
		ChainLink link = new ChainLink(this, entry, entry.links);
		entry.links = link;
		if (size == 0 || entry.sequence > newest || !insertNearStart(link)) {
			if (end == links.length) {
				pack((2 * size <= links.length) ? links : new ChainLink[2 * size]);
			}
			unsorted |= size > 0 && entry.sequence < newest;
			place(link, end++);
		}
		newest = (size == 0) ? entry.sequence : Math.max(newest, entry.sequence);
		size++;
	}

	/** What was taken and comes back belongs there, and needs no sort. */
	private boolean insertNearStart(ChainLink link) {
		int first = oldest().index;
		int hole = first - 1;
		for (int i = first; i < Math.min(end, first + NEAR); i++) {
			ChainLink other = links[i];
			if (other == null) {
				hole = i;
			}
			else if (other.entry.sequence > link.entry.sequence) {
				if (hole < 0) {
					return false;
				}
				start = Math.min(start, hole);
				for (; hole < i - 1; hole++) {
					place(Objects.requireNonNull(links[hole + 1]), hole);
				}
				place(link, hole);
				return true;
			}
		}
		return false;
	}

	private ChainLink oldest() {
		while (links[start] == null) {
			start++;
		}
		return Objects.requireNonNull(links[start]);
	}

	private void place(ChainLink link, int index) {
		links[index] = link;
		link.index = index;
	}

	/** Moves the links to the start of an array, which may be the one in use. */
	private void pack(@Nullable ChainLink[] target) {
		@Nullable ChainLink[] source = links;
		links = target;
		int packed = 0;
		for (int i = start; i < end; i++) {
			ChainLink link = source[i];
			if (link != null) {
				source[i] = null;
				place(link, packed++);
			}
		}
		start = 0;
		end = packed;
	}

	/** Takes an entry out of every chain that it is in. */
	static void unlink(StoreEntry entry) {
		for (ChainLink link = entry.links; link != null; link = link.sibling) {
			link.chain.remove(link.index);
		}
		entry.links = null;
	}

	private void remove(int index) {
		links[index] = null;
		if (--size == 0) {
			start = 0;
			end = 0;
			unsorted = false;
			emptied();
		}
		else if (size < links.length / 8) {
			pack(new ChainLink[2 * size]);
		}
	}

	/** Copies the oldest entries. */
	final List<StoreEntry> head(int limit) {
		if (size <= 1) {
			return (size == 1) ? List.of(oldest().entry) : List.of();
		}
		if (unsorted) {
			sort();
		}
		List<StoreEntry> entries = new ArrayList<>(Math.min(limit, size));
		int next = start;
		for (; next < end && entries.size() < limit; next++) {
			ChainLink link = links[next];
			if (link != null) {
				entries.add(link.entry);
			}
		}
		if (next - start > 2 * entries.size()) {
			closeHolesBefore(next);
		}
		return entries;
	}

	/**
	 * Moves links up, so that the next look at the oldest need not pass the same holes.
	 */
	private void closeHolesBefore(int limit) {
		int free = limit;
		for (int i = limit - 1; i >= start; i--) {
			ChainLink link = links[i];
			if (link != null) {
				links[i] = null;
				place(link, --free);
			}
		}
		start = free;
	}

	private void sort() {
		pack(links);
		Arrays.sort(links, 0, end, Comparator.comparingLong((link) -> Objects.requireNonNull(link).entry.sequence));
		pack(links);
		unsorted = false;
	}

	final List<StoreEntry> entries() {
		return head(Integer.MAX_VALUE);
	}

	/** An entry's place in one chain. */
	static final class ChainLink {

		private final EntryChain chain;

		private final StoreEntry entry;

		/** The same entry's link in another chain. */
		private final @Nullable ChainLink sibling;

		private int index;

		private ChainLink(EntryChain chain, StoreEntry entry, @Nullable ChainLink sibling) {
			this.chain = chain;
			this.entry = entry;
			this.sibling = sibling;
		}

	}

}
