package dev.organic.reaction.internal;

import java.time.Duration;
import java.util.function.Predicate;

/**
 * Remembers which events from other cells have had their effect. An application with a
 * database has one.
 */
public interface Inbox {

	/** Makes sure that its table is there, or stops start-up. */
	void require(String user);

	/**
	 * Runs work in a new transaction that also records the event.
	 * @param work gets what was known of the event, and tells whether deferred reactions
	 * are still to run
	 */
	void receive(String event, Duration remember, Predicate<State> work);

	/** Records that the deferred reactions have run too. */
	void finish(String event);

	void forgetExpired();

	/**
	 * Whether a failure says that the database cannot be reached, rather than anything
	 * about the work.
	 */
	boolean isOutage(Throwable failure);

	/** What is known of an event. */
	enum State {

		NEW, DEFERRED_UNFINISHED, DONE

	}

}
