package dev.organic.plasma.internal.store;

import java.util.List;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.UnreadableFieldException;
import dev.organic.plasma.internal.index.IdentityKey;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.ShrinkingMap;

/**
 * The entries of a {@link Shelf} by the values of some fields, or with no fields by the
 * chemical's identity.
 */
final class KeyIndex {

	static final List<FieldPath> IDENTITY = List.of();

	private final List<FieldPath> paths;

	private final ShrinkingMap<Object, EntryChain> chains = new ShrinkingMap<>();

	/** The entries that are older than the index and not in it yet. */
	private volatile List<StoreEntry> backlog;

	KeyIndex(List<FieldPath> paths, List<StoreEntry> backlog) {
		this.paths = paths;
		this.backlog = backlog;
	}

	List<FieldPath> paths() {
		return paths;
	}

	boolean isFilled() {
		return backlog.isEmpty();
	}

	List<StoreEntry> backlog() {
		return backlog;
	}

	/**
	 * Reads a chemical's key, or null if it has none. This calls getters, so no lock may
	 * be held.
	 */
	@Nullable Object keyOf(Object chemical) {
		if (paths.isEmpty()) {
			return (chemical instanceof String) ? chemical : new IdentityKey(chemical);
		}
		try {
			return combine((path) -> ChemicalKeys.of(path.read(chemical, true)));
		}
		catch (UnreadableFieldException ex) {
			return null;
		}
	}

	/**
	 * Returns the key that a look-up asks for, or null if it leaves one of the fields
	 * free.
	 */
	@Nullable Object keyFor(List<IndexProbe.Equality> equalities) {
		return paths.isEmpty() ? null : combine((path) -> {
			for (int i = 0; i < equalities.size(); i++) {
				if (equalities.get(i).path().equals(path)) {
					return equalities.get(i).key();
				}
			}
			return null;
		});
	}

	private @Nullable Object combine(Function<FieldPath, @Nullable Object> part) {
		if (paths.size() == 1) {
			return part.apply(paths.get(0));
		}
		List<@Nullable Object> parts = paths.stream().map(part).toList();
		return parts.contains(null) ? null : parts;
	}

	@Nullable EntryChain get(Object key) {
		return chains.get(key);
	}

	EntryChain chain(Object key) {
		EntryChain chain = chains.get(key);
		if (chain == null) {
			chain = new EntryChain() {
				@Override
				void emptied() {
					chains.remove(key);
				}
			};
			chains.put(key, chain);
		}
		return chain;
	}

	/** Adds the backlog, whose keys are given. */
	void fill(List<@Nullable Object> keys) {
		List<StoreEntry> entries = backlog;
		for (int i = 0; i < entries.size(); i++) {
			Object key = keys.get(i);
			if (key != null && entries.get(i).isStored()) {
				chain(key).add(entries.get(i));
			}
		}
		backlog = List.of();
	}

}
