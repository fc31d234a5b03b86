package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

import org.springframework.jdbc.core.RowMapper;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.SqlArrays;

/**
 * Claims on PostgreSQL. Each takes one round trip, since those are most of what a row
 * costs, and a lane is an advisory lock.
 */
final class PostgresClaims implements LaneClaims {

	/**
	 * A claim that was rolled back has left its transaction in {@code xmax}. Recording a
	 * failure makes that equal to {@code xmin} again.
	 */
	static final String NO_TRACE = "(xmax = 0 OR xmax = xmin)";

	/**
	 * An advisory lock belongs to the whole database, so the table is part of its key.
	 * The shared one keeps out an earlier release, which locks the bare lane.
	 */
	private static final String LOCK = "(pg_try_advisory_xact_lock(%1$s # ? # ('organic_outbox'::regclass::oid::bigint << 31))"
			+ " AND pg_try_advisory_xact_lock_shared(%1$s))";

	private static final String FRESH = "attempts = 0 AND error IS NULL AND due_at IS NOT NULL AND " + NO_TRACE;

	/**
	 * While the method works elsewhere its transaction is idle, and must not be ended for
	 * that.
	 */
	private static final String RETURNING = " RETURNING " + COLUMNS
			+ ", set_config('idle_in_transaction_session_timeout', '0', true)";

	private static final String LAZILY = ", current_setting('synchronous_commit') AS usual, set_config('synchronous_commit', 'off', true)";

	private static final String ONE = "DELETE FROM organic_outbox WHERE lane = ? AND id = ? AND CASE WHEN lane = ? AND id = ? AND "
			+ FRESH + " THEN " + LOCK.formatted("lane") + " END" + RETURNING;

	/** Each row is taken only if the head of its lane is. */
	private static final String SEVERAL = "DELETE FROM organic_outbox WHERE ctid = ANY(ARRAY(SELECT place FROM unnest("
			+ String.join(", ", SqlArrays.NUMBERS, SqlArrays.NUMBERS, SqlArrays.NUMBERS) + ") w(l, h, i),"
			+ " LATERAL (SELECT ctid AS place FROM organic_outbox WHERE lane = l AND id = i AND " + FRESH
			+ " LIMIT 1) r" + " WHERE CASE WHEN h = i OR (SELECT " + FRESH
			+ " FROM organic_outbox WHERE lane = l AND id = h)" + " THEN place IS NOT NULL AND " + LOCK.formatted("l")
			+ " END))" + RETURNING;

	private static final String ANY = "DELETE FROM organic_outbox o USING (SELECT ctid AS place, id AS head, NOT "
			+ NO_TRACE
			+ " AS interrupted FROM organic_outbox WHERE lane >= ? AND lane <= ? AND {own} ORDER BY lane, id LIMIT 1) h"
			+ " WHERE id + 0 - head = 0 AND o.ctid = (SELECT ctid FROM organic_outbox WHERE ctid = place AND id + 0 = head"
			+ " AND CASE WHEN head = ? AND (due_at <= ? OR (? AND due_at IS NOT NULL)) THEN " + LOCK.formatted("lane")
			+ " END FOR UPDATE SKIP LOCKED)" + RETURNING + ", interrupted";

	private static final String ONE_LAZILY = ONE + LAZILY;

	private static final String SEVERAL_LAZILY = SEVERAL + LAZILY;

	private final Database database;

	private final long salt;

	PostgresClaims(Database database) {
		this.database = database;
		this.salt = LaneClaims.saltOf(database);
	}

	@Override
	public Claim claimFresh(List<Turn.Share> shares, long now, boolean lazy) {
		StringBuilder usual = new StringBuilder();
		RowMapper<OutboxRow> mapper = (row, number) -> {
			if (lazy && number == 0) {
				usual.append(row.getString("usual"));
			}
			return OutboxRow.read(row, database, OutboxRow.Trace.NONE);
		};
		long lane = shares.get(0).run().lane();
		long id = shares.get(0).run().head().id();
		List<OutboxRow> rows = (shares.size() == 1 && shares.get(0).count() == 1)
				? database.indexed().claim(lazy ? ONE_LAZILY : ONE, mapper, lane, id, lane, id, salt)
				: claimSeveral(lazy ? SEVERAL_LAZILY : SEVERAL, mapper, shares);
		return lazy ? new LazyClaim(database, rows, usual.toString()) : () -> rows;
	}

	private List<OutboxRow> claimSeveral(String sql, RowMapper<OutboxRow> mapper, List<Turn.Share> shares) {
		List<long[]> wanted = new ArrayList<>();
		for (Turn.Share share : shares) {
			share.rows()
				.forEach((row) -> wanted.add(new long[] { share.run().lane(), share.run().head().id(), row.id() }));
		}
		Map<Long, OutboxRow> claimed = new HashMap<>();
		database.indexed()
			.claim(sql, mapper, SqlArrays.numbers(wanted, (each) -> each[0]),
					SqlArrays.numbers(wanted, (each) -> each[1]), SqlArrays.numbers(wanted, (each) -> each[2]), salt)
			.forEach((row) -> claimed.put(row.id(), row));
		List<OutboxRow> rows = shares.stream()
			.flatMap((share) -> share.rows().stream().map((row) -> claimed.get(row.id())).takeWhile(Objects::nonNull))
			.toList();
		if (rows.size() < claimed.size()) {
			throw new MissedLanes(shares.stream().map((share) -> share.run().lane()).collect(Collectors.toSet()));
		}
		return rows;
	}

	@Override
	public Claim claim(long lane, long id, long now, boolean reserved) {
		List<OutboxRow> rows = database.indexed()
			.query(ANY,
					(row, number) -> OutboxRow.read(row, database,
							row.getBoolean("interrupted") ? OutboxRow.Trace.ROLLED_BACK : OutboxRow.Trace.NONE),
					lane, lane, database.application(), id, database.times().of(now), reserved, salt);
		return () -> rows;
	}

	@Override
	public boolean lock(long lane) {
		return database.jdbc()
			.sql("SELECT " + LOCK.formatted("?"))
			.params(lane, salt, lane)
			.query(Boolean.class)
			.single();
	}

	@Override
	public boolean mayHaveRunUnseen(long id) {
		return false;
	}

	/**
	 * One whose commit does not wait for the disk.
	 *
	 * @param usual the connection's own {@code synchronous_commit}
	 */
	private record LazyClaim(Database database, List<OutboxRow> rows, String usual) implements Claim {

		/** A setting that the method has made stays. */
		@Override
		public void awaitDisk() {
			database.jdbc()
				.sql("SELECT set_config('synchronous_commit', ?, true) WHERE current_setting('synchronous_commit') = 'off'")
				.param(usual)
				.query()
				.listOfRows();
		}

	}

}
