package dev.organic.outbox.internal;

import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.core.RowMapper;

import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.PayloadColumns;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * The SQL of {@code organic_outbox}.
 * <p>
 * Rows that must run in order share a <em>lane</em>: the hash of their reaction and key.
 * A row with no key has a negative lane of its own, which rises with time. Only the head
 * of a lane is ever claimed, so a failed row holds back its own lane and no other, and
 * the cost of finding work does not depend on the backlog. A dead letter is a row that is
 * never due.
 */
record OutboxTable(Database database) {

	private static final String BEHIND_A_FAILURE = "EXISTS (SELECT 1 FROM organic_outbox f WHERE f.lane = o.lane AND f.id < o.id AND f.attempts > 0)";

	private static final String UNLOCKED = "SELECT lane FROM organic_outbox WHERE id = ? FOR UPDATE SKIP LOCKED";

	void insert(long lane, String reaction, @Nullable String key, String type, StoredJson payload, String context,
			long now) {
		PayloadColumns columns = database.columns();
		columns.bind(database.jdbc()
			.sql(columns.sql(
					"INSERT INTO organic_outbox (lane, reaction, chemical_key, chemical_type, context, created_at, due_at, %s) VALUES (?, ?, ?, ?, ?, ?, ?, %s)"))
			.param(lane)
			.param(reaction)
			.param(3, key, Types.VARCHAR)
			.param(type)
			.param(context)
			.param(Timestamps.of(now))
			.param(Timestamps.of(0)), payload).update();
	}

	Optional<OutboxRow> claim(long lane, long now) {
		return LaneClaims.of(database.dialect()).claim(database.jdbc(), database.columns(), lane, Timestamps.of(now));
	}

	/** Returns the heads of the lanes after one, as far as a number of rows reaches. */
	List<Head> heads(long afterLane, int rows, long now) {
		Map<Long, Head> heads = new LinkedHashMap<>();
		database.jdbc()
			.sql("SELECT lane, reaction, due_at FROM organic_outbox WHERE lane > ? ORDER BY lane, id LIMIT ?")
			.params(afterLane, rows)
			.query((RowCallbackHandler) (row) -> {
				OffsetDateTime due = row.getObject("due_at", OffsetDateTime.class);
				heads.putIfAbsent(row.getLong("lane"), new Head(row.getLong("lane"), row.getString("reaction"),
						due != null && due.toInstant().toEpochMilli() <= now));
			});
		return List.copyOf(heads.values());
	}

	/**
	 * Records a failure, unless another worker has the row by now. A null time makes it a
	 * dead letter.
	 */
	boolean fail(OutboxRow row, String error, @Nullable OffsetDateTime due) {
		return ifUnlocked(row.id(),
				() -> database.jdbc()
					.sql("UPDATE organic_outbox SET attempts = ?, error = ?, due_at = ? WHERE id = ? AND attempts = ?")
					.param(row.attempts() + 1)
					.param(error)
					.param(3, due, Types.TIMESTAMP_WITH_TIMEZONE)
					.param(row.id())
					.param(row.attempts())
					.update())
			.isPresent();
	}

	/** Returns the row's lane, if it was changed. */
	Optional<Long> retry(long id) {
		return ifUnlocked(id,
				() -> database.jdbc()
					.sql("UPDATE organic_outbox SET attempts = 0, due_at = ? WHERE id = ?")
					.params(Timestamps.of(0), id)
					.update());
	}

	/** Returns the row's lane, if it was deleted. */
	Optional<Long> discard(long id) {
		return ifUnlocked(id, () -> database.jdbc().sql("DELETE FROM organic_outbox WHERE id = ?").param(id).update());
	}

	private Optional<Long> ifUnlocked(long id, IntSupplier change) {
		return database.inNewTransaction(() -> database.jdbc()
			.sql(UNLOCKED)
			.param(id)
			.query(Long.class)
			.optional()
			.filter((lane) -> change.getAsInt() == 1));
	}

	List<Tally> tallies() {
		return database.jdbc()
			.sql("SELECT reaction, COUNT(due_at), COUNT(*) - COUNT(due_at) FROM organic_outbox GROUP BY reaction")
			.query((row, number) -> new Tally(row.getString(1), row.getLong(2), row.getLong(3)))
			.list();
	}

	long countWaiting() {
		return database.jdbc()
			.sql("""
					SELECT COUNT(*) FROM (SELECT lane, MIN(id) AS id FROM organic_outbox WHERE attempts > 0 GROUP BY lane) f
					JOIN organic_outbox o ON o.lane = f.lane AND o.id > f.id WHERE o.due_at IS NOT NULL""")
			.query(Long.class)
			.single();
	}

	<T> List<T> list(boolean deadOnly, int offset, int limit, RowMapper<T> mapper) {
		return database.jdbc()
			.sql("SELECT o.*, " + BEHIND_A_FAILURE + " AS waiting FROM (SELECT * FROM organic_outbox"
					+ (deadOnly ? " WHERE due_at IS NULL" : "") + " ORDER BY id LIMIT ? OFFSET ?) o ORDER BY o.id")
			.params(limit, offset)
			.query(mapper)
			.list();
	}

	record Head(long lane, String reaction, boolean due) {
	}

	record Tally(String reaction, long pending, long dead) {
	}

}
