package dev.organic.outbox.internal;

import java.sql.PreparedStatement;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.InvalidDataAccessApiUsageException;

import dev.organic.jdbc.internal.database.Database;

/**
 * A claim on MySQL or H2, where a call may end the transaction unheard: DDL commits it,
 * and a deadlock rolls it back.
 * <p>
 * So a row is deleted only when its own call begins. And while the calls run, a row with
 * a random number stands in {@code organic_lane} as a witness. If that is gone before the
 * end, the transaction was rolled back. If it outlives a rollback, it was committed.
 */
final class WitnessedClaim implements Claim {

	private final long witness = ThreadLocalRandom.current().nextLong();

	private final Database database;

	private final List<OutboxRow> rows;

	/** With its schema, since a call may choose another. */
	private final String lanes;

	private @Nullable TransactionMark mark;

	private int begun;

	/** Takes rows that this thread's transaction has locked. */
	WitnessedClaim(Database database, List<OutboxRow> rows) {
		this.database = database;
		this.rows = rows;
		this.lanes = database.home().table("organic_lane");
		change("INSERT INTO " + lanes + " (lane) VALUES (?)", witness);
	}

	@Override
	public List<OutboxRow> rows() {
		return rows;
	}

	@Override
	public void begin(OutboxRow row) {
		change("DELETE FROM " + database.home().outbox() + " WHERE id = ?", row.id());
		mark = (++begun < rows.size()) ? TransactionMark.set(database) : null;
	}

	@Override
	public boolean lasts() {
		return mark == null || mark.stands();
	}

	@Override
	public void end() {
		if (!removeWitness()) {
			throw new InvalidDataAccessApiUsageException(
					"The reaction caught a deadlock and went on, but the database had rolled its transaction back. Let the error out.");
		}
	}

	@Override
	public boolean wasCommittedEarly() {
		return database.transactions()
			.inNewRepeatable(() -> !database.indexed()
				.query("SELECT lane FROM " + lanes + " WHERE lane = ?", (row, number) -> true, witness)
				.isEmpty() && removeWitness());
	}

	private boolean removeWitness() {
		return change("DELETE FROM " + lanes + " WHERE lane = ?", witness) == 1;
	}

	private int change(String sql, long key) {
		return database.transactions().onConnection("Claiming rows", (connection) -> {
			try (PreparedStatement statement = connection.prepareStatement(sql)) {
				statement.setLong(1, key);
				return statement.executeUpdate();
			}
		});
	}

}
