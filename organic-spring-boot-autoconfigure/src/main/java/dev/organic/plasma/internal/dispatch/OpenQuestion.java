package dev.organic.plasma.internal.dispatch;

import java.time.Instant;

import dev.organic.plasma.Outcome;

/**
 * An {@code ask} or {@code askAll}, as a tap sees it that takes the chemical to other
 * cells.
 */
public interface OpenQuestion {

	String correlationId();

	Instant deadline();

	/**
	 * Keeps it open for any number of replies from elsewhere, until its timeout.
	 * @param closed runs when it takes no more
	 */
	void awaitOthers(Runnable closed);

	void replyFromElsewhere(Outcome outcome);

}
