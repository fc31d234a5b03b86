package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.backoff.BackOffExecution;

import dev.organic.delivery.internal.PostponedException;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.StoppableThread;

/**
 * Reads a topic for this instance alone: with no group, and so with no offsets in the
 * broker and no rebalancing.
 */
public final class TopicFollower {

	private static final Duration PATIENCE = Duration.ofSeconds(3);

	private static final Log logger = LogFactory.getLog(KafkaSynapse.class);

	private final Map<TopicPartition, Long> next = new HashMap<>();

	private final KafkaClients clients;

	private final DeadLetters dead;

	private final String topic;

	private final long since;

	private final Consumer<ConsumerRecord<byte[], byte[]>> reader;

	private @Nullable Map<TopicPartition, Long> endsAtStart;

	private @Nullable StoppableThread thread;

	private final Runnable atEnd;

	private volatile @Nullable String stalled;

	private volatile boolean caughtUp;

	/**
	 * Makes one that begins at a time in epoch milliseconds, so that it misses nothing
	 * while it connects.
	 */
	public TopicFollower(KafkaClients clients, DeadLetters dead, String topic, long since,
			Consumer<ConsumerRecord<byte[], byte[]>> reader, Runnable atEnd) {
		this.clients = clients;
		this.dead = dead;
		this.topic = topic;
		this.since = since;
		this.reader = reader;
		this.atEnd = atEnd;
	}

	/** Why it cannot go on, if it cannot. */
	public @Nullable String stalled() {
		return stalled;
	}

	public boolean isCaughtUp() {
		return caughtUp;
	}

	public void start() {
		if (thread == null) {
			thread = new StoppableThread(topic, this::run);
			thread.start();
		}
	}

	public void signal() {
		Optional.ofNullable(thread).ifPresent(StoppableThread::signal);
	}

	public void stop() {
		Optional.ofNullable(thread).ifPresent((running) -> running.stop(10_000));
		thread = null;
	}

	private void run(StoppableThread self) {
		do {
			try (org.apache.kafka.clients.consumer.Consumer<byte[], byte[]> consumer = clients.loneConsumer()) {
				follow(consumer, self);
			}
			catch (RuntimeException | Error ex) {
				if (!(ex instanceof RetriableException) && self.isOn()) {
					logger.warn("Cannot read " + topic + ", and will try again: " + ex);
				}
			}
		}
		while (self.pause(1000));
	}

	private void follow(org.apache.kafka.clients.consumer.Consumer<byte[], byte[]> consumer, StoppableThread self) {
		while (self.isOn()) {
			List<TopicPartition> partitions = consumer.partitionsFor(topic, PATIENCE)
				.stream()
				.map((info) -> new TopicPartition(topic, info.partition()))
				.toList();
			if (partitions.isEmpty()) {
				return;
			}
			if (partitions.size() != consumer.assignment().size()) {
				assign(consumer, partitions);
			}
			for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
				if (!handle(record, self)) {
					return;
				}
				next.put(new TopicPartition(topic, record.partition()), record.offset() + 1);
			}
			if (!caughtUp && Objects.requireNonNull(endsAtStart)
				.entrySet()
				.stream()
				.allMatch((end) -> consumer.position(end.getKey(), PATIENCE) >= end.getValue())) {
				atEnd.run();
				caughtUp = true;
			}
		}
	}

	private void assign(org.apache.kafka.clients.consumer.Consumer<byte[], byte[]> consumer,
			List<TopicPartition> partitions) {
		consumer.assign(partitions);
		Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
		endsAtStart = Objects.requireNonNullElse(endsAtStart, ends);
		consumer.offsetsForTimes(
				partitions.stream().collect(Collectors.toMap((partition) -> partition, (partition) -> since)), PATIENCE)
			.forEach((partition, first) -> next.putIfAbsent(partition,
					(first != null) ? first.offset() : ends.getOrDefault(partition, 0L)));
		partitions.forEach((partition) -> consumer.seek(partition, next.getOrDefault(partition, 0L)));
	}

	/** Tells whether the record is done with. */
	private boolean handle(ConsumerRecord<byte[], byte[]> record, StoppableThread self) {
		Map<Class<?>, BackOffExecution> attempts = new HashMap<>(0);
		long pause = 0;
		while (self.pause(pause)) {
			try {
				reader.accept(record);
				stalled = null;
				return true;
			}
			catch (RuntimeException ex) {
				stalled = (ex instanceof PostponedException)
						? "Reading " + topic + " waits: " + NestedExceptionUtils.getMostSpecificCause(ex) : null;
				pause = attempts.computeIfAbsent(ex.getClass(), (kind) -> dead.backOff(ex).start()).nextBackOff();
				if (pause == BackOffExecution.STOP) {
					dead.bury(record, ex);
					return true;
				}
			}
		}
		return false;
	}

}
