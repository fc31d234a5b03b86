package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.RowMapperResultSetExtractor;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.jdbc.internal.database.Timestamps;

/** Adds rows to {@code organic_outbox}, in this thread's transaction. */
record RowInserts(Database database) {

	private static final String TASK = "Recording durable calls";

	/** Refuses now what is sure to fail at the commit. */
	void checkPossible() {
		if (database.transactions().isAborted()) {
			throw new InvalidDataAccessApiUsageException(
					"This transaction caught an SQL error and went on, so PostgreSQL cannot commit it, nor a DURABLE call in it. Let the error out, or use a savepoint.");
		}
		database.transactions().onConnection(TASK, (connection) -> {
			if (connection.isReadOnly() && database.dialect() == Dialect.POSTGRESQL) {
				throw new InvalidDataAccessApiUsageException(
						"A DURABLE call is a write, and this transaction is read-only. Remove readOnly, or emit after it has ended.");
			}
			return database.home().expectedMark(connection);
		});
	}

	/**
	 * Inserts them in one round trip.
	 * @return their ids if those are wanted, and else none
	 */
	List<Long> insert(List<NewRow> rows, boolean withIds) {
		return database.transactions().onConnection(TASK, (connection) -> {
			List<Long> ids = insert(connection, rows, withIds, database.home().expectedMark(connection));
			return (ids != null) ? ids
					: Objects.requireNonNull(insert(connection, rows, withIds, database.home().verify()));
		});
	}

	/** Returns null, and has written nothing, if the tables have another mark. */
	private @Nullable List<Long> insert(Connection connection, List<NewRow> rows, boolean withIds, String mark)
			throws SQLException {
		String sql = database.format()
			.sql("INSERT INTO " + database.home().outbox()
					+ " (lane, reaction, chemical_key, chemical_type, context, created_at, due_at, {columns})"
					+ " SELECT ?, ?, ?, ?, ?, ?, ?, {values} WHERE " + database.home().condition());
		try (PreparedStatement insert = withIds ? connection.prepareStatement(sql, new String[] { "id" })
				: connection.prepareStatement(sql)) {
			for (NewRow row : rows) {
				List<Object> values = new ArrayList<>(
						List.of(row.lane().id(), row.lane().reaction(), RowFormat.text(row.key()), row.type(),
								row.context(), Timestamps.of(row.createdAt()), Timestamps.of(0)));
				values.addAll(database.format().values(row.payload()));
				values.add(mark);
				new ArgumentPreparedStatementSetter(values.toArray()).setValues(insert);
				insert.addBatch();
			}
			if (insert.executeBatch()[0] == 0) {
				return null;
			}
			return withIds ? idsOf(insert) : List.of();
		}
	}

	private static List<Long> idsOf(Statement insert) throws SQLException {
		try (ResultSet keys = insert.getGeneratedKeys()) {
			return new RowMapperResultSetExtractor<>((row, number) -> row.getLong(1)).extractData(keys);
		}
	}

	/** Gives rows that were inserted early the next numbers, in this order. */
	void renumber(List<Inserted> rows) {
		database.transactions()
			.onConnection(TASK, (connection) -> database.indexed()
				.batch(connection, "UPDATE " + database.home().outbox() + " SET id = DEFAULT WHERE lane = ? AND id = ?",
						rows, (row) -> new Object[] { row.lane(), row.id() }));
	}

	record Inserted(long lane, long id) {
	}

}
