package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.RowFormat;

/**
 * The SQL of {@code organic_outbox} by which single rows are found and changed.
 * <p>
 * Rows that must run in order share a <em>lane</em>: the hash of their key and their
 * lane's name, which by default is their reaction's id. A row with no key has a negative
 * lane of its own, which rises with time. Only the head of a lane is ever claimed, so a
 * failed row holds back its own lane and no other, and the cost of finding work does not
 * depend on the backlog. A dead letter is a row that is never due.
 */
record OutboxTable(Database database) {

	private static final int PATIENT_TRIES = 10;

	private static final long PATIENT_NANOS = 50_000_000;

	/**
	 * Returns the heads of the lanes after one, as far as a number of rows reaches.
	 * @param reaction null for all
	 */
	List<Head> heads(@Nullable String reaction, long afterLane, int rows, long now) {
		Map<Long, Head> heads = new LinkedHashMap<>();
		database.indexed()
			.query("SELECT lane, reaction, due_at FROM organic_outbox WHERE lane > ? AND reaction = COALESCE(?, reaction) AND {own} ORDER BY lane, id LIMIT ?",
					(row, number) -> new Head(laneOf(row), database.times().millisOrNever(row, "due_at") <= now),
					afterLane, RowFormat.text(reaction), database.application(), rows)
			.forEach((head) -> heads.putIfAbsent(head.lane().id(), head));
		return List.copyOf(heads.values());
	}

	/** Whether a lane has a row, and its oldest is no dead letter. */
	boolean hasLiveHead(long lane) {
		return database.indexed()
			.query("SELECT due_at FROM organic_outbox WHERE lane >= ? AND lane <= ? AND {own} ORDER BY lane, id LIMIT 1",
					(row, number) -> row.getObject(1) != null, lane, lane, database.application())
			.contains(true);
	}

	private static Lane laneOf(ResultSet row) throws SQLException {
		return new Lane(row.getString("reaction"), row.getLong("lane"));
	}

	/**
	 * Records what became of a claim that was rolled back, unless another worker has had
	 * the row since. A null time makes it a dead letter.
	 */
	boolean update(OutboxRow row, int attempts, @Nullable String error, @Nullable Long due) {
		long lane = row.lane().id();
		return database.transactions()
			.inNewRepeatable(() -> !database.indexed()
				.query("SELECT id FROM organic_outbox WHERE lane = ? AND id = ? FOR UPDATE SKIP LOCKED",
						(found, number) -> true, lane, row.id())
				.isEmpty()
					&& database.indexed()
						.update("UPDATE organic_outbox SET attempts = ?, error = ?, due_at = ?"
								+ " WHERE lane = ? AND id = ? AND attempts = ? AND COALESCE(error, '') = ?", attempts,
								RowFormat.text(error), database.times().orNull(due), lane, row.id(), row.attempts(),
								Objects.requireNonNullElse(row.error(), "")) == 1);
	}

	/**
	 * As {@link #update}, where the row may be locked for a moment by one who does not
	 * run it.
	 */
	boolean updatePatiently(OutboxRow row, int attempts, @Nullable String error, @Nullable Long due) {
		for (int tries = 1; !update(row, attempts, error, due); tries++) {
			if (tries == PATIENT_TRIES) {
				return false;
			}
			LockSupport.parkNanos(PATIENT_NANOS);
		}
		return true;
	}

	/**
	 * Writes down the first run of those rows that are idle and have no history. Not for
	 * PostgreSQL.
	 */
	void noteFirstRuns(List<Long> ids) {
		database.transactions()
			.inNewRepeatable(() -> ids.stream()
				.filter((id) -> !database.indexed()
					.query("SELECT id FROM organic_outbox WHERE id = ? FOR UPDATE SKIP LOCKED", (found, number) -> true,
							id)
					.isEmpty())
				.mapToInt((id) -> database.indexed()
					.update("UPDATE organic_outbox SET error = ? WHERE id = ? AND attempts = 0 AND error IS NULL",
							LostRuns.FIRST.note(), id))
				.sum());
	}

	/** Returns the row's lane, if it was changed. */
	Optional<Lane> retry(long id, Predicate<String> relayed, long now) {
		return ifIdle(id, relayed, now,
				(lane) -> database.indexed()
					.update("UPDATE organic_outbox SET attempts = 0, due_at = ? WHERE lane = ? AND id = ?",
							database.times().of(0), lane.id(), id) >= 0);
	}

	/** Returns the row's lane, if it was deleted. */
	Optional<Lane> discard(long id, Predicate<String> relayed, long now) {
		return ifIdle(id, relayed, now, (lane) -> database.indexed()
			.update("DELETE FROM organic_outbox WHERE lane = ? AND id = ?", lane.id(), id) > 0);
	}

	Optional<Lane> discardDead(long id, Predicate<String> relayed, long now) {
		return ifIdle(id, relayed, now, (lane) -> database.indexed()
			.update("DELETE FROM organic_outbox WHERE lane = ? AND id = ? AND due_at IS NULL", lane.id(), id) > 0);
	}

	/** A row that a worker runs is locked, and one that a relay sends is leased. */
	private Optional<Lane> ifIdle(long id, Predicate<String> relayed, long now, Predicate<Lane> change) {
		return database.transactions()
			.inNewRepeatable(() -> database.indexed()
				.query("SELECT lane, reaction, attempts = 0 AND due_at > ? AS leased FROM organic_outbox WHERE id >= ? AND id <= ? AND {own} ORDER BY id FOR UPDATE SKIP LOCKED",
						(row, number) -> (row.getBoolean("leased") && relayed.test(row.getString("reaction")))
								? Optional.<Lane>empty() : Optional.of(laneOf(row)),
						database.times().of(now), id, id, database.application())
				.stream()
				.flatMap(Optional::stream)
				.findFirst()
				.filter(change));
	}

	/** Returns when the next retry is due after a moment, or the highest number. */
	long nextRetry(long now) {
		return database.jdbc()
			.sql(database.format().sql("SELECT MIN(due_at) AS soonest FROM organic_outbox WHERE due_at > ? AND {own}"))
			.params(database.times().of(now), database.application())
			.query((row, number) -> database.times().millisOrNever(row, "soonest"))
			.single();
	}

	/** Makes the retries that are planned beyond a moment due then. */
	void retryBy(long moment) {
		database.transactions()
			.inNewRepeatable(() -> database.jdbc()
				.sql(database.format().sql("UPDATE organic_outbox SET due_at = ? WHERE due_at > ? AND {own}"))
				.params(database.times().of(moment), database.times().of(moment), database.application())
				.update());
	}

	/**
	 * Lists the other applications' reactions that have rows from before a moment still
	 * to run.
	 */
	List<Foreign> foreign(long before) {
		return !database.format().isCurrent() ? List.of() : database.jdbc()
			.sql("SELECT DISTINCT application, reaction FROM organic_outbox WHERE application <> ? AND created_at < ? AND attempts = 0 LIMIT 1000")
			.params(database.application(), database.times().of(before))
			.query((row, number) -> new Foreign(row.getString(1), row.getString(2)))
			.list();
	}

	record Head(Lane lane, boolean due) {
	}

	record Foreign(String application, String reaction) {
	}

}
