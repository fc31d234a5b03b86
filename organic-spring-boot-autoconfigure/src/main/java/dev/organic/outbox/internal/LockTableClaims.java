package dev.organic.outbox.internal;

import java.sql.PreparedStatement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.TransientDataAccessException;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;

/**
 * Claims on H2 and MySQL, which have no locks that end with a transaction but those of
 * rows. A row that was inserted into {@code organic_lane} and deleted again stays locked
 * until then. It is inserted only by whoever has locked a row of the lane, so two meet
 * there only when an older row was committed late.
 * <p>
 * Every statement goes by a primary key, since MySQL would lock the gaps of a range and
 * keep emitters out of them.
 */
final class LockTableClaims implements LaneClaims {

	/** How long MySQL waits for a lane. H2 has a short limit of its own. */
	private static final int PATIENCE_SECONDS = 1;

	private static final String ROW = "SELECT " + COLUMNS
			+ ", due_at FROM organic_outbox WHERE id = ? FOR UPDATE SKIP LOCKED";

	private final Database database;

	private final boolean mysql;

	private final long salt;

	/**
	 * A rollback leaves no trace here, so any row from before the start may have had a
	 * run.
	 */
	private final long lastAtStart;

	LockTableClaims(Database database) {
		this.database = database;
		this.mysql = database.dialect() == Dialect.MYSQL;
		this.salt = LaneClaims.saltOf(database);
		this.lastAtStart = database.jdbc()
			.sql("SELECT COALESCE(MAX(id), 0) FROM organic_outbox")
			.query(Long.class)
			.single();
	}

	@Override
	public Claim claimFresh(List<Turn.Share> shares, long now, boolean lazy) {
		List<OutboxRow> rows = new ArrayList<>();
		Set<Long> missed = new HashSet<>();
		for (Turn.Share share : shares) {
			long lane = share.run().lane();
			for (WaitingRow waiting : share.rows()) {
				OutboxRow row = lockRow(lane, waiting.id(), now);
				String expected = (waiting.history() == WaitingRow.History.FRESH) ? null : LostRuns.FIRST.note();
				if (row == null || row.attempts() > 0 || !Objects.equals(row.error(), expected)
						|| (waiting.id() == share.run().head().id() && !take(lane))) {
					missed.add(lane);
					break;
				}
				rows.add(row);
			}
		}
		// The search for a row that is gone has locked a gap, which the calls must not
		// hold.
		if (!missed.isEmpty()) {
			throw new MissedLanes(missed);
		}
		return new WitnessedClaim(database, rows);
	}

	@Override
	public Claim claim(long lane, long id, long now, boolean reserved) {
		OutboxRow row = lockRow(lane, id, reserved ? Long.MAX_VALUE - 1 : now);
		if (row == null || !take(lane)) {
			throw new MissedLanes(Set.of(lane));
		}
		return new WitnessedClaim(database, List.of(row));
	}

	private @Nullable OutboxRow lockRow(long lane, long id, long now) {
		OutboxRow.Trace trace = mayHaveRunUnseen(id) ? OutboxRow.Trace.UNKNOWN : OutboxRow.Trace.NONE;
		return database.indexed()
			.query(ROW, (row,
					number) -> (row.getLong("lane") == lane && database.times().millisOrNever(row, "due_at") <= now)
							? Optional.of(OutboxRow.read(row, database, trace)) : Optional.<OutboxRow>empty(),
					id)
			.stream()
			.flatMap(Optional::stream)
			.findFirst()
			.orElse(null);
	}

	private boolean take(long lane) {
		return lane < 0 || lock(lane);
	}

	@Override
	public boolean lock(long lane) {
		return insert(lane) && database.indexed().update("DELETE FROM organic_lane WHERE lane = ?", lane ^ salt) == 1;
	}

	private boolean insert(long lane) {
		// With this clause MySQL waits for an exclusive lock, and two that wait cannot
		// deadlock.
		String sql = "INSERT INTO organic_lane (lane) VALUES (?)"
				+ (mysql ? " ON DUPLICATE KEY UPDATE lane = lane" : "");
		try {
			return database.transactions().onConnection("Locking a lane", (connection) -> {
				try (PreparedStatement insert = connection.prepareStatement(sql)) {
					if (mysql) {
						insert.setQueryTimeout(PATIENCE_SECONDS);
					}
					insert.setLong(1, lane ^ salt);
					insert.executeUpdate();
					return true;
				}
			});
		}
		catch (TransientDataAccessException | DuplicateKeyException ex) {
			return false;
		}
	}

	@Override
	public boolean mayHaveRunUnseen(long id) {
		return id <= lastAtStart;
	}

}
