package dev.organic.synapse.internal.receive;

import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;

import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/**
 * Moves a consumer on that has no place in a partition. Kafka would do that itself by
 * {@code auto.offset.reset}, but would tell no one what it skipped.
 */
final class LostPlaces {

	private LostPlaces() {
	}

	/**
	 * For a reader that may read records again, and finds out in another way what it
	 * lacks.
	 */
	static void rewind(KafkaConsumer<byte[], byte[]> consumer, InvalidOffsetException lost) {
		consumer.seekToBeginning(lost.partitions());
	}

	/**
	 * Goes to where a new leader's log differs from what was read, or else to the oldest
	 * record. It waits for no broker.
	 * @param missed is told of each offset that is no longer there. A log that differs
	 * has lost records too, or is that of a topic which was created again.
	 */
	static void mend(KafkaConsumer<byte[], byte[]> consumer, InvalidOffsetException lost,
			ObjLongConsumer<TopicPartition> missed) {
		Map<TopicPartition, OffsetAndMetadata> diverging = (lost instanceof LogTruncationException truncation)
				? truncation.divergentOffsets() : Map.of();
		Map<TopicPartition, Long> gone = (lost instanceof OffsetOutOfRangeException range)
				? range.offsetOutOfRangePartitions() : Map.of();
		for (TopicPartition partition : lost.partitions()) {
			if (!consumer.assignment().contains(partition)) {
				continue;
			}
			OffsetAndMetadata fork = diverging.get(partition);
			if (fork != null) {
				consumer.seek(partition, fork.offset());
			}
			else {
				consumer.seekToBeginning(List.of(partition));
			}
			Long offset = gone.get(partition);
			if (offset != null) {
				missed.accept(partition, offset);
			}
		}
	}

}
