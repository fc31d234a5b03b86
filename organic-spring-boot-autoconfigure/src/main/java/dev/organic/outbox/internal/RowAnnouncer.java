package dev.organic.outbox.internal;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.SqlArrays;
import dev.organic.outbox.Outbox;

/**
 * Tells other instances of lanes that no worker of this one has taken up, through
 * PostgreSQL's {@code NOTIFY}. That is done after the commit and on another thread:
 * inside the emitter's transaction it would make all commits of the server wait for each
 * other. A message that is lost costs only the wait for a poll.
 */
final class RowAnnouncer {

	/** Stands for a wait that is due soon. No reaction has its id. */
	static final Lane WAITS = new Lane("", 0);

	/** Stands for a reaction that is no longer paused. */
	static final Lane RESUMED = new Lane("", 1);

	/** Of the lanes that wait to be told. */
	private static final int MAX_LANES = 10_000;

	/** A message has at most 8,000 bytes. */
	private static final int LANES_A_MESSAGE = 400;

	/**
	 * How long this instance's workers have a lane to themselves, and the longest pause
	 * between messages.
	 */
	private static final long PACE_MILLIS = 20;

	private static final int RADIX = Character.MAX_RADIX;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final String self = Long.toString(new SecureRandom().nextLong(), RADIX);

	private final Executor thread = new BareThreads("organic-announcer-").pool(1);

	private final Database database;

	private final Supplier<@Nullable LaneQueue> queue;

	private Set<Lane> waiting = new LinkedHashSet<>();

	private boolean sending;

	/**
	 * Makes one.
	 * @param queue gives null while this instance has no workers
	 */
	RowAnnouncer(Database database, Supplier<@Nullable LaneQueue> queue) {
		this.queue = queue;
		this.database = database;
	}

	/** One for each application and schema. */
	String channel() {
		return "organic_"
				+ Long.toString(Payloads.hash(List.of(database.application(), database.home().outbox())), RADIX);
	}

	synchronized void announce(Lane lane) {
		if (waiting.size() < MAX_LANES && waiting.add(lane) && !sending) {
			sending = true;
			thread.execute(this::sendAll);
		}
	}

	private synchronized Set<Lane> takeAll() {
		Set<Lane> taken = waiting;
		waiting = new LinkedHashSet<>();
		sending = !taken.isEmpty();
		return taken;
	}

	private void sendAll() {
		for (Set<Lane> lanes = takeAll(); !lanes.isEmpty(); lanes = takeAll()) {
			LaneQueue local = queue.get();
			if (local != null) {
				pause(PACE_MILLIS);
				lanes.removeIf((lane) -> !lane.equals(RESUMED) && !local.isWaiting(lane));
			}
			if (!lanes.isEmpty()) {
				send(write(lanes));
			}
			// A steady stream then fills the messages, and a single row is not delayed.
			pause((local != null) ? 0 : Math.min(PACE_MILLIS, 3L * (lanes.size() - 1)));
		}
	}

	private static void pause(long millis) {
		LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
	}

	private void send(List<String> messages) {
		try {
			database.transactions()
				.inNewRepeatable(() -> database.jdbc()
					.sql("SELECT pg_notify(?, message) FROM unnest(" + SqlArrays.TEXTS + ") message")
					.params(channel(), SqlArrays.texts(messages, (message) -> message))
					.query()
					.listOfRows());
		}
		catch (RuntimeException ex) {
			logger.debug("Cannot tell other instances of new rows. They find them at their next poll.", ex);
		}
	}

	/** A message is its sender, the hash of a reaction's id, and lanes. */
	private List<String> write(Set<Lane> lanes) {
		List<String> messages = new ArrayList<>();
		lanes.stream().collect(Collectors.groupingBy(Lane::reaction)).forEach((reaction, own) -> {
			for (int from = 0; from < own.size(); from += LANES_A_MESSAGE) {
				messages.add(own.subList(from, Math.min(own.size(), from + LANES_A_MESSAGE))
					.stream()
					.map((lane) -> Long.toString(lane.id(), RADIX))
					.collect(Collectors.joining(" ", self + " " + tagOf(reaction) + " ", "")));
			}
		});
		return messages;
	}

	/**
	 * Returns the lanes of another instance's message, if it is about one of these
	 * reactions.
	 */
	List<Lane> read(String message, Set<String> reactions) {
		String[] words = message.startsWith(self) ? new String[0] : message.split(" ", -1);
		try {
			return (words.length < 3) ? List.of()
					: Stream.concat(reactions.stream(), Stream.of(WAITS.reaction()))
						.filter((reaction) -> tagOf(reaction).equals(words[1]))
						.flatMap((reaction) -> Arrays.stream(words, 2, words.length)
							.map((word) -> new Lane(reaction, Long.parseLong(word, RADIX))))
						.toList();
		}
		catch (NumberFormatException ex) {
			return List.of();
		}
	}

	/** Two reactions with one tag only have a lane read that is not theirs. */
	private static String tagOf(String reaction) {
		return Integer.toString(reaction.hashCode(), RADIX);
	}

}
