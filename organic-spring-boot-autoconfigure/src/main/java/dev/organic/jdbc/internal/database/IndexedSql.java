package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementCallback;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.RowMapperResultSetExtractor;

import dev.organic.delivery.internal.transaction.BoundConnections;

/**
 * Runs statements that must go by an index, whatever the table's statistics say.
 * <p>
 * The library's tables are mostly empty when they are analyzed, and then take bursts.
 * PostgreSQL would plan a scan of the whole table and keep that plan. So scans and sorts
 * are ruled out around each statement, in the same round trip. A statement must also
 * leave only one index that can serve it:
 * {@code lane >= ? AND lane <= ? ORDER BY lane, id} does, where {@code lane = ?} would
 * let the primary key give the order. H2 and MySQL go by the condition.
 */
public final class IndexedSql {

	private static final String BEFORE = """
			SELECT set_config('organic.seqscan', current_setting('enable_seqscan'), true), \
			set_config('organic.sort', current_setting('enable_sort'), true), \
			set_config('enable_seqscan', 'off', true), set_config('enable_sort', 'off', true)""";

	private static final String AFTER = """
			SELECT set_config('enable_seqscan', current_setting('organic.seqscan'), true), \
			set_config('enable_sort', current_setting('organic.sort'), true)""";

	private static final String NO_SCAN = """
			SELECT set_config('organic.seqscan', current_setting('enable_seqscan'), true), \
			set_config('enable_seqscan', 'off', true)""";

	private static final String SCAN_AGAIN = "set_config('enable_seqscan', current_setting('organic.seqscan'), true)";

	private static final int BATCH = 1000;

	private final Map<String, String> statements = new ConcurrentHashMap<>();

	private final JdbcTemplate jdbc;

	private final RowFormat format;

	private final boolean steered;

	/**
	 * With {@code prepareThreshold=-1} the driver asks for the first statement's columns
	 * in the last one's formats.
	 */
	private final String ending;

	IndexedSql(JdbcTemplate jdbc, Dialect dialect, RowFormat format) {
		this.jdbc = jdbc;
		this.format = format;
		this.steered = switch (dialect) {
			case POSTGRESQL -> true;
			case H2, MYSQL -> false;
		};
		this.ending = (steered && Boolean.TRUE.equals(jdbc.execute(BoundConnections::forcesBinary)))
				? ";SELECT ''::text" : "";
	}

	/** Takes a constant statement, as {@link RowFormat#sql} does. */
	public <T> List<T> query(String sql, RowMapper<T> mapper, Object... parameters) {
		return run(sql, parameters, (statement) -> {
			try (ResultSet rows = statement.getResultSet()) {
				return new RowMapperResultSetExtractor<>(mapper).extractData(rows);
			}
		});
	}

	public int update(String sql, Object... parameters) {
		return run(sql, parameters, PreparedStatement::getUpdateCount);
	}

	/**
	 * A cheaper way for PostgreSQL, for a statement that has no sort to avoid and ends in
	 * {@code RETURNING}. Only a returned row allows scans again, so with none the
	 * transaction must end.
	 */
	public <T> List<T> claim(String sql, RowMapper<T> mapper, Object... parameters) {
		return Objects.requireNonNull(jdbc.execute(returning(sql),
				(PreparedStatementCallback<List<T>>) (statement) -> secondResult(statement, mapper, parameters)));
	}

	/** As {@link #claim}, in a transaction that goes on whatever is returned. */
	public <T> List<T> write(Connection connection, String sql, RowMapper<T> mapper, Object... parameters)
			throws SQLException {
		try (PreparedStatement statement = connection.prepareStatement(returning(sql))) {
			List<T> rows = secondResult(statement, mapper, parameters);
			if (rows.isEmpty()) {
				try (Statement settings = connection.createStatement()) {
					settings.execute("SELECT " + SCAN_AGAIN);
				}
			}
			return rows;
		}
	}

	private String returning(String sql) {
		return statements.computeIfAbsent(sql,
				(template) -> NO_SCAN + ";" + format.sql(template) + ", " + SCAN_AGAIN + ending);
	}

	private static <T> List<T> secondResult(PreparedStatement statement, RowMapper<T> mapper, Object[] parameters)
			throws SQLException {
		new ArgumentPreparedStatementSetter(parameters).setValues(statement);
		executeInOneTransaction(statement);
		statement.getMoreResults();
		try (ResultSet rows = statement.getResultSet()) {
			return new RowMapperResultSetExtractor<>(mapper).extractData(rows);
		}
	}

	private String whole(String sql) {
		return statements.computeIfAbsent(sql,
				(template) -> steered ? String.join(";", BEFORE, format.sql(template), AFTER) : format.sql(template));
	}

	/** As {@link #batch}, and returns how many rows each has changed. */
	public <T> int[] counted(Connection connection, String sql, List<T> rows, Function<T, Object[]> parameters)
			throws SQLException {
		if (steered) {
			return batch(connection, sql, rows, parameters);
		}
		// MySQL's drivers can be set to send a batch in bulk, and then give no counts.
		int[] changed = new int[rows.size()];
		try (PreparedStatement statement = connection.prepareStatement(format.sql(sql))) {
			for (int i = 0; i < changed.length; i++) {
				new ArgumentPreparedStatementSetter(parameters.apply(rows.get(i))).setValues(statement);
				changed[i] = statement.executeUpdate();
			}
		}
		return changed;
	}

	/** Runs one statement for each row, and returns what the driver says of each. */
	public <T> int[] batch(Connection connection, String sql, List<T> rows, Function<T, Object[]> parameters)
			throws SQLException {
		IntStream.Builder changed = IntStream.builder();
		int count = 0;
		try (Statement settings = connection.createStatement();
				PreparedStatement statement = connection.prepareStatement(format.sql(sql))) {
			if (steered) {
				settings.execute(BEFORE);
			}
			for (T row : rows) {
				new ArgumentPreparedStatementSetter(parameters.apply(row)).setValues(statement);
				statement.addBatch();
				if (++count % BATCH == 0) {
					IntStream.of(statement.executeBatch()).forEach(changed);
				}
			}
			IntStream.of(statement.executeBatch()).forEach(changed);
			if (steered) {
				settings.execute(AFTER);
			}
		}
		return changed.build().toArray();
	}

	private <T> T run(String sql, Object[] parameters, PreparedStatementCallback<T> result) {
		return Objects.requireNonNull(jdbc.execute(whole(sql), (PreparedStatementCallback<T>) (statement) -> {
			new ArgumentPreparedStatementSetter(parameters).setValues(statement);
			if (steered) {
				executeInOneTransaction(statement);
				statement.getMoreResults();
			}
			else {
				statement.execute();
			}
			return result.doInPreparedStatement(statement);
		}));
	}

	/**
	 * With some of the driver's settings, each of the three parts would commit by itself.
	 */
	private static void executeInOneTransaction(PreparedStatement statement) throws SQLException {
		Connection connection = statement.getConnection();
		if (!connection.getAutoCommit()) {
			statement.execute();
			return;
		}
		// Rows that were fetched by a cursor would go with the commit.
		statement.setFetchSize(0);
		connection.setAutoCommit(false);
		try (AutoCommit restored = () -> connection.setAutoCommit(true)) {
			statement.execute();
		}
	}

	/** Turning it on again ends the transaction. */
	private interface AutoCommit extends AutoCloseable {

		@Override
		void close() throws SQLException;

	}

}
