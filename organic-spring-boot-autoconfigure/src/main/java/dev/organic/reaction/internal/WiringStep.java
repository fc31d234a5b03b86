package dev.organic.reaction.internal;

/**
 * A bean that adds to the wiring. It runs when the reaction methods are subscribed,
 * before any early chemical is delivered.
 */
public interface WiringStep {

	void wire();

	/** Runs when every step has wired. */
	default void check() {
	}

	/** Runs when the early chemicals have been delivered. */
	default void opened() {
	}

}
