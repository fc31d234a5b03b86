package dev.organic.outbox.internal;

import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;

import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.TransientDataAccessException;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;

/** How a worker takes a lane and its oldest row, in each dialect. */
abstract sealed class LaneClaims {

	private static final String HEAD = "FROM organic_outbox WHERE lane >= ? AND lane <= ? AND {own} ORDER BY lane, id LIMIT 1";

	private static final String DUE = "reaction = ? AND (due_at <= ? OR (id = ? AND due_at IS NOT NULL))";

	private static final String CLAIMED = "{chemical}, id, chemical_key, chemical_type, context, created_at, attempts, error, "
			+ "(SELECT n.id FROM organic_outbox n WHERE n.lane >= o.lane AND n.lane <= o.lane AND n.id > o.id AND {own}"
			+ " ORDER BY n.lane, n.id LIMIT 1) AS next_id";

	final Database database;

	/** Keeps the locks of two applications apart, though their lanes are the same. */
	final long salt;

	private LaneClaims(Database database) {
		this.database = database;
		this.salt = Payloads.hash(List.of(database.application()));
	}

	static LaneClaims of(Database database) {
		return switch (database.dialect()) {
			case POSTGRESQL -> new Postgres(database);
			case H2 -> new H2(database);
		};
	}

	/**
	 * Deletes the oldest row of a lane, if it is due and no one is at work in the lane.
	 * The row's own lock is not enough for that: an older row may be committed while a
	 * newer one runs.
	 * @param reserved the id of a row that counts as due, or -1
	 */
	abstract Optional<OutboxRow> claim(Lane lane, OffsetDateTime now, long reserved);

	/** Takes a lane until the transaction ends, unless another has it. */
	abstract boolean lock(long lane);

	private static final class Postgres extends LaneClaims {

		/**
		 * An advisory lock belongs to the whole database, so the table is part of its
		 * key. The shared one keeps out an earlier release, which locks the bare lane.
		 */
		private static final String LOCK = "pg_try_advisory_xact_lock(? # ('organic_outbox'::regclass::oid::bigint << 31))"
				+ " AND pg_try_advisory_xact_lock_shared(?)";

		/**
		 * One statement, since round trips are most of what a row costs. A claim that was
		 * rolled back has left its transaction in {@code xmax}, and recording a failure
		 * makes that equal to {@code xmin} again. While the method works elsewhere its
		 * transaction is idle, and must not be ended for that.
		 */
		private static final String CLAIM = "DELETE FROM organic_outbox o USING (SELECT ctid AS place, id AS head,"
				+ " xmax::text NOT IN ('0', xmin::text) AS interrupted " + HEAD + ") h"
				+ " WHERE id + 0 - head = 0 AND o.ctid = (SELECT ctid FROM organic_outbox WHERE ctid = place AND id + 0 = head"
				+ " AND CASE WHEN " + DUE + " THEN " + LOCK + " END FOR UPDATE SKIP LOCKED) RETURNING " + CLAIMED
				+ ", interrupted, set_config('idle_in_transaction_session_timeout', '0', true)";

		Postgres(Database database) {
			super(database);
		}

		@Override
		Optional<OutboxRow> claim(Lane lane, OffsetDateTime now, long reserved) {
			String own = database.application();
			return database.indexed()
				.query(CLAIM,
						(row, number) -> OutboxRow.read(row, lane, database.format(),
								row.getBoolean("interrupted") ? OutboxRow.Trace.ROLLED_BACK : OutboxRow.Trace.NONE),
						lane.id(), lane.id(), own, lane.reaction(), now, reserved, lane.id() ^ salt, lane.id(), own)
				.stream()
				.findFirst();
		}

		@Override
		boolean lock(long lane) {
			return database.jdbc().sql("SELECT " + LOCK).params(lane ^ salt, lane).query(Boolean.class).single();
		}

	}

	private static final class H2 extends LaneClaims {

		private static final String DUE_HEAD = "SELECT id FROM organic_outbox WHERE id = (SELECT id " + HEAD + ") AND "
				+ DUE + " FOR UPDATE SKIP LOCKED";

		/**
		 * A rollback leaves no trace here, so any row from before the start may have had
		 * a run.
		 */
		private final long lastAtStart;

		H2(Database database) {
			super(database);
			this.lastAtStart = database.jdbc()
				.sql("SELECT COALESCE(MAX(id), 0) FROM organic_outbox")
				.query(Long.class)
				.single();
		}

		@Override
		Optional<OutboxRow> claim(Lane lane, OffsetDateTime now, long reserved) {
			String own = database.application();
			List<Long> id = database.indexed()
				.query(DUE_HEAD, (row, number) -> row.getLong(1), lane.id(), lane.id(), own, lane.reaction(), now,
						reserved);
			if (id.isEmpty() || (lane.isKeyed() && !lock(lane.id()))) {
				return Optional.empty();
			}
			return database.indexed()
				.query("SELECT " + CLAIMED + " FROM OLD TABLE (DELETE FROM organic_outbox WHERE id = ?) o",
						(row, number) -> OutboxRow.read(row, lane, database.format(),
								(id.get(0) <= lastAtStart) ? OutboxRow.Trace.UNKNOWN : OutboxRow.Trace.NONE),
						own, id.get(0))
				.stream()
				.findFirst();
		}

		/**
		 * H2 has no advisory locks. A row that was inserted and deleted again stays
		 * locked until the transaction ends.
		 */
		@Override
		boolean lock(long lane) {
			try {
				database.jdbc().sql("INSERT INTO organic_lane (lane) VALUES (?)").param(lane ^ salt).update();
				return database.jdbc().sql("DELETE FROM organic_lane WHERE lane = ?").param(lane ^ salt).update() == 1;
			}
			catch (TransientDataAccessException | DuplicateKeyException ex) {
				return false;
			}
		}

	}

}
