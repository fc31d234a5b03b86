package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.StoppableThread;

/**
 * Reads a topic for this instance alone: with no group, and so with no offsets in the
 * broker and no rebalancing.
 */
public final class TopicFollower implements TopicReader {

	private static final Duration POLL = Duration.ofMillis(100);

	private final Map<TopicPartition, Long> next = new HashMap<>();

	/** By these a new consumer finds out that a new leader's log is another. */
	private final Map<TopicPartition, Optional<Integer>> epochs = new HashMap<>();

	private final long madeAt = System.nanoTime();

	private final ReadLag lag = new ReadLag();

	private final KafkaClients clients;

	private final BrokerWatch broker;

	private final DeadLetterOffice dead;

	private final RecordAttempts attempts;

	private final ReadProgress progress;

	private final String topic;

	private final long since;

	private final Listener listener;

	/** The latest moment through which someone wants to know that it has read. */
	private final AtomicLong wanted = new AtomicLong(madeAt);

	private volatile boolean caughtUp;

	/**
	 * Makes one that begins at a time in epoch milliseconds, so that it misses nothing
	 * while it connects, or with 0 at the topic's beginning.
	 */
	public TopicFollower(KafkaClients clients, BrokerWatch broker, DeadLetterOffice dead, String topic, long since,
			Listener listener) {
		this.clients = clients;
		this.broker = broker;
		this.dead = dead;
		this.attempts = new RecordAttempts(dead, clients.pollInterval());
		this.progress = new ReadProgress(topic);
		this.topic = topic;
		this.since = since;
		this.listener = listener;
	}

	@Override
	public @Nullable String fault() {
		String fault = (attempts.fault() != null) ? attempts.fault() : progress.fault();
		return (fault == null && broker.isUp()) ? broker.faultOf(topic) : fault;
	}

	@Override
	public long lagMillis() {
		return lag.millis(fault() != null);
	}

	public boolean isCaughtUp() {
		return caughtUp;
	}

	/**
	 * Whether it has read all that the topic had at a moment of {@link System#nanoTime}.
	 * If not, it finds out soon.
	 */
	public boolean hasReadThrough(long moment) {
		if (progress.hasReadThrough(moment)) {
			return true;
		}
		wanted.accumulateAndGet(moment, (one, other) -> (one - other > 0) ? one : other);
		return false;
	}

	@Override
	public StoppableThread start() {
		return new StoppableThread(topic, this::run).start();
	}

	private void run(StoppableThread self) {
		while (self.isOn()) {
			if (!broker.canUse(topic)) {
				self.pause(20);
				continue;
			}
			try {
				KafkaConsumer<byte[], byte[]> consumer = clients.loneConsumer();
				try {
					follow(consumer, self);
				}
				finally {
					consumer.close(CloseOptions.timeout(Duration.ZERO));
				}
			}
			catch (RuntimeException | Error ex) {
				progress.failed(ex);
			}
			self.pause(RecordAttempts.WAIT_MILLIS / 2);
		}
	}

	private void follow(KafkaConsumer<byte[], byte[]> consumer, StoppableThread self) {
		while (self.isOn()) {
			List<TopicPartition> partitions = TopicScan.partitionsOf(consumer, topic);
			if (partitions.isEmpty()) {
				epochs.clear();
				// At first, this broker may only not have heard of a new topic yet.
				Assert.state(next.isEmpty(), () -> "The topic " + topic + " is missing. Create it again.");
				return;
			}
			if (partitions.size() != consumer.assignment().size()) {
				assign(consumer, partitions);
			}
			try {
				if (!readSome(consumer, partitions, self)) {
					return;
				}
			}
			catch (InvalidOffsetException ex) {
				mend(consumer, ex);
				continue;
			}
			if (!flush(self) || (!caughtUp && progress.hasReadThrough(madeAt) && !catchUp(self))) {
				return;
			}
			if (caughtUp) {
				listener.polled();
			}
		}
	}

