package dev.organic.synapse.internal.receive;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.backoff.BackOff;
import org.springframework.util.backoff.ExponentialBackOff;
import org.springframework.util.backoff.FixedBackOff;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Decides how often a record is tried, and puts one that is given up on the dead-letter
 * topic.
 */
public record DeadLetters(Channel channel, KafkaClients clients) {

	private static final Log logger = LogFactory.getLog(KafkaSynapse.class);

	/**
	 * The pauses before the further attempts. An outage is no fault of the record, so it
	 * is waited out.
	 */
	BackOff backOff(Throwable failure) {
		if (failure instanceof PostponedException) {
			return new FixedBackOff(1000, FixedBackOff.UNLIMITED_ATTEMPTS);
		}
		ExponentialBackOff doubling = new ExponentialBackOff(200, 2);
		doubling.setMaxInterval(10_000);
		doubling.setMaxAttempts((failure instanceof EventDelivery.RetryableFailure) ? channel.attempts() - 1 : 0);
		return doubling;
	}

	/**
	 * Returns once the broker has it. A record too large to go there is named by its
	 * place.
	 */
	void bury(ConsumerRecord<byte[], byte[]> record, Throwable failure) {
		String origin = record.topic() + "-" + record.partition() + "@" + record.offset();
		String reason = Notation
			.oneLine(Outline.shorten(Objects.requireNonNullElse(failure.getMessage(), failure.toString())));
		try {
			try {
				send(new ProducerRecord<>(channel.deadTopic(), null, record.key(), record.value(),
						List.of(record.headers().toArray())), origin, reason);
			}
			catch (ExecutionException ex) {
				if (!(NestedExceptionUtils.getMostSpecificCause(ex) instanceof RecordTooLargeException)) {
					throw ex;
				}
				send(new ProducerRecord<>(channel.deadTopic(), new byte[0]), origin,
						reason + " It is too large to be copied here.");
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			throw new PostponedException(ex);
		}
		catch (ExecutionException | TimeoutException ex) {
			throw new PostponedException(ex);
		}
		Runnable log = () -> logger.error("The record " + origin + " is on " + channel.deadTopic() + ": " + reason,
				(failure instanceof UnreadableRecordException) ? null : failure.getCause());
		if (failure instanceof EventDelivery.CallFailure call) {
			call.mdc.run(log);
		}
		else {
			log.run();
		}
	}

	private void send(ProducerRecord<byte[], byte[]> letter, String origin, String reason)
			throws InterruptedException, ExecutionException, TimeoutException {
		Map.of("organic_dead_reason", reason, "organic_dead_cell", channel.cell(), "organic_dead_origin", origin)
			.forEach((name, value) -> letter.headers().remove(name).add(name, WireFormat.bytes(value)));
		clients.send(letter).get(15, TimeUnit.SECONDS);
	}

}
