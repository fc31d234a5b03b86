package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.broker.BrokerFaults;

/**
 * Tells how far one consumer has come, and whether it gets anywhere. An empty poll says
 * neither, so now and then it notes where the partitions end, and waits to get there.
 */
final class ReadProgress {

	static final Duration PATIENCE = Duration.ofSeconds(5);

	private static final long IDLE = TimeUnit.SECONDS.toNanos(5);

	private static final long STUCK = TimeUnit.SECONDS.toNanos(10);

	/** A missing right shows only as an exception now and then. */
	private static final long QUIET = TimeUnit.SECONDS.toNanos(3);

	private final String topic;

	private @Nullable Map<TopicPartition, Long> ends;

	private long endsAt;

	private long movedAt = System.nanoTime();

	private long quietFrom = System.nanoTime();

	private volatile @Nullable Long readThrough;

	private volatile @Nullable String fault;

	ReadProgress(String topic) {
		this.topic = topic;
	}

	/**
	 * Follows a poll whose records have been handled.
	 * @param wanted whether to find out now how far it has come
	 */
	void polled(KafkaConsumer<byte[], byte[]> consumer, boolean gotRecords, boolean wanted) {
		long now = System.nanoTime();
		movedAt = gotRecords ? now : movedAt;
		if (ends == null && (wanted || now - movedAt > ((fault != null) ? QUIET / 3 : IDLE))) {
			ends = consumer.endOffsets(reading(consumer), PATIENCE);
			endsAt = now;
			movedAt = now;
		}
		Set<TopicPartition> reading = (ends != null) ? reading(consumer) : Set.of();
		boolean there = ends != null && ends.entrySet()
			.stream()
			.allMatch((end) -> !reading.contains(end.getKey())
					|| consumer.position(end.getKey(), PATIENCE) >= end.getValue());
		if (there) {
			ends = null;
			readThrough = endsAt;
		}
		if ((there || gotRecords) && now - quietFrom >= 0) {
			fault = null;
		}
		else if (ends != null && fault == null && now - movedAt > STUCK) {
			fault = "Reading " + topic + " gets none of the records that are there.";
		}
	}

	private static Set<TopicPartition> reading(KafkaConsumer<byte[], byte[]> consumer) {
		Set<TopicPartition> partitions = new HashSet<>(consumer.assignment());
		partitions.removeAll(consumer.paused());
		return partitions;
	}

	void failed(Throwable failure) {
		ends = null;
		quietFrom = System.nanoTime() + (BrokerFaults.isDenial(failure) ? QUIET : 0);
		fault = "Reading " + topic + " fails. " + BrokerFaults.describe(failure, AclOperation.READ, topic);
	}

	/**
	 * Whether it has read all that the topic had at a moment of {@link System#nanoTime}.
	 */
	boolean hasReadThrough(long moment) {
		Long through = readThrough;
		return through != null && through - moment >= 0;
	}

	@Nullable String fault() {
		return fault;
	}

}
