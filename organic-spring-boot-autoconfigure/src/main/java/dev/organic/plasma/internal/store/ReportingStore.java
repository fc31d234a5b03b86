package dev.organic.plasma.internal.store;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * Makes the store's changes, and tells the journal and the listeners of those that
 * concern them.
 */
public final class ReportingStore implements Rewindable {

	private final ChemicalStore store;

	private volatile @Nullable StoreJournal journal;

	private final List<StoreListener> listeners = new CopyOnWriteArrayList<>();

	public ReportingStore(ChemicalStore store) {
		this.store = store;
	}

	/** Restores what a journal has kept, and tells it of changes from now on. */
	public void keepIn(StoreJournal attached) {
		if (journal == null) {
			attached.restore((chemical, id, storedAt, expiresAt) -> {
				StoreEntry entry = new StoreEntry(chemical, storedAt.toEpochMilli(), expiresAt);
				entry.sequence = id;
				entry.row = JournalRow.restored(id);
				store.put(entry, StoreMode.ADD, List.of(), () -> 0);
			});
			journal = attached;
		}
	}

	/**
	 * A listener takes its chemicals over from the journal. What was stored before it
	 * came is reported now. Returns what ends the listening.
	 */
	public Runnable listen(StoreListener listener) {
		listeners.add(listener);
		for (StoreEntry entry : store.all(Selector.EVERYTHING)) {
			if (listener.covers(entry.chemical()) && (entry.claimed || entry.chemical() instanceof RestoredChemical)) {
				store.remove(List.of(entry));
			}
			else if (listener.covers(entry.chemical())) {
				entry.claimed = true;
				listener.record(new StoreChange(entry,
						overrides(entry, Objects.requireNonNullElse(entry.earlyMode, StoreMode.ADD)), List.of(), () -> {
						}));
			}
		}
		return () -> listeners.remove(listener);
	}

	public StoreEntry add(Object chemical, int sender, StoreMode mode, LongSupplier horizon) {
		StoreJournal keeper = journal;
		long now = store.now();
		StoreEntry entry = new StoreEntry(chemical, now, mode.expiresAt(now));
		entry.sender = sender;
		entry.claimed = !listeners.isEmpty() && listeners.stream().anyMatch((listener) -> listener.covers(chemical));
		entry.row = (keeper != null && !entry.claimed && keeper.covers(chemical)) ? new JournalRow(keeper.proposeId())
				: null;
		List<StoreEntry> replaced = store.put(entry, mode, List.of(), horizon);
		entry.earlyMode = (entry.horizon == StoreEntry.UNDELIVERED) ? mode : null;
		if (keeper != null || !listeners.isEmpty()) {
			report(entry, mode, replaced, () -> {
				entry.undoneTo = (entry.row != null) ? replaced : null;
				// If it is gone, a later change has already taken the place of all these.
				if (!store.remove(List.of(entry)).isEmpty()) {
					reinstate(replaced);
				}
			});
		}
		return entry;
	}

	/** Fixes the horizon of an entry that was added before it could be emitted. */
	public long deliver(StoreEntry entry, LongSupplier horizon) {
		return store.deliver(entry, horizon);
	}

	/** Makes a change that a listener asks for, and so is not reported. */
	public @Nullable StoreEntry replace(@Nullable StoredChemical old, @Nullable Object chemical,
			@Nullable Instant expiresAt, int sender, LongSupplier horizon) {
		List<StoreEntry> gone = (old != null) ? List.of((StoreEntry) old) : List.of();
		if (chemical == null) {
			store.remove(gone);
			return null;
		}
		StoreEntry entry = new StoreEntry(chemical, store.now(), expiresAt);
		entry.sender = sender;
		entry.claimed = true;
		store.put(entry, StoreMode.ADD, gone, horizon);
		return entry;
	}

	/**
	 * Returns how many it removed. One that another instance has taken does not count.
	 */
	public int remove(List<StoreEntry> entries) {
		List<StoreEntry> removed = store.remove(entries);
		if (journal != null || !listeners.isEmpty()) {
			report(null, StoreMode.ADD, removed,
					() -> reinstate(removed.stream().filter((entry) -> entry.row != null || entry.claimed).toList()));
			return (int) removed.stream().filter((entry) -> !isGone(entry)).count();
		}
		return removed.size();
	}

	private static boolean isGone(StoreEntry entry) {
		return entry.row != null && entry.row.isGone();
	}

	private void report(@Nullable StoreEntry added, StoreMode mode, List<StoreEntry> removed, Runnable undo) {
		StoreJournal keeper = journal;
		try {
			if (keeper != null) {
				report(keeper, (entry) -> entry.row != null, added, mode, removed, undo);
			}
			listeners.forEach((listener) -> report(listener,
					(entry) -> entry.claimed && listener.covers(entry.chemical()), added, mode, removed, undo));
		}
		catch (RuntimeException ex) {
			undo.run();
			throw ex;
		}
	}

	private static void report(StoreListener listener, Predicate<StoreEntry> concerns, @Nullable StoreEntry added,
			StoreMode mode, List<StoreEntry> removed, Runnable undo) {
		StoreEntry own = (added != null && concerns.test(added)) ? added : null;
		List<StoreEntry> gone = removed.stream().filter(concerns).toList();
		if (own != null || !gone.isEmpty()) {
			listener.record(new StoreChange(own, (added != null) ? overrides(added, mode) : null, gone, undo));
		}
	}

	private static @Nullable List<Object> overrides(StoreEntry entry, StoreMode mode) {
		FieldPath path = mode.keyPath();
		return (path != null) ? List.of(path.text(), ChemicalKeys.require(entry.chemical(), path))
				: (mode.overrides() ? List.of() : null);
	}

	@Override
	public Runnable checkpoint() {
		List<StoreEntry> stored = store.all(Selector.EVERYTHING);
		return () -> {
			List<StoreEntry> added = new ArrayList<>(store.all(Selector.EVERYTHING));
			added.removeAll(new HashSet<>(stored));
			remove(added);
			reinstate(stored.stream().filter((entry) -> !entry.isStored()).toList());
		};
	}

	private void reinstate(List<StoreEntry> entries) {
		for (int i = entries.size() - 1; i >= 0; i--) {
			StoreEntry entry = entries.get(i);
			List<StoreEntry> instead = entry.undoneTo;
			if (instead != null) {
				reinstate(instead);
			}
			else if (!entry.isStored() && !isGone(entry)) {
				store.put(entry, StoreMode.ADD, List.of(), () -> entry.horizon);
			}
		}
	}

}
