package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.support.DataAccessUtils;
import org.springframework.jdbc.core.ConnectionCallback;

import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * The SQL with which a relay takes many rows, and holds no connection while it sends
 * them.
 * <p>
 * A row is leased by making it due later. A lease only saves duplicates: whoever sends a
 * lane begins at its head and goes on in order, so each row first arrives after those
 * before it, even if a lease runs out. For the same reason no commit here waits for the
 * disk.
 */
record LeasedRows(Database database) {

	/** A longer payload is read by itself, so that a batch's size is known beforehand. */
	private static final int SMALL = 4096;

	/** Of the longer payloads in one batch. */
	private static final long MAX_BYTES = 8_000_000;

	/** Due at once, like the 0 of a new row, and shows that the row has been leased. */
	private static final long TRIED = 1;

	private static final String COLUMNS = "lane, id, chemical_type, created_at, attempts, error, due_at, OCTET_LENGTH(payload) AS bytes,"
			+ " CASE WHEN OCTET_LENGTH(payload) <= " + SMALL + " THEN payload END AS payload";

	/**
	 * Reads the first rows of lanes, as far as they are due. A relay's rows are plain
	 * JSON, so their shapes are not read.
	 */
	List<Run> read(List<Lane> lanes, int depth, long now) {
		String reaction = lanes.get(0).reaction();
		Map<Long, List<Found>> byLane = new LaneScan(database).first(COLUMNS, lanes.stream().map(Lane::id).toList(),
				reaction, depth, (row, number) -> Found.read(row, database.times(), reaction, now));
		AtomicLong room = new AtomicLong(MAX_BYTES);
		return byLane.values().stream().map((ofLane) -> run(ofLane, depth, room)).toList();
	}

	private Run run(List<Found> found, int depth, AtomicLong room) {
		Lane lane = found.get(0).row().lane();
		List<OutboxRow> rows = new ArrayList<>(found.size());
		for (Found each : found) {
			if (!each.due()) {
				return new Run(lane, rows, false);
			}
			OutboxRow whole = (each.bytes() <= SMALL) ? each.row()
					: (room.getAndAdd(-each.bytes()) > 0) ? withPayload(each.row()) : null;
			if (whole == null) {
				return new Run(lane, rows, true);
			}
			rows.add(whole);
		}
		return new Run(lane, rows, lane.isKeyed() && rows.size() == depth);
	}

	private @Nullable OutboxRow withPayload(OutboxRow row) {
		return DataAccessUtils.singleResult(database.indexed()
			.query("SELECT payload FROM organic_outbox WHERE lane = ? AND id = ?",
					(found, number) -> row.with(new StoredJson(found.getString(1), null)), row.lane().id(), row.id()));
	}

	/**
	 * Leases the rows that are still due, and returns their ids. Of a lane it takes none
	 * behind one that someone else has.
	 * @param rows sorted by lane and id, so that two instances lock them in one order
	 */
	Set<Long> lease(List<OutboxRow> rows, long now, long until) {
		return inTransaction((connection) -> {
			int[] changed = database.indexed()
				.counted(connection, "UPDATE organic_outbox SET due_at = ? WHERE lane = ? AND id = ? AND due_at <= ?",
						rows, (row) -> new Object[] { database.times().of(until), row.lane().id(), row.id(),
								database.times().of(now) });
			Set<Long> leased = new HashSet<>();
			List<OutboxRow> behind = new ArrayList<>();
			Lane lost = null;
			for (int i = 0; i < changed.length; i++) {
				OutboxRow row = rows.get(i);
				if (changed[i] == 0) {
					lost = row.lane();
				}
				else if (row.lane().equals(lost)) {
					behind.add(row);
				}
				else {
					leased.add(row.id());
				}
			}
			move(connection, behind, until, TRIED);
			return leased;
		});
	}

	void renew(List<OutboxRow> rows, long leasedUntil, long until) {
		inTransaction((connection) -> move(connection, rows, leasedUntil, until));
	}

	/** Deletes the rows that are done, and makes the others due. */
	void finish(List<OutboxRow> done, List<OutboxRow> others, long leasedUntil) {
		inTransaction((connection) -> {
			database.indexed()
				.batch(connection, "DELETE FROM organic_outbox WHERE lane = ? AND id = ?", done,
						(row) -> new Object[] { row.lane().id(), row.id() });
			return move(connection, others, leasedUntil, TRIED);
		});
	}

	/** Leaves a row alone that someone else has leased since. */
	private boolean move(Connection connection, List<OutboxRow> rows, long from, long to) throws SQLException {
		if (!rows.isEmpty()) {
			database.indexed()
				.batch(connection, "UPDATE organic_outbox SET due_at = ? WHERE lane = ? AND id = ? AND due_at = ?",
						rows, (row) -> new Object[] { database.times().of(to), row.lane().id(), row.id(),
								database.times().of(from) });
		}
		return true;
	}

	private <T> T inTransaction(ConnectionCallback<T> work) {
		return database.transactions().inNewRepeatable(() -> {
			if (database.dialect() == Dialect.POSTGRESQL) {
				database.jdbc().sql("SET LOCAL synchronous_commit = off").update();
			}
			return database.transactions().onConnection("Relaying rows", work);
		});
	}

	/**
	 * The first rows of a lane.
	 *
	 * @param more whether further ones may be due
	 */
	record Run(Lane lane, List<OutboxRow> rows, boolean more) {
	}

	private record Found(OutboxRow row, boolean due, long bytes) {

		static Found read(ResultSet row, Timestamps times, String reaction, long now) throws SQLException {
			long dueAt = times.millisOrNever(row, "due_at");
			return new Found(
					new OutboxRow(row.getLong("id"), new Lane(reaction, row.getLong("lane")), null,
							row.getString("chemical_type"),
							new StoredJson(Objects.requireNonNullElse(row.getString("payload"), ""), null), null,
							times.read(row, "created_at"), row.getInt("attempts"), row.getString("error"),
							(dueAt == 0) ? OutboxRow.Trace.NONE : OutboxRow.Trace.UNKNOWN),
					dueAt <= now, row.getLong("bytes"));
		}

	}

}
