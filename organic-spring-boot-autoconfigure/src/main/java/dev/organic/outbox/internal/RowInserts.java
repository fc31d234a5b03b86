package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.IncorrectUpdateSemanticsDataAccessException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.RowMapperResultSetExtractor;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.jdbc.internal.database.SqlArrays;

/** Adds the rows of durable calls to their tables, in this thread's transaction. */
record RowInserts(Database database, WaitInserts waits) {

	private static final String TASK = "Recording durable calls";

	private static final String COLUMNS = "lane, reaction, chemical_key, chemical_type, context, created_at, due_at, {columns}";

	/**
	 * If the lane is empty, the emitter's commit takes its last call to the disk, so the
	 * row may run unread. An older snapshot cannot tell, and a serializable one must not
	 * ask.
	 */
	private static final String IS_FIRST = "CASE WHEN current_setting('transaction_isolation') = 'read committed'"
			+ " THEN NOT EXISTS (SELECT FROM %s n WHERE n.lane = o.lane) END";

	/** Refuses now what is sure to fail at the commit. */
	void checkPossible() {
		if (database.transactions().isAborted()) {
			throw new InvalidDataAccessApiUsageException(
					"This transaction caught an SQL error and went on, so PostgreSQL cannot commit it, nor a DURABLE call in it. Let the error out, or use a savepoint.");
		}
		database.transactions().onConnection(TASK, (connection) -> {
			if (database.dialect() != Dialect.H2 && connection.isReadOnly()) {
				throw new InvalidDataAccessApiUsageException(
						"A DURABLE call is a write, and this transaction is read-only. Remove readOnly, or emit after it has ended.");
			}
			return database.home().expectedMark(connection);
		});
	}

	/** Inserts rows of the outbox in this order, and returns what each has become. */
	List<Inserted> insert(List<NewRow> rows) {
		return rows.isEmpty() ? List.of() : database.transactions().onConnection(TASK, (connection) -> {
			List<Inserted> inserted = insert(connection, rows, database.home().expectedMark(connection));
			if (inserted.isEmpty()) {
				inserted = insert(connection, rows, database.home().verify());
			}
			requireAll(inserted.size(), rows, "organic_outbox");
			return inserted;
		});
	}

	/** Inserts those that wait, and returns the others. */
	List<NewRow> insertWaits(List<NewRow> all) {
		if (all.stream().allMatch((row) -> row.terms() == null)) {
			return all;
		}
		List<NewRow> rows = all.stream().filter((row) -> row.terms() != null).toList();
		requireAll(database.transactions().onConnection(TASK, (connection) -> {
			int count = waits.insert(connection, rows, database.home().expectedMark(connection));
			return (count > 0) ? count : waits.insert(connection, rows, database.home().verify());
		}), rows, "organic_wait");
		return all.stream().filter((row) -> row.terms() == null).toList();
	}

	private static void requireAll(int count, List<NewRow> rows, String table) {
		if (count != rows.size()) {
			throw new IncorrectUpdateSemanticsDataAccessException(
					"The database took %d of %d durable calls. Has %s a trigger or a rule that drops rows?"
						.formatted(count, rows.size(), table));
		}
	}

	/** Returns none, and has written nothing, if the tables have another mark. */
	private List<Inserted> insert(Connection connection, List<NewRow> rows, String mark) throws SQLException {
		return switch (database.dialect()) {
			case POSTGRESQL ->
				(rows.size() == 1) ? insertOne(connection, rows.get(0), mark) : insertArrays(connection, rows, mark);
			case H2, MYSQL -> database.home().shows(connection, mark) ? insertBatch(connection, rows) : List.of();
		};
	}

	private List<Inserted> insertOne(Connection connection, NewRow row, String mark) throws SQLException {
		String table = database.home().outbox();
		List<Object> values = valuesOf(row);
		values.add(mark);
		String sql = "INSERT INTO " + table + " AS o (" + COLUMNS + ") SELECT ?, ?, ?, ?, ?, ?, ?, {values} WHERE "
				+ database.home().condition() + " RETURNING id, ";
		RowMapper<Inserted> mapper = (found, number) -> new Inserted(row.lane().id(), found.getLong(1),
				found.getBoolean(2));
		return (row.lane().isKeyed() && row.mayRunUnread())
				? database.indexed().write(connection, sql + IS_FIRST.formatted(table), mapper, values.toArray())
				: query(connection, sql + "lane < 0", mapper, values.toArray());
	}

