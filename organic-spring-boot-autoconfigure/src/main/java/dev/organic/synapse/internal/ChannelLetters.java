package dev.organic.synapse.internal;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.synapse.DeadLetters;
import dev.organic.synapse.internal.broker.SynapseLog;
import dev.organic.synapse.internal.receive.DeadLetter;
import dev.organic.synapse.internal.receive.DeadLetterTopic;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.FailedEvent;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/** Lists, runs and discards this cell's dead letters on one channel. */
final class ChannelLetters {

	private static final int PAGE = 100;

	/** A caller's transaction, or the reaction that it is in, must not be the event's. */
	private static final Executor THREADS = (task) -> new BareThreads("organic-dead-letter-").newThread(task).start();

	private final Set<String> running = ConcurrentHashMap.newKeySet();

	private final Channel channel;

	private final DeadLetterTopic topic;

	private final EventReader reader;

	private final Consumer<ConsumerRecord<byte[], byte[]>> reactions;

	ChannelLetters(Channel channel, DeadLetterTopic topic, EventReader reader,
			Consumer<ConsumerRecord<byte[], byte[]>> reactions) {
		this.channel = channel;
		this.topic = topic;
		this.reader = reader;
		this.reactions = reactions;
	}

	/** A cell that reads nothing has none, and may have no right to look. */
	List<String> ids() {
		boolean reads = !channel.in().isEmpty() || !channel.broadcast().patterns().isEmpty() || channel.shares();
		return reads ? topic.refresh() : List.of();
	}

	List<DeadLetters.Entry> entries(List<String> ids) {
		return topic.fetch(ids)
			.stream()
			.map((letter) -> new DeadLetters.Entry(letter.id(), channel.name(), letter.origin(),
					WireFormat.text(letter.record().key()), chemicalOf(letter.record()), letter.reason(),
					Instant.ofEpochMilli(letter.record().timestamp())))
			.toList();
	}

	private Chemical chemicalOf(ConsumerRecord<byte[], byte[]> record) {
		String type = "synapse/unreadable";
		try {
			WireEvent event = reader.event(record);
			type = event.type();
			return Chemical.from(reader.chemical(event, record));
		}
		catch (UnreadableRecordException ex) {
			return Chemical.of(type);
		}
	}

	boolean retry(String id) {
		return settle(List.of(id), "retried", (letter) -> {
			run(letter);
			return true;
		}) == 1;
	}

	boolean discard(String id) {
		return settle(List.of(id), "discarded", (letter) -> true) == 1;
	}

	long retryAll() {
		List<String> ids = ids();
		long retried = 0;
		for (int first = 0; first < ids.size(); first += PAGE) {
			retried += settle(ids.subList(first, Math.min(ids.size(), first + PAGE)), "retried", (letter) -> {
				try {
					run(letter);
					return true;
				}
				catch (ReactionException ex) {
					SynapseLog.get().warn(ex.getMessage());
					return false;
				}
			});
		}
		return retried;
	}

	/**
	 * Takes those letters off the list on which some work succeeds. They are claimed
	 * before the list is read, so that two calls never both find one open.
	 */
	private int settle(List<String> ids, String done, Predicate<DeadLetter> work) {
		List<String> claimed = ids.stream().filter(running::add).toList();
		try {
			int settled = 0;
			for (DeadLetter letter : ids().isEmpty() ? List.<DeadLetter>of() : topic.fetch(claimed)) {
				if (work.test(letter)) {
					topic.settle(letter);
					SynapseLog.get()
						.info("The dead letter " + letter.id() + " on " + channel.deadTopic() + " was " + done + ".");
					settled++;
				}
			}
			return settled;
		}
		finally {
			claimed.forEach(running::remove);
		}
	}

	private void run(DeadLetter letter) {
		try {
			CompletableFuture.runAsync(() -> reactions.accept(topic.originalOf(letter)), THREADS).join();
		}
		catch (CompletionException ex) {
			Throwable failure = Failures.unwrap(ex);
			boolean wrapped = failure instanceof FailedEvent || failure instanceof PostponedException;
			Throwable error = wrapped ? Objects.requireNonNullElse(failure.getCause(), failure) : failure;
			throw new ReactionException("The dead letter " + letter.id() + " has failed again: "
					+ Notation.oneLine(Outline.shorten(error.toString())), List.of(error));
		}
	}

}
