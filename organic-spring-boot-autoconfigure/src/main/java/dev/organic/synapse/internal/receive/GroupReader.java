package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.broker.BrokerFaults;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.StoppableThread;
import dev.organic.synapse.internal.broker.SynapseLog;

/**
 * One thread that reads the channel's events as a member of the cell's group.
 * <p>
 * The records of a poll are kept by partition. A partition is paused while it has some,
 * so the thread can go on polling: a record that waits for its next attempt holds up no
 * other partition, and slow reactions do not cost the membership.
 */
public final class GroupReader implements TopicReader {

	private static final Duration POLL = Duration.ofMillis(100);

	/** The longest that it works without polling and committing, but for one record. */
	private static final long SHIFT = TimeUnit.MILLISECONDS.toNanos(200);

	private static final long JOINING = TimeUnit.SECONDS.toNanos(15);

	private static final Duration CLOSING = Duration.ofSeconds(2);

	private final Map<TopicPartition, Backlog> backlogs = new LinkedHashMap<>();

	/** What has been handled, and is not known to be committed. */
	private final Map<TopicPartition, OffsetAndMetadata> handled = new HashMap<>();

	/** Those that have a new place, which is not yet known. */
	private final Set<TopicPartition> moved = new HashSet<>();

	private final ReadLag lag = new ReadLag();

	private final KafkaClients clients;

	private final DeadLetterOffice dead;

	private final RecordAttempts attempts;

	private final ReadProgress progress;

	private final BooleanSupplier mayBegin;

	private final Consumer<ConsumerRecord<byte[], byte[]>> listener;

	/** Since when it has been waiting for partitions, if it is. */
	private volatile @Nullable Long joiningSince;

	private long committedAt = System.nanoTime();

	private boolean committing;

	public GroupReader(KafkaClients clients, DeadLetterOffice dead, BooleanSupplier mayBegin,
			Consumer<ConsumerRecord<byte[], byte[]>> listener) {
		this.clients = clients;
		this.dead = dead;
		this.attempts = new RecordAttempts(dead, clients.pollInterval());
		this.progress = new ReadProgress(clients.channel().name());
		this.mayBegin = mayBegin;
		this.listener = listener;
	}

	@Override
	public StoppableThread start() {
		return new StoppableThread(clients.channel().group(), this::run).start();
	}

	@Override
	public @Nullable String fault() {
		Long since = joiningSince;
		String fault = (attempts.fault() != null) ? attempts.fault() : progress.fault();
		return (fault == null && since != null && System.nanoTime() - since > JOINING)
				? "It has not joined the group " + clients.channel().group() + "." : fault;
	}

	@Override
	public long lagMillis() {
		return lag.millis(fault() != null);
	}

	private void run(StoppableThread self) {
		while (!mayBegin.getAsBoolean()) {
			if (!self.pause(20)) {
				return;
			}
		}
		do {
			try {
				KafkaConsumer<byte[], byte[]> consumer = clients.groupMember();
				try {
					read(consumer, self);
				}
				finally {
					leave(consumer);
				}
			}
			catch (RuntimeException | Error ex) {
				progress.failed(ex);
			}
		}
		while (self.pause(RecordAttempts.WAIT_MILLIS));
		joiningSince = null;
	}

	private void read(KafkaConsumer<byte[], byte[]> consumer, StoppableThread self) {
		joiningSince = System.nanoTime();
		committing = false;
		consumer.subscribe(List.of(clients.channel().name()), new Membership(consumer));
		while (self.isOn()) {
			try {
				boolean busy = !attempts.isBlocked() && backlogs.values().stream().anyMatch(Backlog::isDue);
				ConsumerRecords<byte[], byte[]> records = consumer.poll(busy ? Duration.ZERO : POLL);
				records.partitions()
					.forEach((partition) -> backlogs.computeIfAbsent(partition, (same) -> new Backlog()).records
						.addAll(records.records(partition)));
				moved.removeIf((partition) -> notePlace(consumer, partition));
				noteLag(consumer);
				work(self);
				Set<TopicPartition> done = new HashSet<>(consumer.paused());
				done.removeAll(backlogs.keySet());
				consumer.resume(done);
				consumer.pause(backlogs.keySet());
				if (attempts.flush()) {
					commitSoon(consumer);
				}
				else {
					self.pause(RecordAttempts.WAIT_MILLIS);
				}
				progress.polled(consumer, !records.isEmpty(), false);
			}
			catch (InvalidOffsetException ex) {
				LostPlaces.mend(consumer, ex, dead::reportMissed);
				ex.partitions().stream().filter(consumer.assignment()::contains).forEach(moved::add);
			}
			catch (AuthorizationException | RetriableException ex) {
				// Leaving the group would mend neither, and would disturb its other
				// members.
				progress.failed(ex);
				self.pause(RecordAttempts.WAIT_MILLIS);
			}
		}
	}

