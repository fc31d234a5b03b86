package dev.organic.outbox.internal;

import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.dao.DuplicateKeyException;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;

/**
 * The reactions that are paused, each a row of {@code organic_pause}.
 * <p>
 * A worker asks before each turn, and trusts a reading of the table for a moment only.
 * Whoever pauses waits that moment out. So when a pause returns it holds on every
 * instance, with no message that could be lost and no cost in a claim. An idle instance
 * reads nothing.
 */
final class PausedReactions {

	private static final long TRUSTED_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final Database database;

	/** Is told when a reading shows that a reaction may run again. */
	private final Runnable resumed;

	private volatile long distrustedAt = System.nanoTime();

	private volatile Reading last = new Reading(Set.of(), distrustedAt);

	private volatile boolean hasTable;

	PausedReactions(Database database, Runnable resumed) {
		this.database = database;
		this.resumed = resumed;
	}

	/** For the outbox's own threads, while they hold no connection. */
	boolean isPaused(String reaction) {
		Reading reading = last;
		return (isTrusted(reading) ? reading : refresh()).paused().contains(reaction);
	}

	private boolean isTrusted(Reading reading) {
		return reading.begunAt() - distrustedAt > 0 && System.nanoTime() - reading.begunAt() < TRUSTED_NANOS;
	}

	private synchronized Reading refresh() {
		Reading before = last;
		if (isTrusted(before)) {
			return before;
		}
		long begunAt = System.nanoTime();
		Set<String> paused = read();
		last = new Reading(paused, begunAt);
		paused.stream()
			.filter((id) -> !before.paused().contains(id))
			.forEach((id) -> logger
				.warn("Reaction " + Notation.oneLine(id) + " is paused. Its rows collect until it is resumed."));
		if (!paused.containsAll(before.paused())) {
			resumed.run();
		}
		return last;
	}

	/** Logs those that are paused, which an idle instance would not notice. */
	void report() {
		database.checkPauseTable();
		var unused = refresh();
	}

	/** Has the next worker read the table. */
	void distrust() {
		distrustedAt = System.nanoTime();
	}

	Set<String> read() {
		if (!hasTable && !database.hasPauseTable()) {
			return Set.of();
		}
		hasTable = true;
		return Set.copyOf(database.jdbc()
			.sql("SELECT reaction FROM organic_pause WHERE application = ?")
			.param(database.application())
			.query((row, number) -> row.getString(1))
			.list());
	}

	boolean pause(String reaction) {
		database.requirePauseTable();
		boolean changed = insert(reaction);
		distrust();
		long end = System.nanoTime() + TRUSTED_NANOS;
		for (long left = TRUSTED_NANOS; left > 0
				&& !Thread.currentThread().isInterrupted(); left = end - System.nanoTime()) {
			LockSupport.parkNanos(left);
		}
		return changed;
	}

	private boolean insert(String reaction) {
		try {
			return database.transactions()
				.inNewRepeatable(() -> database.jdbc()
					.sql("INSERT INTO organic_pause (id, reaction, application) VALUES (?, ?, ?)")
					.params(idOf(reaction), reaction, database.application())
					.update() > 0);
		}
		catch (DuplicateKeyException ex) {
			return false;
		}
	}

	boolean resume(String reaction) {
		boolean changed = database.hasPauseTable() && database.transactions()
			.inNewRepeatable(() -> database.jdbc()
				.sql("DELETE FROM organic_pause WHERE id = ?")
				.param(idOf(reaction))
				.update() > 0);
		distrust();
		return changed;
	}

	private long idOf(String reaction) {
		return Payloads.hash(List.of(database.application(), reaction));
	}

	private record Reading(Set<String> paused, long begunAt) {
	}

}
