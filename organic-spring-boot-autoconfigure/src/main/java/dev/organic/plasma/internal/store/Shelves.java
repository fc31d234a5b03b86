package dev.organic.plasma.internal.store;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.ShrinkingMap;

/**
 * Where stored chemicals lie, and which of them an {@link IndexProbe} has to look at.
 * Guarded by the store's lock.
 */
final class Shelves {

	/** A look-up that spans more types than this goes through the shelf of all. */
	private static final int MAX_TYPES = 64;

	final Shelf all = new Shelf(() -> {
	});

	private final ShrinkingMap<String, Shelf> byType = new ShrinkingMap<>();

	private final NavigableMap<String, Shelf> sorted = new TreeMap<>();

	/** By class, or for a restored chemical by its {@link Ancestry}. */
	private final Map<Object, EntryChain> byClass = new HashMap<>();

	/** May be called without the lock. */
	@Nullable Shelf get(String type) {
		return byType.get(type);
	}

	/** Puts an entry on its shelves. */
	void add(StoreEntry entry, String type) {
		Shelf shelf = byType.get(type);
		if (shelf == null) {
			shelf = new Shelf(() -> {
				byType.remove(type);
				sorted.remove(type);
			});
			byType.put(type, shelf);
			sorted.put(type, shelf);
		}
		all.add(entry);
		shelf.add(entry);
		byClass.computeIfAbsent((entry.chemical() instanceof RestoredChemical restored) ? restored.ancestry()
				: entry.chemical().getClass(), (owner) -> new EntryChain() {
					@Override
					void emptied() {
						byClass.remove(owner);
					}
				})
			.add(entry);
	}

	/** Returns the shelf whose indexes serve a probe. May be called without the lock. */
	@Nullable Shelf indexedFor(IndexProbe probe) {
		return (probe.scope() instanceof Condition.Equal type) ? byType.get((String) type.key()) : all;
	}

	/** Returns the oldest entries that may satisfy one of the probes. */
	List<StoreEntry> candidates(List<IndexProbe> probes, int limit) {
		List<EntryChain> chains = new ArrayList<>(1);
		for (int i = 0; i < probes.size(); i++) {
			addChains(probes.get(i), chains);
		}
		if (chains.size() <= 1) {
			return chains.isEmpty() ? List.of() : chains.get(0).head(limit);
		}
		return chains.stream()
			.distinct()
			.flatMap((chain) -> chain.head(limit).stream())
			.sorted(Comparator.comparingLong((entry) -> entry.sequence))
			.distinct()
			.limit(limit)
			.toList();
	}

	private void addChains(IndexProbe probe, List<EntryChain> chains) {
		Shelf shelf = indexedFor(probe);
		EntryChain narrowest = (shelf != null) ? shelf.narrowest(probe.equalities()) : null;
		if (narrowest == null || narrowest.size() == 0) {
			return;
		}
		List<? extends EntryChain> scoped = inScope(probe.scope());
		if (scoped != null && scoped.stream().mapToInt(EntryChain::size).sum() < narrowest.size()) {
			chains.addAll(scoped);
		}
		else {
			chains.add(narrowest);
		}
	}

	/**
	 * Returns the chains of a class or a type prefix, or null where they do not narrow
	 * the search.
	 */
	private @Nullable List<? extends EntryChain> inScope(@Nullable Condition scope) {
		if (scope instanceof Condition.InstanceOf instance) {
			return byClass.entrySet()
				.stream()
				.filter((entry) -> (entry.getKey() instanceof Ancestry restored) ? restored.isA(instance.type())
						: instance.type().isAssignableFrom((Class<?>) entry.getKey()))
				.map(Map.Entry::getValue)
				.toList();
		}
		if (scope instanceof Condition.Prefix prefix && !prefix.text().isEmpty()) {
			List<Shelf> shelves = new ArrayList<>();
			int entries = 0;
			for (Map.Entry<String, Shelf> shelf : sorted.tailMap(prefix.text(), true).entrySet()) {
				if (!shelf.getKey().startsWith(prefix.text())) {
					break;
				}
				shelves.add(shelf.getValue());
				entries += shelf.getValue().size();
				if (shelves.size() > MAX_TYPES && entries > all.size() / MAX_TYPES) {
					return null;
				}
			}
			return shelves;
		}
		return null;
	}

}
