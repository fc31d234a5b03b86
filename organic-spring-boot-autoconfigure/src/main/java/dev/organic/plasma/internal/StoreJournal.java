package dev.organic.plasma.internal;

import java.time.Instant;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * Keeps some of the stored chemicals beyond the process's life. It is never called under
 * a lock.
 */
public interface StoreJournal {

	/** Hands over what was kept, oldest first. */
	void restore(Restorer restorer);

	/** Whether a chemical is one of those kept. */
	boolean covers(Object chemical);

	/**
	 * Records a change that the store has made. If this throws, the store undoes the
	 * change.
	 */
	void record(Change change);

	/** Takes one restored chemical. */
	@FunctionalInterface
	interface Restorer {

		void restore(Object chemical, long sequence, Instant storedAt, @Nullable Instant expiresAt);

	}

	/**
	 * One call's effect on the chemicals that are kept.
	 *
	 * @param overrides what the added chemical replaces: null for nothing, an empty list
	 * for its whole type, else the key's path and value
	 * @param undo takes the change back in memory
	 */
	record Change(@Nullable StoredChemical added, @Nullable List<Object> overrides,
			List<? extends StoredChemical> removed, Runnable undo) {
	}

}