	private boolean readSome(KafkaConsumer<byte[], byte[]> consumer, List<TopicPartition> partitions,
			StoppableThread self) {
		boolean behind = !progress.hasReadThrough(wanted.get());
		ConsumerRecords<byte[], byte[]> records = consumer.poll(behind ? POLL.dividedBy(10) : POLL);
		if (records.isEmpty()) {
			lag.holdsNone();
		}
		if (fault() == null) {
			lag.isWell();
		}
		for (ConsumerRecord<byte[], byte[]> record : records) {
			lag.holds(record.timestamp());
			TopicPartition partition = new TopicPartition(topic, record.partition());
			arriveAt(partition, record.offset(), record.timestamp());
			if (!handle(record, listener::receive, self)) {
				return false;
			}
			next.put(partition, record.offset() + 1);
			epochs.put(partition, record.leaderEpoch());
		}
		partitions.forEach((partition) -> arriveAt(partition, consumer.position(partition, ReadProgress.PATIENCE),
				System.currentTimeMillis()));
		records.nextOffsets().forEach((partition, place) -> epochs.put(partition, place.leaderEpoch()));
		progress.polled(consumer, !records.isEmpty(), behind);
		return true;
	}

	/** A missed reply ends in its asker's timeout, and the store finds what it lacks. */
	private void mend(KafkaConsumer<byte[], byte[]> consumer, InvalidOffsetException lost) {
		if (topic.equals(clients.channel().name())) {
			LostPlaces.mend(consumer, lost, dead::reportMissed);
		}
		else {
			LostPlaces.rewind(consumer, lost);
		}
	}

	private void arriveAt(TopicPartition partition, long offset, long timestamp) {
		Long expected = next.put(partition, offset);
		if (expected != null && expected != offset) {
			epochs.remove(partition);
			listener.skipped(timestamp);
		}
	}

	private boolean catchUp(StoppableThread self) {
		caughtUp = listener.catchUp((record, work) -> handle(record, work, self)) && flush(self);
		return caughtUp;
	}

	private void assign(KafkaConsumer<byte[], byte[]> consumer, List<TopicPartition> partitions) {
		consumer.assign(partitions);
		if (since > 0 && !next.keySet().containsAll(partitions)) {
			Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, ReadProgress.PATIENCE);
			consumer
				.offsetsForTimes(
						partitions.stream().collect(Collectors.toMap((partition) -> partition, (partition) -> since)),
						ReadProgress.PATIENCE)
				.forEach((partition, first) -> next.putIfAbsent(partition,
						(first != null) ? first.offset() : ends.getOrDefault(partition, 0L)));
		}
		partitions.forEach((partition) -> consumer.seek(partition, new OffsetAndMetadata(
				next.computeIfAbsent(partition, (same) -> 0L), epochs.getOrDefault(partition, Optional.empty()), "")));
	}

	/** Tells whether the record is done with. */
	private boolean handle(ConsumerRecord<byte[], byte[]> record, Consumer<ConsumerRecord<byte[], byte[]>> work,
			StoppableThread self) {
		long pause = 0;
		while (self.pause(pause) && (!attempts.isBlocked() || flush(self))) {
			pause = attempts.attempt(record, work, self);
			if (pause == 0) {
				return true;
			}
		}
		return false;
	}

	private boolean flush(StoppableThread self) {
		while (!attempts.flush()) {
			if (!self.pause(RecordAttempts.WAIT_MILLIS)) {
				return false;
			}
		}
		return true;
	}

	/** Gets what a follower reads, on its thread. */
	public interface Listener {

		/** A failure is tried again, or makes a dead letter. */
		void receive(ConsumerRecord<byte[], byte[]> record);

		/** Records were gone before they were read, up to about this time. */
		default void skipped(long timestamp) {
		}

		/**
		 * It has read what the topic had when it began.
		 * @param attempts does further work on a record as {@link #receive} is done, and
		 * is false if the follower stops first
		 * @return false to be called again
		 */
		default boolean catchUp(
				BiPredicate<ConsumerRecord<byte[], byte[]>, Consumer<ConsumerRecord<byte[], byte[]>>> attempts) {
			return true;
		}

		/** Follows each poll from then on. */
		default void polled() {
		}

	}

}
