package dev.organic.autoconfigure;

import java.time.Duration;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of ASYNC reactions.
 *
 * @param queueCapacity Number of calls that may wait for their commit, their turn or a
 * retry.
 * @param emitTimeout How long an emitter waits for room in a full queue before it fails.
 * @param concurrency Number of calls that are handed to the task executor at a time.
 * @param maxWaits Number of calls that may wait in memory for their time, of all
 * reactions and genes.
 */
@ConfigurationProperties("organic.async")
record AsyncProperties(@DefaultValue("10000") int queueCapacity, @DefaultValue("5s") Duration emitTimeout,
		@DefaultValue("256") int concurrency, @DefaultValue("100000") int maxWaits) {

	AsyncProperties {
		PropertyChecks.positive("organic.async.queue-capacity", queueCapacity);
		PropertyChecks.positive("organic.async.emit-timeout", emitTimeout);
		PropertyChecks.positive("organic.async.concurrency", concurrency);
		PropertyChecks.positive("organic.async.max-waits", maxWaits);
	}

}
