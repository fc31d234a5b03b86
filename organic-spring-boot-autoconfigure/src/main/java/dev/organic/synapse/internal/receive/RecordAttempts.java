package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.acl.AclOperation;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.synapse.internal.broker.BrokerFaults;
import dev.organic.synapse.internal.broker.StoppableThread;
import dev.organic.synapse.internal.broker.TopicProducer;

/**
 * One reading thread's attempts at its records. Those that it gives up go to the
 * dead-letter topic many at a time, so it must {@link #flush} before it counts them as
 * read.
 */
final class RecordAttempts {

	static final long WAIT_MILLIS = 1000;

	private static final long FIRST_PAUSE_MILLIS = 200;

	private static final long MAX_PAUSE_MILLIS = 10_000;

	private static final long ACK_MILLIS = 5000;

	/** The record that each partition is held up by. */
	private final Map<Integer, Trouble> troubles = new ConcurrentHashMap<>();

	private final Deque<Letter> letters = new ArrayDeque<>();

	private final DeadLetterOffice office;

	private final Duration pollInterval;

	private volatile @Nullable String blocked;

	private volatile @Nullable InHand inHand;

	RecordAttempts(DeadLetterOffice office, Duration pollInterval) {
		this.pollInterval = pollInterval;
		this.office = office;
	}

	/** Returns the pause before the record's next attempt, or 0 if it needs none. */
	long attempt(ConsumerRecord<byte[], byte[]> record, Consumer<ConsumerRecord<byte[], byte[]>> work,
			StoppableThread self) {
		Throwable failure = null;
		inHand = new InHand(record, System.nanoTime());
		try {
			work.accept(record);
		}
		catch (RuntimeException | Error ex) {
			failure = ex;
		}
		inHand = null;
		// A reaction's interrupt must not reach the consumer.
		Thread.interrupted();
		if (failure != null && !self.isOn()) {
			// The shutdown may be to blame, so whoever reads it next decides.
			return WAIT_MILLIS;
		}
		long pause = (failure != null)
				? troubles.computeIfAbsent(record.partition(), (partition) -> new Trouble()).pauseAfter(record, failure)
				: 0;
		if (pause == 0) {
			troubles.remove(record.partition());
			if (failure != null) {
				giveUp(record, failure);
			}
		}
		return pause;
	}

	/** Forgets the attempts in a partition that has gone to another reader. */
	void forget(int partition) {
		troubles.remove(partition);
	}

	/** Forgets everything, where the records will be read again. */
	void reset() {
		troubles.clear();
		letters.clear();
		blocked = null;
	}

	private void giveUp(ConsumerRecord<byte[], byte[]> record, Throwable failure) {
		Letter letter = new Letter(record, failure);
		boolean proven = office.producer().isProven(letter.copy);
		letters.add(letter);
		if (!proven || letter.send().isCompletedExceptionally()) {
			var unused = flush();
		}
	}

	/**
	 * Whether a dead letter could not be written, so that no further record may be read.
	 */
	boolean isBlocked() {
		return blocked != null;
	}

	/**
	 * Waits for the broker to have the dead letters, and tells whether it has them all.
	 */
	boolean flush() {
		for (Letter letter = letters.peek(); letter != null; letter = letters.peek()) {
			CompletableFuture<RecordMetadata> sent = letter.send();
			Throwable failure = TopicProducer.await(sent, ACK_MILLIS) ? TopicProducer.failureOf(sent)
					: new TimeoutException(office.producer().silence());
			if (failure == null) {
				letters.remove();
				office.report(letter.record, letter.failure,
						DeadLetter.idOf(letter.copy.headers(), letter.copy.value()), letter.reason);
			}
			else if (!BrokerFaults.isTooLarge(failure) || !letter.shrink()) {
				blocked = "The record " + DeadLetter.placeOf(letter.record) + " cannot be made a dead letter. "
						+ BrokerFaults.describe(failure, AclOperation.WRITE, office.channel().deadTopic());
				office.producer().abort();
				letters.forEach(Letter::forgetFailure);
				return false;
			}
		}
		blocked = null;
		return true;
	}

	/** What holds the reading up, other than a reaction that has attempts left. */
	@Nullable String fault() {
		InHand current = inHand;
		if (current != null && System.nanoTime() - current.since() > pollInterval.toNanos()) {
			return "The record " + DeadLetter.placeOf(current.record())
					+ " has been in its reactions for longer than max.poll.interval.ms.";
		}
		return Stream.concat(Stream.of(blocked), troubles.values().stream().map((trouble) -> trouble.waitsFor))
			.filter(Objects::nonNull)
			.findFirst()
			.orElse(null);
	}

	private record InHand(ConsumerRecord<byte[], byte[]> record, long since) {
	}

	private final class Trouble {

		private int freeTries;

		private int failures;

		private volatile @Nullable String waitsFor;

		/** An outage is no fault of the record, so it is waited out. */
		long pauseAfter(ConsumerRecord<byte[], byte[]> record, Throwable failure) {
			if (failure instanceof PostponedException
					|| (failure instanceof FailedEvent event && freeTries < event.freeTries)) {
				freeTries += (failure instanceof PostponedException) ? 0 : 1;
				waitsFor = "Reading " + record.topic() + " waits: " + BrokerFaults.describe(failure);
				return WAIT_MILLIS;
			}
			waitsFor = null;
			return (failure instanceof FailedEvent event && !event.deferred && ++failures < office.channel().attempts())
					? Math.min(MAX_PAUSE_MILLIS, FIRST_PAUSE_MILLIS << Math.min(failures - 1, 10)) : 0;
		}

	}

	private final class Letter {

		private final ConsumerRecord<byte[], byte[]> record;

		private final Throwable failure;

		private final String reason;

		private ProducerRecord<byte[], byte[]> copy;

		private @Nullable CompletableFuture<RecordMetadata> sent;

		private boolean shrunk;

		Letter(ConsumerRecord<byte[], byte[]> record, Throwable failure) {
			this.record = record;
			this.failure = failure;
			this.reason = Notation
				.oneLine(Outline.shorten(Objects.requireNonNullElse(failure.getMessage(), failure.toString())));
			this.copy = DeadLetter.copyOf(record, reason, office.channel());
		}

		CompletableFuture<RecordMetadata> send() {
			sent = (sent != null) ? sent : office.producer().send(copy);
			return sent;
		}

		void forgetFailure() {
			sent = (sent != null && sent.isDone() && !sent.isCompletedExceptionally()) ? sent : null;
		}

		/** Tells whether it could be made smaller. */
		boolean shrink() {
			boolean first = !shrunk;
			shrunk = true;
			copy = DeadLetter.stubOf(record, reason, office.channel());
			sent = null;
			return first;
		}

	}

}
