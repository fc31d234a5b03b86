package dev.organic.outbox.internal;

import java.time.Duration;

/** The settings under {@code organic.outbox}, and the limit on open joins. */
public record OutboxSettings(int concurrency, Duration pollInterval, int maxAttempts, Duration initialDelay,
		Duration maxDelay, int maxOpenJoins) {

	/** Returns the pause after a number of failures. It doubles each time. */
	long delayMillis(int failures) {
		return (long) Math.min(initialDelay.toMillis() * Math.pow(2, Math.min(failures - 1, 62)),
				(double) maxDelay.toMillis());
	}

}
