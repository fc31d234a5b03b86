package dev.organic.outbox.internal;

import java.time.OffsetDateTime;
import java.util.Optional;

import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.PayloadColumns;

/** How a worker takes a lane and its oldest row, in each dialect. */
enum LaneClaims {

	POSTGRESQL {
		/** One statement, since round trips are most of what a row costs. */
		@Override
		Optional<OutboxRow> claim(JdbcClient jdbc, PayloadColumns columns, long lane, OffsetDateTime now) {
			return jdbc
				.sql(columns.sql("DELETE FROM organic_outbox o WHERE id = (" + DUE_HEAD
						+ ") AND pg_try_advisory_xact_lock(?) RETURNING " + CLAIMED))
				.params(lane, now, lane)
				.query((row, number) -> OutboxRow.read(row, columns))
				.optional();
		}

		@Override
		boolean lock(JdbcClient jdbc, long lane) {
			return jdbc.sql("SELECT pg_try_advisory_xact_lock(?)").param(lane).query(Boolean.class).single();
		}

	},

	H2 {
		@Override
		Optional<OutboxRow> claim(JdbcClient jdbc, PayloadColumns columns, long lane, OffsetDateTime now) {
			Optional<Long> id = jdbc.sql(DUE_HEAD).params(lane, now).query(Long.class).optional();
			if (id.isEmpty() || (lane >= 0 && !lock(jdbc, lane))) {
				return Optional.empty();
			}
			return jdbc
				.sql(columns.sql("SELECT " + CLAIMED + " FROM OLD TABLE (DELETE FROM organic_outbox WHERE id = ?) o"))
				.param(id.get())
				.query((row, number) -> OutboxRow.read(row, columns))
				.optional();
		}

		/**
		 * H2 has no advisory locks. A row that was inserted and deleted again stays
		 * locked until the transaction ends.
		 */
		@Override
		boolean lock(JdbcClient jdbc, long lane) {
			try {
				jdbc.sql("INSERT INTO organic_lane (lane) VALUES (?)").param(lane).update();
				return jdbc.sql("DELETE FROM organic_lane WHERE lane = ?").param(lane).update() == 1;
			}
			catch (TransientDataAccessException | DuplicateKeyException ex) {
				return false;
			}
		}
	};

	private static final String DUE_HEAD = """
			SELECT id FROM organic_outbox
			WHERE id = (SELECT h.id FROM organic_outbox h WHERE h.lane = ? ORDER BY h.lane, h.id LIMIT 1) AND due_at <= ?
			FOR UPDATE SKIP LOCKED""";

	private static final String CLAIMED = "%s, id, lane, reaction, chemical_key, chemical_type, context, created_at, attempts, "
			+ "(SELECT n.id FROM organic_outbox n WHERE n.lane = o.lane AND n.id > o.id ORDER BY n.lane, n.id LIMIT 1) AS next_id";

	static LaneClaims of(Dialect dialect) {
		return switch (dialect) {
			case POSTGRESQL -> POSTGRESQL;
			case H2 -> H2;
		};
	}

	/**
	 * Deletes the oldest row of a lane, if it is due and no one is at work in the lane.
	 * The row's own lock is not enough for that: an older row may be committed while a
	 * newer one runs.
	 */
	abstract Optional<OutboxRow> claim(JdbcClient jdbc, PayloadColumns columns, long lane, OffsetDateTime now);

	/** Takes a lane until the transaction ends, unless another has it. */
	abstract boolean lock(JdbcClient jdbc, long lane);

}
