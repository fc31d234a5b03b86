package dev.organic.plasma.internal.store;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

/**
 * The listener that keeps chemicals across a restart. It gets only those that no other
 * listener covers.
 */
public interface StoreJournal extends StoreListener {

	/** Whether it may keep chemicals of a type. */
	boolean mayCover(String type);

	/**
	 * Proposes an id for the next row, by a clock that all instances share. The store
	 * raises it above those that it has given before.
	 */
	long proposeId();

	/** Hands over what was kept, oldest first. */
	void restore(Restorer restorer);

	/** Takes one restored chemical. */
	@FunctionalInterface
	interface Restorer {

		void restore(Object chemical, long id, Instant storedAt, @Nullable Instant expiresAt);

	}

}
