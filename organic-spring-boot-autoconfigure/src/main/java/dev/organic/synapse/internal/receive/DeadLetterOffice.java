package dev.organic.synapse.internal.receive;

import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

import dev.organic.chemical.Chemical;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.synapse.internal.broker.SynapseLog;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;

/**
 * What all of a synapse's readers share for the records that they give up.
 *
 * @param producer writes the dead-letter topic
 * @param count is raised for each dead letter
 */
public record DeadLetterOffice(Channel channel, TopicProducer producer, EventDelivery delivery, Announcer announcer,
		LongAdder count) {

	/** Tells of a dead letter that the broker has: by the log, the meter and a notice. */
	void report(ConsumerRecord<byte[], byte[]> record, Throwable failure, String id, String reason) {
		count.increment();
		String origin = DeadLetter.placeOf(record);
		String line = "The record " + origin + " is on " + channel.deadTopic() + ", as the dead letter " + id + ": "
				+ reason;
		String reaction = delivery.info().id();
		if (failure instanceof FailedEvent failed) {
			failed.mdc.run(() -> {
				SynapseLog.get().error(line, failed.getCause());
				if (!failed.deferred) {
					FailureNotices.announce(announcer, reaction, failed.chemical,
							Objects.requireNonNull(failed.getCause()));
				}
			});
			return;
		}
		SynapseLog.get().error(line, (failure instanceof UnreadableRecordException) ? null : failure);
		delivery.info().failed(failure);
		FailureNotices.announce(announcer, reaction, Chemical.of("synapse/unreadable").with("origin", origin), failure);
	}

	/** Tells of events that may have been deleted before the cell read them. */
	void reportMissed(TopicPartition partition, long offset) {
		delivery.info().failed(null);
		FailureNotices.report(announcer, delivery.info().id(),
				Chemical.of("synapse/missed").with("origin", partition + "@" + offset),
				new IllegalStateException(
						"%s no longer has the offset %d, which the cell %s was to read next, so events may have been missed. It goes on with what is left. Keep retention.ms above the longest time that a cell is away or behind, and unclean leader election off."
							.formatted(partition, offset, channel.cell())));
	}

}
