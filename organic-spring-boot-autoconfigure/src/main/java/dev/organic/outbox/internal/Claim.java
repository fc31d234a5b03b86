package dev.organic.outbox.internal;

import java.util.List;

/**
 * The rows that a transaction has claimed. The defaults serve where only the library can
 * end that transaction.
 */
interface Claim {

	/** Those of one lane are in their order. */
	List<OutboxRow> rows();

	/** Comes just before a row's call. */
	default void begin(OutboxRow row) {
	}

	/**
	 * Whether the call that has just returned has left the transaction to a further one.
	 */
	default boolean lasts() {
		return true;
	}

	/** Comes after the last call, and throws if one has rolled the transaction back. */
	default void end() {
	}

	/** Makes a lazy commit an ordinary one again. */
	default void awaitDisk() {
	}

	/**
	 * Tells, after a rollback and only once, that the last call had committed before it
	 * failed.
	 */
	default boolean wasCommittedEarly() {
		return false;
	}

}
