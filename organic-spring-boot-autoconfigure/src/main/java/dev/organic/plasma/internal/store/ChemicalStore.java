package dev.organic.plasma.internal.store;

import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Namesakes;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.UnreadableFieldException;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;

/**
 * The stored chemicals.
 * <p>
 * One lock guards the {@link Shelves}. Whatever may run a user's code happens outside it:
 * a writer reads its keys first, and a look-up copies a few candidates and tests them
 * afterwards. Each copy is taken in one piece, so a look-up never falls between the two
 * halves of an override.
 * <p>
 * A shelf gets a {@link KeyIndex} the first time that it is searched by some fields.
 * Indexing every field ahead of that would call every getter and multiply the memory that
 * a chemical costs.
 */
public final class ChemicalStore implements StoredChemicals {

	private static final int FIRST_BATCH = 4;

	private final ReentrantLock lock = new ReentrantLock();

	private final Shelves shelves = new Shelves();

	private final HandedOutInstances handedOut = new HandedOutInstances();

	private final NavigableSet<StoreEntry> expiring = new TreeSet<>(
			Comparator.<StoreEntry>comparingLong((entry) -> entry.expiresAt)
				.thenComparingLong((entry) -> entry.sequence));

	private final PatternMatching matching;

	private final Clock clock;

	private final int maxSize;

	private volatile long nextExpiry = StoreEntry.NEVER;

	private final TimeOrder order = new TimeOrder();

	private long lastRow;

	public ChemicalStore(PatternMatching matching, Clock clock, int maxSize) {
		this.matching = matching;
		this.clock = clock;
		this.maxSize = maxSize;
	}

	long now() {
		return clock.millis();
	}

	/**
	 * Stores an entry, and returns those that it replaced. One that has a sequence goes
	 * back to its old place.
	 * @param horizon read under the lock, so that a reaction is either within it or finds
	 * the entry when it replays
	 */
	List<StoreEntry> put(StoreEntry entry, StoreMode mode, List<StoreEntry> instead, LongSupplier horizon) {
		Object chemical = entry.chemical();
		String type = Chemicals.typeOf(chemical);
		FieldPath keyPath = mode.keyPath();
		Object key = (keyPath != null) ? ChemicalKeys.require(chemical, keyPath) : null;
		while (true) {
			Shelf shelf = shelves.get(type);
			KeyIndex keyed = (shelf != null && keyPath != null) ? filledIndex(shelf, List.of(keyPath)) : null;
			List<KeyIndex> general = shelves.all.indexes;
			List<KeyIndex> typed = (shelf != null) ? shelf.indexes : List.of();
			List<Slot> slots = new ArrayList<>(general.size() + typed.size());
			addSlots(general, chemical, slots);
			addSlots(typed, chemical, slots);
			lock();
			try {
				if (shelves.get(type) == shelf && shelves.all.indexes == general
						&& (shelf == null || shelf.indexes == typed)) {
					EntryChain replaced = (keyed != null && key != null) ? keyed.get(key)
							: (mode.overrides() ? shelf : null);
					List<StoreEntry> gone = (replaced != null) ? withoutNamesakes(replaced.entries(), chemical)
							: instead.isEmpty() ? instead : instead.stream().filter(StoreEntry::isStored).toList();
					insert(entry, type, slots, gone);
					entry.horizon = horizon.getAsLong();
					return gone;
				}
			}
			finally {
				lock.unlock();
			}
		}
	}

	private static List<StoreEntry> withoutNamesakes(List<StoreEntry> entries, Object chemical) {
		for (int i = 0; i < entries.size(); i++) {
			if (Namesakes.differ(entries.get(i).chemical(), chemical)) {
				return entries.stream().filter((entry) -> !Namesakes.differ(entry.chemical(), chemical)).toList();
			}
		}
		return entries;
	}

	private static void addSlots(List<KeyIndex> indexes, Object chemical, List<Slot> slots) {
		for (KeyIndex index : indexes) {
			Object key = index.keyOf(chemical);
			if (key != null) {
				slots.add(new Slot(index, key));
			}
		}
	}

	private void insert(StoreEntry entry, String type, List<Slot> slots, List<StoreEntry> replaced) {
		// What comes back after a restart or a rollback was accepted once, and is not
		// refused now.
		if (entry.sequence == 0 && replaced.isEmpty() && shelves.all.size() >= maxSize) {
			throw new IllegalStateException(
					("The store is full with %d chemicals, so %s was neither stored nor emitted. "
							+ "Take or trash some, store them with a time to live, or raise organic.store.max-size.")
						.formatted(shelves.all.size(), Failures.quoteType(type)));
		}
		JournalRow row = entry.row;
		if (row != null && entry.sequence == 0) {
			row.id = Math.max(row.id, lastRow + 1);
			lastRow = row.id;
		}
		entry.sequence = (entry.sequence != 0) ? entry.sequence : order.next(entry.storedAt);
		order.passed(entry.sequence);
		shelves.add(entry, type);
		handedOut.stored(entry.chemical());
		for (Slot slot : slots) {
			slot.index().chain(slot.key()).add(entry);
		}
		if (entry.expiresAt != StoreEntry.NEVER) {
			expiring.add(entry);
			nextExpiry = Math.min(nextExpiry, entry.expiresAt);
		}
		replaced.forEach(this::unlink);
	}

