package dev.organic.autoconfigure;

import java.time.Duration;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.organic.delivery.internal.Backoff;

/**
 * The settings of DURABLE reactions.
 *
 * @param concurrency Number of rows that this instance runs at a time, each on a
 * connection of its own, as far as the pool leaves room. With 0 it only records them.
 * @param pollInterval How often to look for rows that no commit in this instance
 * announced, and for expired joins.
 * @param listen Whether this instance keeps a connection to PostgreSQL on which it hears
 * of other instances' rows at once.
 * @param synchronousCommit Whether each call's commit waits for PostgreSQL's disk, even
 * where losing it would only run the call again.
 * @param retry What happens after a failure, where a reaction's policy does not say.
 */
@ConfigurationProperties("organic.outbox")
record OutboxProperties(@DefaultValue("4") int concurrency, @DefaultValue("1s") Duration pollInterval,
		@DefaultValue("true") boolean listen, @DefaultValue("false") boolean synchronousCommit,
		@DefaultValue Retry retry) {

	OutboxProperties {
		if (concurrency != 0) {
			PropertyChecks.positive("organic.outbox.concurrency", concurrency);
		}
		PropertyChecks.positive("organic.outbox.poll-interval", pollInterval);
	}

	/**
	 * The back-off.
	 *
	 * @param maxAttempts Number of attempts, the first included, before a row becomes a
	 * dead letter.
	 * @param initialDelay Pause after the first failure. It doubles after each further
	 * one.
	 * @param maxDelay Longest pause between two attempts.
	 */
	record Retry(@DefaultValue("10") int maxAttempts, @DefaultValue("1s") Duration initialDelay,
			@DefaultValue("5m") Duration maxDelay) {

		Retry {
			PropertyChecks.positive("organic.outbox.retry.max-attempts", maxAttempts);
			PropertyChecks.positive("organic.outbox.retry.initial-delay", initialDelay);
			PropertyChecks.positive("organic.outbox.retry.max-delay", maxDelay);
		}

		Backoff backoff() {
			return new Backoff(maxAttempts, initialDelay, maxDelay);
		}

	}

}
