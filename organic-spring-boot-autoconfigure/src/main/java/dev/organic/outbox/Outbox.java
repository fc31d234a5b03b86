package dev.organic.outbox;

import java.time.Instant;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;

/**
 * The calls of {@link Delivery#DURABLE} reactions that are recorded and not yet done,
 * across all instances.
 */
public interface Outbox {

	/**
	 * Counts the rows. This reads the whole table.
	 * @return the counts
	 */
	Counts counts();

	/**
	 * Lists rows, oldest first.
	 * @param offset how many to skip
	 * @param limit how many to return, at most 1,000
	 * @return the rows
	 */
	List<Entry> list(int offset, int limit);

	/** As {@link #list(int, int)}, for the dead letters only. */
	List<Entry> deadLetters(int offset, int limit);

	/**
	 * Counts the calls that wait for their time. They are no rows of the outbox until
	 * they are due, and no other method here sees them. This reads them all.
	 * @return the number
	 */
	default long scheduled() {
		return 0;
	}

	/**
	 * Lists the calls that wait for their time, the soonest first. A debounce that has
	 * only just been emitted comes before all others.
	 * @param offset how many to skip
	 * @param limit how many to return, at most 1,000
	 * @return the calls
	 */
	default List<ScheduledCall> scheduled(int offset, int limit) {
		return List.of();
	}

	/**
	 * Makes a row due now, with all its attempts before it again.
	 * @param id the row
	 * @return false if there is no such row, or it is running
	 */
	boolean retry(long id);

	/**
	 * Deletes a row without running it, which lets the later rows of its key go on.
	 * @param id the row
	 * @return false if there is no such row, or it is running
	 */
	boolean discard(long id);

	/** Why a row is still there. */
	enum State {

		/** It is due, running, or between two attempts. */
		PENDING,

		/** An earlier row of its key has failed. */
		WAITING,

		/** It has used all its attempts. */
		DEAD,

		/** This instance has no reaction with its id. */
		ORPHANED

	}

	/**
	 * The number of rows.
	 *
	 * @param pending all that are not dead
	 * @param dead the dead letters
	 * @param waiting the pending ones behind a failed row of their key
	 * @param orphaned the pending ones whose reaction this instance lacks
	 */
	record Counts(long pending, long dead, long waiting, long orphaned) {
	}

	/**
	 * One row.
	 *
	 * @param id its number, which rises in the order of the commits
	 * @param reaction the reaction's id
	 * @param key its key as text, if the reaction has one
	 * @param chemical what was emitted; it has no fields if its payload cannot be read
	 * @param state why it is still there
	 * @param attempts how often it has failed
	 * @param createdAt when it was emitted, or after a wait when it fell due
	 * @param error the last failure, with its stack trace
	 */
	record Entry(long id, String reaction, @Nullable String key, Chemical chemical, State state, int attempts,
			Instant createdAt, @Nullable String error) {
	}

	/**
	 * One call that waits for its time.
	 *
	 * @param reaction the reaction's id
	 * @param key its key as text, if the reaction has one
	 * @param chemical what was emitted, or of a join the last part
	 * @param createdAt when it was emitted
	 * @param dueAt when it is to run, by the database's clock
	 */
	record ScheduledCall(String reaction, @Nullable String key, Chemical chemical, Instant createdAt, Instant dueAt) {

	}

}
