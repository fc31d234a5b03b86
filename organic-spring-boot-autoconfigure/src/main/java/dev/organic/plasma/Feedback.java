package dev.organic.plasma;

import org.jspecify.annotations.Nullable;

/**
 * How a reaction answers through a callback. The first call counts, from any thread;
 * later ones are ignored.
 */
public interface Feedback {

	/**
	 * Answers.
	 * @param value the answer, a {@link Halt}, or null for none
	 */
	void reply(@Nullable Object value);

	/**
	 * Reports a failure without halting the emit, which throws a
	 * {@link ReactionException} after its last reaction.
	 * @param error what went wrong
	 */
	void fail(Throwable error);

}
