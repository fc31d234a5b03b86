package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.SqlArrays;

/**
 * Reads which rows of some lanes are to run next.
 * <p>
 * On PostgreSQL a call's commit may not have reached the disk: see {@link LazyCommits}.
 * If the key's next call began and the server then crashed, the earlier one would run
 * again after it. So a read that finds a row with a key also writes, and its commit takes
 * all that it has seen to the disk, whichever instance did it.
 */
final class LaneHeads {

	/** A power of two. */
	private static final int MAX_ROWS = 2048;

	private static final int FEW_LANES_DEPTH = 16;

	private static final String COLUMNS = "lane, id, reaction, chemical_key, due_at, OCTET_LENGTH(payload) AS bytes, attempts = 0 AND error IS NULL";

	/**
	 * It leaves a row with a trace alone. Such a row's run is written down first, which
	 * has the same effect.
	 */
	private static final String TOUCH_ONE = "UPDATE organic_outbox SET due_at = due_at WHERE ctid = (SELECT place FROM unnest("
			+ SqlArrays.NUMBERS + ", " + SqlArrays.NUMBERS
			+ ") w(l, i), LATERAL (SELECT ctid AS place FROM organic_outbox" + " WHERE lane = l AND id = i AND "
			+ PostgresClaims.NO_TRACE + " FOR UPDATE SKIP LOCKED) r LIMIT 1)";

	private final Database database;

	private final LaneClaims claims;

	private final DatabaseClock clock;

	private final String columns;

	LaneHeads(Database database, LaneClaims claims, DatabaseClock clock) {
		this.database = database;
		this.claims = claims;
		this.clock = clock;
		this.columns = COLUMNS + ((database.dialect() == Dialect.POSTGRESQL) ? " AND " + PostgresClaims.NO_TRACE : "")
				+ " AS fresh";
	}

	/**
	 * Returns how many rows of each lane are worth reading.
	 * @param lazy whether a lane is read again after each commit anyway
	 */
	static int depthFor(int lanes, int batch, boolean lazy) {
		int wanted = Math.max(batch, (lanes < ReactionBacklog.MANY) ? FEW_LANES_DEPTH : lazy ? 1 : 4);
		return Integer.highestOneBit(Math.min(2 * wanted - 1, MAX_ROWS / lanes));
	}

	/** Leaves out the lanes that have nothing due. */
	List<LaneRun> read(List<Long> lanes, int depth) {
		return database.transactions().inNewRepeatable(() -> {
			long now = clock.millis();
			List<LaneRun> runs = new ArrayList<>();
			new LaneScan(database).first(columns, lanes, null, depth + 1, (row, number) -> ifDue(row, now))
				.forEach((lane, rows) -> {
					List<WaitingRow> due = rows.stream().takeWhile(Optional::isPresent).map(Optional::get).toList();
					if (!due.isEmpty()) {
						runs.add(new LaneRun(lane, due, null).first(depth));
					}
				});
			List<LaneRun> keyed = runs.stream().filter((run) -> run.lane() >= 0).toList();
			if (database.dialect() == Dialect.POSTGRESQL && !keyed.isEmpty()) {
				database.indexed()
					.update(TOUCH_ONE, SqlArrays.numbers(keyed, LaneRun::lane),
							SqlArrays.numbers(keyed, (run) -> run.head().id()));
			}
			return runs;
		});
	}

	private Optional<WaitingRow> ifDue(ResultSet row, long now) throws SQLException {
		if (database.times().millisOrNever(row, "due_at") > now) {
			return Optional.empty();
		}
		long id = row.getLong("id");
		WaitingRow.History history = !row.getBoolean("fresh") ? WaitingRow.History.TROUBLED
				: claims.mayHaveRunUnseen(id) ? WaitingRow.History.UNKNOWN : WaitingRow.History.FRESH;
		return Optional.of(new WaitingRow(id, row.getString("reaction"), row.getString("chemical_key"),
				row.getLong("bytes"), history));
	}

}
