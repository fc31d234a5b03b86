package dev.organic.outbox.internal;

import java.time.Duration;

import dev.organic.delivery.internal.Backoff;

/** The settings under {@code organic.outbox}, and the limit on open joins. */
public record OutboxSettings(int concurrency, Duration pollInterval, boolean listen, boolean synchronousCommit,
		Backoff backoff, int maxOpenJoins) {
}
