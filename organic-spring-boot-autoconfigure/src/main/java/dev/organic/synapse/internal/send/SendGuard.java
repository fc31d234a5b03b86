package dev.organic.synapse.internal.send;

import dev.organic.synapse.internal.wire.WireEvent;

/** Has a say in the sending of one topic's events, and hears what became of them. */
public interface SendGuard {

	/** Lets everything go. */
	SendGuard NONE = (event, tried) -> Verdict.SEND;

	/**
	 * Decides on an event. It may be asked any number of times.
	 * @param tried whether it may have reached the broker before
	 */
	Verdict judge(WireEvent event, boolean tried);

	/** Its transaction has committed. */
	default void committed(WireEvent event) {
	}

	default void acknowledged(WireEvent event, long offset) {
	}

	/** It was rolled back, or will not be sent for another reason. */
	default void abandoned(WireEvent event) {
	}

	/** What to do with an event. */
	enum Verdict {

		SEND,

		/** Ask again later. */
		WAIT,

		/** The topic has it already, or something later. */
		OBSOLETE,

		/** It may undo a later change, so it is reported and not sent. */
		DOUBTFUL

	}

}
