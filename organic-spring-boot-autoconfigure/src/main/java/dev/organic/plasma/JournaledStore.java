package dev.organic.plasma;

import java.util.List;
import java.util.function.LongSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.FieldPath;
import dev.organic.chemical.internal.Keys;
import dev.organic.plasma.internal.StoreJournal;

/**
 * Makes changes to the {@link ChemicalStore}, and passes those to kept chemicals on to
 * the journal, if there is one.
 */
final class JournaledStore {

	private final ChemicalStore store;

	private volatile @Nullable StoreJournal journal;

	JournaledStore(ChemicalStore store) {
		this.store = store;
	}

	void attach(StoreJournal attached) {
		if (journal == null) {
			attached.restore((chemical, sequence, storedAt, expiresAt) -> {
				StoreEntry entry = new StoreEntry(chemical, storedAt.toEpochMilli(),
						(expiresAt != null) ? expiresAt.toEpochMilli() : StoreEntry.NEVER);
				entry.sequence = sequence;
				entry.kept = true;
				store.put(entry, StoreRule.ADD, () -> 0);
			});
			journal = attached;
		}
	}

	StoreEntry add(Object chemical, int sender, StoreRule rule, LongSupplier horizon) {
		StoreJournal keeper = journal;
		StoreEntry entry = store.newEntry(chemical, rule);
		entry.sender = sender;
		entry.kept = keeper != null && keeper.covers(chemical);
		List<StoreEntry> replaced = store.put(entry, rule, horizon);
		if (keeper != null && (entry.kept || anyKept(replaced))) {
			FieldPath path = rule.keyPath();
			List<Object> overrides = (path != null) ? List.of(path.text(), Keys.require(chemical, path))
					: (rule.overrides() ? List.of() : null);
			record(keeper, new StoreJournal.Change(entry.kept ? entry : null, overrides, kept(replaced), () -> {
				// If it is gone, a later change has already taken the place of all these.
				if (!store.remove(List.of(entry)).isEmpty()) {
					reinstate(replaced);
				}
			}));
		}
		return entry;
	}

	/** Removes entries, and returns how many of them were still stored. */
	int remove(List<StoreEntry> entries) {
		List<StoreEntry> removed = store.remove(entries);
		StoreJournal keeper = journal;
		if (keeper != null && anyKept(removed)) {
			record(keeper, new StoreJournal.Change(null, null, kept(removed), () -> reinstate(kept(removed))));
		}
		return removed.size();
	}

	private static boolean anyKept(List<StoreEntry> entries) {
		return entries.stream().anyMatch((entry) -> entry.kept);
	}

	private static List<StoreEntry> kept(List<StoreEntry> entries) {
		return entries.stream().filter((entry) -> entry.kept).toList();
	}

	private static void record(StoreJournal keeper, StoreJournal.Change change) {
		try {
			keeper.record(change);
		}
		catch (RuntimeException ex) {
			change.undo().run();
			throw ex;
		}
	}

	/** Newest first, so that each finds its place near the head of its chains. */
	void reinstate(List<StoreEntry> entries) {
		for (int i = entries.size() - 1; i >= 0; i--) {
			StoreEntry entry = entries.get(i);
			store.put(entry, StoreRule.ADD, () -> entry.horizon);
		}
	}

}
