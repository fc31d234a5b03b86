package dev.organic.delivery.internal.wait;

/** Keeps the waits of one reaction. Each change follows the emitter's transaction. */
public interface ReactionWaits {

	/** Takes down the moment of the emit that is under way. */
	Emission emission();

	/**
	 * Starts a wait, or for a join adds a part.
	 * @param cancelling whether it also ends the earlier waits of its key. It does both
	 * or neither.
	 */
	void start(Object chemical, Emission emission, boolean cancelling);

	/** Ends the waits of a key that were emitted before a chemical. */
	void cancel(Object key, Object chemical, Emission emission);

	/** Whether stored chemicals from before a restart start their waits again. */
	boolean takesRestored();

	/** Whether there can be waits from before the reaction was subscribed here. */
	default boolean outlastTheReaction() {
		return false;
	}

	/** Called when the reaction has ended. */
	void close();

}