	/**
	 * A new place is committed even if no record follows. So a loss is reported once, and
	 * one in a partition that has had no record yet is seen too.
	 */
	private boolean notePlace(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition) {
		Backlog backlog = backlogs.get(partition);
		ConsumerRecord<byte[], byte[]> first = (backlog != null) ? backlog.records.peek() : null;
		try {
			handled.put(partition, (first != null) ? new OffsetAndMetadata(first.offset(), first.leaderEpoch(), "")
					: new OffsetAndMetadata(consumer.position(partition, Duration.ZERO)));
			return true;
		}
		catch (TimeoutException ex) {
			return false;
		}
	}

	/** Between two fetches of a backlog it holds nothing, and is late all the same. */
	private void noteLag(KafkaConsumer<byte[], byte[]> consumer) {
		OptionalLong oldest = backlogs.values()
			.stream()
			.flatMap((backlog) -> backlog.records.stream().limit(1))
			.mapToLong(ConsumerRecord::timestamp)
			.min();
		oldest.ifPresent(lag::holds);
		if (oldest.isEmpty() && lag.holdsAny()
				&& consumer.assignment()
					.stream()
					.allMatch((partition) -> consumer.currentLag(partition).orElse(0) <= 0)) {
			lag.holdsNone();
		}
		if (fault() == null) {
			lag.isWell();
		}
	}

	private void work(StoppableThread self) {
		long start = System.nanoTime();
		for (TopicPartition partition : List.copyOf(backlogs.keySet())) {
			Backlog backlog = Objects.requireNonNull(backlogs.get(partition));
			while (backlog.isDue()) {
				if (!self.isOn() || attempts.isBlocked() || System.nanoTime() - start > SHIFT) {
					return;
				}
				ConsumerRecord<byte[], byte[]> record = backlog.records.element();
				long pause = attempts.attempt(record, listener, self);
				if (pause > 0) {
					backlog.dueAt = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(pause);
				}
				else {
					backlog.records.remove();
					handled.put(partition, new OffsetAndMetadata(record.offset() + 1, record.leaderEpoch(), ""));
				}
			}
			if (backlog.records.isEmpty()) {
				backlogs.remove(partition);
			}
		}
	}

	private void commitSoon(KafkaConsumer<byte[], byte[]> consumer) {
		if (handled.isEmpty() || committing || System.nanoTime() - committedAt < SHIFT) {
			return;
		}
		Map<TopicPartition, OffsetAndMetadata> offsets = Map.copyOf(handled);
		committedAt = System.nanoTime();
		committing = true;
		try {
			consumer.commitAsync(offsets, (same, failure) -> {
				committing = false;
				if (failure == null) {
					offsets.forEach(handled::remove);
				}
				else if (BrokerFaults.isDenial(failure)) {
					progress.failed(failure);
				}
			});
		}
		catch (RuntimeException ex) {
			committing = false;
			throw ex;
		}
	}

	private void commitNow(KafkaConsumer<byte[], byte[]> consumer) {
		try {
			if (!handled.isEmpty() && !attempts.isBlocked() && attempts.flush()) {
				consumer.commitSync(Map.copyOf(handled), CLOSING);
			}
		}
		catch (KafkaException ex) {
			SynapseLog.get()
				.info("The last offsets of " + clients.channel().group()
						+ " are not committed, so some events will come again: " + ex);
		}
	}

	private void leave(KafkaConsumer<byte[], byte[]> consumer) {
		commitNow(consumer);
		handled.clear();
		moved.clear();
		backlogs.clear();
		attempts.reset();
		consumer.close(CloseOptions.timeout(CLOSING));
	}

	private static final class Backlog {

		private final Deque<ConsumerRecord<byte[], byte[]>> records = new ArrayDeque<>();

		private long dueAt = System.nanoTime();

		boolean isDue() {
			return !records.isEmpty() && System.nanoTime() - dueAt >= 0;
		}

	}

	private final class Membership implements ConsumerRebalanceListener {

		private final KafkaConsumer<byte[], byte[]> consumer;

		Membership(KafkaConsumer<byte[], byte[]> consumer) {
			this.consumer = consumer;
		}

		@Override
		public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
			joiningSince = null;
		}

		@Override
		public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
			commitNow(consumer);
			onPartitionsLost(partitions);
		}

		@Override
		public void onPartitionsLost(Collection<TopicPartition> partitions) {
			joiningSince = System.nanoTime();
			for (TopicPartition partition : partitions) {
				handled.remove(partition);
				moved.remove(partition);
				backlogs.remove(partition);
				attempts.forget(partition.partition());
			}
		}

	}

}
