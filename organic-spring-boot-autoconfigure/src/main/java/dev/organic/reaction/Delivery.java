package dev.organic.reaction;

/**
 * When and where a {@link Reaction} runs. With any but {@link #INLINE} it adds no answer
 * to the emit, and its failure does not reach the emitter: that is logged, and emitted as
 * {@code plasma/reactionFailed}.
 */
public enum Delivery {

	/** In the emit, and in the emitter's transaction. */
	INLINE,

	/**
	 * On the emitter's thread after its commit, in a new transaction. Never after a
	 * rollback; at once where there is no transaction.
	 */
	AFTER_COMMIT,

	/**
	 * As {@link #AFTER_COMMIT}, but on the application's task executor and in no
	 * transaction.
	 */
	ASYNC,

	/**
	 * Recorded in the emitter's transaction, then run at least once, in the transaction
	 * that removes the record. It has no security context.
	 */
	DURABLE

}