	private List<Inserted> query(Connection connection, String sql, RowMapper<Inserted> mapper, Object... values)
			throws SQLException {
		try (PreparedStatement insert = connection.prepareStatement(database.format().sql(sql))) {
			new ArgumentPreparedStatementSetter(values).setValues(insert);
			try (ResultSet ids = insert.executeQuery()) {
				return new RowMapperResultSetExtractor<>(mapper).extractData(ids);
			}
		}
	}

	private List<Inserted> insertArrays(Connection connection, List<NewRow> rows, String mark) throws SQLException {
		String sql = "INSERT INTO " + database.home().outbox() + " (" + COLUMNS + ") SELECT l, r, k, t, c,"
				+ " TIMESTAMPTZ 'epoch' + m * INTERVAL '1 millisecond', TIMESTAMPTZ 'epoch', "
				+ (database.format().isCurrent() ? "p, s, a" : "p") + " FROM unnest(" + SqlArrays.NUMBERS + ", "
				+ SqlArrays.NUMBERS + (", " + SqlArrays.TEXTS).repeat(6)
				+ ") w(l, m, r, k, t, c, p, s), CAST(? AS TEXT) a WHERE " + database.home().condition()
				+ " RETURNING lane, id";
		return query(connection, sql, (row, number) -> new Inserted(row.getLong(1), row.getLong(2), row.getLong(1) < 0),
				SqlArrays.numbers(rows, (row) -> row.lane().id()), SqlArrays.numbers(rows, NewRow::createdAt),
				SqlArrays.texts(rows, (row) -> row.lane().reaction()), SqlArrays.texts(rows, NewRow::key),
				SqlArrays.texts(rows, NewRow::type), SqlArrays.texts(rows, NewRow::context),
				SqlArrays.texts(rows, (row) -> row.payload().payload()),
				SqlArrays.texts(rows, (row) -> row.payload().shape()), database.application(), mark);
	}

	private List<Inserted> insertBatch(Connection connection, List<NewRow> rows) throws SQLException {
		String sql = "INSERT INTO " + database.home().outbox() + " (" + COLUMNS
				+ ") VALUES (?, ?, ?, ?, ?, ?, ?, {values})";
		try (PreparedStatement insert = connection.prepareStatement(database.format().sql(sql),
				new String[] { "id" })) {
			for (NewRow row : rows) {
				new ArgumentPreparedStatementSetter(valuesOf(row).toArray()).setValues(insert);
				insert.addBatch();
			}
			insert.executeBatch();
			try (ResultSet ids = insert.getGeneratedKeys()) {
				return new RowMapperResultSetExtractor<>(
						(row, number) -> new Inserted(rows.get(number).lane().id(), row.getLong(1), false))
					.extractData(ids);
			}
		}
	}

	private List<Object> valuesOf(NewRow row) {
		List<Object> values = new ArrayList<>(List.of(row.lane().id(), row.lane().reaction(), RowFormat.text(row.key()),
				row.type(), row.context(), database.times().of(row.createdAt()), database.times().of(0)));
		values.addAll(database.format().values(row.payload()));
		return values;
	}

	/** Gives rows that were inserted early the next numbers, in this order. */
	void renumber(List<Inserted> rows) {
		String table = database.home().outbox();
		String row = " WHERE lane = ? AND id = ?";
		Function<Inserted, Object[]> place = (each) -> new Object[] { each.lane(), each.id() };
		database.transactions().onConnection(TASK, (connection) -> switch (database.dialect()) {
			case POSTGRESQL, H2 ->
				database.indexed().batch(connection, "UPDATE " + table + " SET id = DEFAULT" + row, rows, place);
			case MYSQL -> {
				copy(connection, "INSERT INTO %1$s (%2$s) SELECT %2$s FROM %1$s".formatted(table, COLUMNS) + row, rows);
				yield database.indexed().batch(connection, "DELETE FROM " + table + row, rows, place);
			}
		});
	}

	/** On MySQL only an insert draws a number. MariaDB cannot take this one in bulk. */
	private void copy(Connection connection, String sql, List<Inserted> rows) throws SQLException {
		try (PreparedStatement copy = connection.prepareStatement(database.format().sql(sql))) {
			for (Inserted row : rows) {
				copy.setLong(1, row.lane());
				copy.setLong(2, row.id());
				copy.executeUpdate();
			}
		}
	}

	/**
	 * A row in the table.
	 *
	 * @param first whether it is known to be free to run once it is committed
	 */
	record Inserted(long lane, long id, boolean first) {

		/** Returns what a worker would find if it read the lane, or null if it has to. */
		@Nullable LaneRun asRun(NewRow row) {
			return !first ? null
					: new LaneRun(lane, List
						.of(new WaitingRow(id, row.lane().reaction(), row.key(), row.size(), WaitingRow.History.FRESH)),
							null);
		}

	}

}
