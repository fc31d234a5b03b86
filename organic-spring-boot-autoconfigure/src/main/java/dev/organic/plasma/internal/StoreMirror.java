package dev.organic.plasma.internal;

import java.time.Instant;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

/**
 * Keeps some of the stored chemicals the same as in other processes. It is never called
 * under a lock.
 */
public interface StoreMirror {

	boolean covers(Object chemical);

	/**
	 * Hears of a change that this process has made. If this throws, the store undoes the
	 * change.
	 */
	void record(StoreJournal.Change change);

	/** The store, as the mirror changes it. These changes are not reported back. */
	interface Local {

		/**
		 * Removes one chemical and stores another in one step, without emitting it.
		 * Returns the one stored.
		 */
		@Nullable StoredChemical replace(@Nullable StoredChemical old, @Nullable Object chemical, @Nullable Instant expiresAt,
				Actor sender);

		/** Emits what {@link #replace} has stored, to some of the reactions. */
		void deliver(StoredChemical stored, Predicate<ReactionInfo> audience);

	}

}
