package dev.organic.outbox.internal;

import org.jspecify.annotations.Nullable;

/**
 * A row that was seen to be due, without its chemical.
 *
 * @param key as it is spelled for people
 * @param bytes about the size of its payload
 */
record WaitingRow(long id, String reaction, @Nullable String key, long bytes, History history) {

	boolean mayShareATransaction() {
		return history == History.FRESH || history == History.UNKNOWN;
	}

	WaitingRow with(History changed) {
		return new WaitingRow(id, reaction, key, bytes, changed);
	}

	/** What is known of its earlier runs. */
	enum History {

		FRESH,

		/**
		 * Nothing is recorded, but it is older than this instance, and a rollback leaves
		 * no trace.
		 */
		UNKNOWN,

		/** Its one trace or note of a run is this instance's own. */
		OWN,

		/** It has failed, has lost a run, or is running. */
		TROUBLED

	}

}
