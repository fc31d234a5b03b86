package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;

/**
 * Retries or discards the dead letters of one reaction, a page to a transaction.
 * <p>
 * It goes through the table by lanes, and comes to each once. So a row that is freed by
 * this walk and fails at once is not taken for one of the dead letters that were meant.
 * Workers only ever run the head of a lane, so no key can get out of order.
 *
 * @param errorClass null for any
 * @param wake is told of each lane that has changed
 */
record DeadLetterWalk(Database database, String reaction, @Nullable String errorClass, Consumer<Lane> wake) {

	private static final int MAX_ROWS = 500;

	private static final String AMONG = " WHERE id IN (?" + ", ?".repeat(MAX_ROWS - 1) + ")";

	long retry() {
		return walk("UPDATE organic_outbox SET attempts = 0, due_at = ?", List.of(database.times().of(0)));
	}

	long discard() {
		return walk("DELETE FROM organic_outbox", List.of());
	}

	private long walk(String change, List<Object> parameters) {
		long newest = database.transactions()
			.inNewRepeatable(() -> database.indexed()
				.query("SELECT COALESCE(MAX(id), 0) FROM organic_outbox", (row, number) -> row.getLong(1))
				.get(0));
		long count = 0;
		for (List<Found> page = page(Long.MIN_VALUE, newest); !page.isEmpty(); page = page(lastLane(page), newest)) {
			List<Found> wanted = page;
			List<Found> changed = database.transactions().inNewRepeatable(() -> changeIdle(wanted, change, parameters));
			changed.forEach((row) -> wake.accept(new Lane(reaction, row.lane())));
			count += changed.size();
		}
		return count;
	}

	/**
	 * MySQL may scan a small table for a list of ids, and would then wait for the rows
	 * that are running. So there each is changed by its key.
	 */
	private List<Found> changeIdle(List<Found> wanted, String change, List<Object> parameters) {
		boolean singly = database.dialect() == Dialect.MYSQL;
		List<Found> idle = database.indexed()
			.query("SELECT lane, id FROM organic_outbox" + (singly ? " FORCE INDEX (PRIMARY)" : "") + AMONG
					+ " AND due_at IS NULL FOR UPDATE SKIP LOCKED", Found::read, padded(List.of(), wanted));
		if (singly) {
			database.transactions()
				.onConnection("Changing dead letters",
						(connection) -> database.indexed()
							.batch(connection, change + " WHERE id = ?", idle,
									(row) -> Stream.concat(parameters.stream(), Stream.of(row.id())).toArray()));
		}
		else if (!idle.isEmpty()) {
			database.indexed().update(change + AMONG, padded(parameters, idle));
		}
		return idle;
	}

	/** A full page may end within a lane, which is then left to the next. */
	private List<Found> page(long afterLane, long newest) {
		String wanted = (errorClass != null) ? " AND " + ErrorColumn.classIn(database.dialect()) + " = ?" : "";
		Object[] parameters = Stream
			.<Object>concat(Stream.of(afterLane, newest, reaction, database.application()),
					Stream.ofNullable(errorClass))
			.toArray();
		List<Found> page = database.transactions()
			.inNewRepeatable(() -> database.indexed()
				.query("SELECT lane, id FROM organic_outbox WHERE lane > ? AND id + 0 <= ? AND reaction = ? AND due_at IS NULL AND {own}"
						+ wanted + " ORDER BY lane, id LIMIT " + MAX_ROWS, Found::read, parameters));
		return (page.size() < MAX_ROWS || page.get(0).lane() == lastLane(page)) ? page
				: page.stream().filter((row) -> row.lane() != lastLane(page)).toList();
	}

	private static long lastLane(List<Found> page) {
		return page.get(page.size() - 1).lane();
	}

	/** Repeats the last id, so that one statement serves every page. */
	private static Object[] padded(List<Object> first, List<Found> rows) {
		return Stream
			.concat(first.stream(),
					IntStream.range(0, MAX_ROWS).mapToObj((i) -> rows.get(Math.min(i, rows.size() - 1)).id()))
			.toArray();
	}

	private record Found(long lane, long id) {

		static Found read(ResultSet row, int number) throws SQLException {
			return new Found(row.getLong(1), row.getLong(2));
		}

	}

}
