package dev.organic.plasma;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.StoreJournal;
import dev.organic.plasma.internal.StoreMirror;

/**
 * Makes the store's changes, and tells the journal and the mirrors of those that concern
 * them.
 */
final class JournaledStore {

	private final ChemicalStore store;

	private volatile @Nullable StoreJournal journal;

	private final List<StoreMirror> mirrors = new CopyOnWriteArrayList<>();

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
				store.put(entry, StoreRule.ADD, List.of(), () -> 0);
			});
			journal = attached;
		}
	}

	/**
	 * A mirror takes its chemicals over from the journal. What was stored before it came
	 * is reported now.
	 */
	Runnable attach(StoreMirror mirror) {
		mirrors.add(mirror);
		for (StoreEntry entry : store.all(DefaultPlasma.EVERYTHING)) {
			if (mirror.covers(entry.chemical()) && (entry.mirrored || entry.chemical() instanceof RestoredChemical)) {
				store.remove(List.of(entry));
			}
			else if (mirror.covers(entry.chemical())) {
				entry.mirrored = true;
				mirror.record(new StoreJournal.Change(entry,
						overrides(entry, Objects.requireNonNullElse(entry.earlyRule, StoreRule.ADD)), List.of(), () -> {
						}));
			}
		}
		return () -> mirrors.remove(mirror);
	}

	StoreEntry add(Object chemical, int sender, StoreRule rule, LongSupplier horizon) {
		StoreJournal keeper = journal;
		StoreEntry entry = store.newEntry(chemical, rule);
		entry.sender = sender;
		entry.mirrored = !mirrors.isEmpty() && mirrors.stream().anyMatch((mirror) -> mirror.covers(chemical));
		entry.kept = keeper != null && !entry.mirrored && keeper.covers(chemical);
		List<StoreEntry> replaced = store.put(entry, rule, List.of(), horizon);
		entry.earlyRule = (entry.horizon == StoreEntry.UNDELIVERED) ? rule : null;
		if (keeper != null || !mirrors.isEmpty()) {
			report(entry, rule, replaced, () -> {
				// If it is gone, a later change has already taken the place of all these.
				if (!store.remove(List.of(entry)).isEmpty()) {
					reinstate(replaced);
				}
			});
		}
		return entry;
	}

	int remove(List<StoreEntry> entries) {
		List<StoreEntry> removed = store.remove(entries);
		if (journal != null || !mirrors.isEmpty()) {
			report(null, StoreRule.ADD, removed,
					() -> reinstate(removed.stream().filter((entry) -> entry.kept || entry.mirrored).toList()));
		}
		return removed.size();
	}

	private void report(@Nullable StoreEntry added, StoreRule rule, List<StoreEntry> removed, Runnable undo) {
		StoreJournal keeper = journal;
		try {
			if (keeper != null) {
				report(keeper::record, (entry) -> entry.kept, added, rule, removed, undo);
			}
			mirrors.forEach((mirror) -> report(mirror::record,
					(entry) -> entry.mirrored && mirror.covers(entry.chemical()), added, rule, removed, undo));
		}
		catch (RuntimeException ex) {
			undo.run();
			throw ex;
		}
	}

	private static void report(Consumer<StoreJournal.Change> listener, Predicate<StoreEntry> concerns,
			@Nullable StoreEntry added, StoreRule rule, List<StoreEntry> removed, Runnable undo) {
		StoreEntry own = (added != null && concerns.test(added)) ? added : null;
		List<StoreEntry> gone = removed.stream().filter(concerns).toList();
		if (own != null || !gone.isEmpty()) {
			listener.accept(new StoreJournal.Change(own, (added != null) ? overrides(added, rule) : null, gone, undo));
		}
	}

	private static @Nullable List<Object> overrides(StoreEntry entry, StoreRule rule) {
		FieldPath path = rule.keyPath();
		return (path != null) ? List.of(path.text(), ChemicalKeys.require(entry.chemical(), path))
				: (rule.overrides() ? List.of() : null);
	}

	void reinstate(List<StoreEntry> entries) {
		for (int i = entries.size() - 1; i >= 0; i--) {
			StoreEntry entry = entries.get(i);
			if (!entry.isStored()) {
				store.put(entry, StoreRule.ADD, List.of(), () -> entry.horizon);
			}
		}
	}

}
