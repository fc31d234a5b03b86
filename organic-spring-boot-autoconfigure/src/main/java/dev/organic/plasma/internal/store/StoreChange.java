package dev.organic.plasma.internal.store;

import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * One call's effect on the chemicals that a {@link StoreListener} covers.
 *
 * @param overrides what the added chemical replaces: null for nothing, an empty list for
 * its whole type, else the key's path and value
 * @param undo takes the change back in memory
 */
public record StoreChange(@Nullable StoreEntry added, @Nullable List<Object> overrides, List<StoreEntry> removed,
		Runnable undo) {
	/**
	 * Takes the change back but for {@link #removed}, for a listener that knows better
	 * what belongs in their place by now. A later {@link #undo} then does nothing.
	 */
	public void undoButForRemovals() {
		removed.forEach((entry) -> entry.undoneTo = List.of());
		undo.run();
	}

}
