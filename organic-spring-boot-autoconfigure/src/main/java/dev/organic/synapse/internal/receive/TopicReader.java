package dev.organic.synapse.internal.receive;

import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.broker.StoppableThread;

/** Reads a topic on a thread of its own. */
public interface TopicReader {

	/**
	 * It may be started again once that thread has ended, and then goes on where it was.
	 */
	StoppableThread start();

	/** Why it does not get on, if it does not. */
	@Nullable String fault();

	/** The age of the oldest record that it has yet to handle. */
	long lagMillis();

}
