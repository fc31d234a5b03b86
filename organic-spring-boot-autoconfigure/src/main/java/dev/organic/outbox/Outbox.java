package dev.organic.outbox;

import java.time.Duration;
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
	 * Tells how each reaction stands: those of this instance, and any other that has rows
	 * or is paused. This reads the whole table.
	 * @return them, by their ids
	 */
	default List<Backlog> reactions() {
		return List.of();
	}

	/**
	 * Counts the dead letters by their reaction and the class of their error. This reads
	 * the whole table.
	 * @return the 1,000 largest groups, the largest first
	 */
	default List<ErrorGroup> errors() {
		return List.of();
	}

	/**
	 * Lists rows, oldest first.
	 * @param offset how many to skip
	 * @param limit how many to return, at most 1,000
	 * @return the rows
	 */
	List<Entry> list(int offset, int limit);

	/** As {@link #list(int, int)}, for the rows of one reaction. */
	default List<Entry> list(String reaction, int offset, int limit) {
		throw new UnsupportedOperationException("This Outbox does not list by reaction.");
	}

	/** As {@link #list(int, int)}, for the dead letters only. */
	List<Entry> deadLetters(int offset, int limit);

	/**
	 * As {@link #list(int, int)}, for the dead letters of one reaction.
	 * @param errorClass the full name of their error's class, or null for any
	 */
	default List<Entry> deadLetters(String reaction, @Nullable String errorClass, int offset, int limit) {
		throw new UnsupportedOperationException("This Outbox does not list by reaction.");
	}

	/**
	 * As {@link #list(int, int)}, for the later rows of one row's key, which cannot run
	 * before it. In a shared lane they may be of other reactions.
	 */
	default List<Entry> behind(long id, int offset, int limit) {
		throw new UnsupportedOperationException("This Outbox does not list by key.");
	}

	/**
	 * Counts the calls that wait for their time. They are no rows of the outbox until
	 * they are due. This reads them all.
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

	/** As {@link #scheduled(int, int)}, for the calls of one reaction. */
	default List<ScheduledCall> scheduled(String reaction, int offset, int limit) {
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

	/** As {@link #discard}, and false too if someone has retried the row meanwhile. */
	default boolean discardDeadLetter(long id) {
		throw new UnsupportedOperationException("This Outbox does not tell whether a row that it discards is dead.");
	}

	/** As {@link #retryAll(String, String)}, whatever their errors. */
	default long retryAll(String reaction) {
		return retryAll(reaction, null);
	}

	/**
	 * Retries a reaction's dead letters, each once. Every key keeps its order. It commits
	 * a few hundred rows at a time, outside the caller's transaction, so after a failure
	 * it can be called again for the rest.
	 * @param reaction the reaction's id
	 * @param errorClass the full name of their error's class, or null for any
	 * @return how many it has made due
	 */
	default long retryAll(String reaction, @Nullable String errorClass) {
		throw new UnsupportedOperationException("This Outbox does not retry in bulk.");
	}

	/** As {@link #discardAll(String, String)}, whatever their errors. */
	default long discardAll(String reaction) {
		return discardAll(reaction, null);
	}

	/**
	 * As {@link #retryAll(String, String)}, but deletes them. The rows that waited behind
	 * them go on, and are kept even if they fail meanwhile.
	 * @return how many it has deleted
	 */
	default long discardAll(String reaction, @Nullable String errorClass) {
		throw new UnsupportedOperationException("This Outbox does not discard in bulk.");
	}

	/**
	 * Keeps a reaction from running, on all instances and across restarts, while its rows
	 * collect. Once this has returned, no worker takes up another of its calls.
	 * @param reaction the reaction's id
	 * @return false if it was paused already
	 * @throws IllegalArgumentException if {@link #reactions} has none of that id
	 * @throws IllegalStateException if the database lacks the table for it
	 */
	default boolean pause(String reaction) {
		throw new UnsupportedOperationException("This Outbox does not pause.");
	}

	/**
	 * Lets a paused reaction run again, each key from its oldest row.
	 * @param reaction the reaction's id
	 * @return false if it was not paused
	 */
	default boolean resume(String reaction) {
		throw new UnsupportedOperationException("This Outbox does not pause.");
	}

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
	 * How one reaction stands.
	 *
	 * @param id the reaction's id
	 * @param counts its rows
	 * @param retrying the pending ones that have failed before
	 * @param scheduled its calls that wait for their time. With 100,000 or more in the
	 * application, this may be up to 100 times as old as counting them takes.
	 * @param lag the age of its oldest call that is due, or zero. One that is running or
	 * is held back counts; a dead letter, or one between two attempts, does not.
	 * @param paused whether it is paused
	 */
	record Backlog(String id, Counts counts, long retrying, long scheduled, Duration lag, boolean paused) {
	}

	/**
	 * The dead letters of one reaction whose last errors are of one class.
	 *
	 * @param reaction the reaction's id
	 * @param errorClass the full name of the class that was thrown
	 * @param dead their number
	 */
	record ErrorGroup(String reaction, String errorClass, long dead) {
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