	/** Fixes the horizon of an entry that was stored before it could be emitted. */
	long deliver(StoreEntry entry, LongSupplier horizon) {
		return locked(() -> {
			entry.horizon = horizon.getAsLong();
			return entry.horizon;
		});
	}

	/**
	 * Runs an action if no stored chemical can satisfy the probes, and keeps it so
	 * meanwhile.
	 */
	public boolean ifNone(List<IndexProbe> probes, Runnable action) {
		return locked(() -> {
			boolean none = shelves.candidates(probes, 1).isEmpty();
			if (none) {
				action.run();
			}
			return none;
		});
	}

	public @Nullable StoreEntry first(Selector selector) {
		List<IndexProbe> probes = prepare(selector);
		for (int limit = FIRST_BATCH;; limit = (int) Math.min(8L * limit, Integer.MAX_VALUE)) {
			List<StoreEntry> candidates = candidates(probes, limit);
			for (StoreEntry candidate : candidates) {
				if (matches(selector, candidate)) {
					return candidate;
				}
			}
			if (candidates.size() < limit) {
				return null;
			}
		}
	}

	@Override
	public List<StoreEntry> all(Selector selector) {
		return candidates(prepare(selector), Integer.MAX_VALUE).stream()
			.filter((entry) -> matches(selector, entry))
			.toList();
	}

	/** Removes entries, and returns those of them that were still stored. */
	List<StoreEntry> remove(List<StoreEntry> entries) {
		List<StoreEntry> removed = new ArrayList<>(entries.size());
		lock();
		try {
			for (StoreEntry entry : entries) {
				if (entry.isStored()) {
					unlink(entry);
					removed.add(entry);
				}
			}
			return removed;
		}
		finally {
			lock.unlock();
		}
	}

	/** Returns the entries of that very chemical. */
	public List<StoreEntry> entriesOf(Object chemical) {
		Shelf shelf = shelves.get(Chemicals.typeOf(chemical));
		if (shelf == null) {
			return List.of();
		}
		KeyIndex index = filledIndex(shelf, KeyIndex.IDENTITY);
		Object key = Objects.requireNonNull(index.keyOf(chemical));
		List<StoreEntry> entries = locked(() -> {
			EntryChain chain = index.get(key);
			return (chain != null) ? chain.entries() : List.of();
		});
		RestoredChemical restored = entries.isEmpty() ? handedOut.restoredAs(chemical) : null;
		return (restored != null) ? entriesOf(restored) : entries;
	}

	private List<StoreEntry> candidates(List<IndexProbe> probes, int limit) {
		lock();
		try {
			return shelves.candidates(probes, limit);
		}
		finally {
			lock.unlock();
		}
	}

	/**
	 * One chemical whose getter throws must not break every look-up of its neighbours, so
	 * here it just does not match.
	 */
	private boolean matches(Selector selector, StoreEntry entry) {
		try {
			return selector.test(entry.chemical(), matching.matcher());
		}
		catch (UnreadableFieldException ex) {
			return false;
		}
	}

	private List<IndexProbe> prepare(Selector selector) {
		List<IndexProbe> probes = matching.probesFor(selector);
		for (IndexProbe probe : probes) {
			Shelf shelf = probe.equalities().isEmpty() ? null : shelves.indexedFor(probe);
			if (shelf != null && shelf.size() > Shelf.SMALL && shelf.indexes.size() < Shelf.MAX_INDEXES) {
				List<FieldPath> paths = new ArrayList<>(probe.equalities().size());
				probe.equalities().forEach((equality) -> paths.add(equality.path()));
				filledIndex(shelf, paths);
			}
		}
		return probes;
	}

	/**
	 * Threads that need an unfinished index each read its keys, and the first to finish
	 * fills it. None waits for another's getters.
	 */
	private KeyIndex filledIndex(Shelf shelf, List<FieldPath> paths) {
		KeyIndex existing = shelf.index(paths);
		KeyIndex index = (existing != null) ? existing : locked(() -> shelf.open(paths));
		if (!index.isFilled()) {
			List<@Nullable Object> keys = index.backlog()
				.stream()
				.map((entry) -> index.keyOf(entry.chemical()))
				.toList();
			locked(() -> {
				index.fill(keys);
				return index;
			});
		}
		return index;
	}

	@Override
	public int size() {
		return locked(shelves.all::size);
	}

	private void unlink(StoreEntry entry) {
		EntryChain.unlink(entry);
		handedOut.removed(entry.chemical());
		if (entry.expiresAt != StoreEntry.NEVER) {
			expiring.remove(entry);
		}
	}

	private <T> T locked(Supplier<T> action) {
		lock();
		try {
			return action.get();
		}
		finally {
			lock.unlock();
		}
	}

	/** Takes the lock, and removes what has expired. */
	@SuppressWarnings("LockNotBeforeTry")
	private void lock() {
		long now = (nextExpiry != StoreEntry.NEVER) ? clock.millis() : Long.MIN_VALUE;
		lock.lock();
		if (now >= nextExpiry) {
			while (!expiring.isEmpty() && expiring.first().expiresAt <= now) {
				unlink(expiring.first());
			}
			nextExpiry = expiring.isEmpty() ? StoreEntry.NEVER : expiring.first().expiresAt;
		}
	}

	private record Slot(KeyIndex index, Object key) {
	}

}
