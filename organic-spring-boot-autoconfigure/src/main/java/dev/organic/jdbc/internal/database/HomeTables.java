package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;

import dev.organic.delivery.internal.BareThreads;

/**
 * Keeps rows out of tables that no worker will read. A routing {@code DataSource}, or a
 * schema for each tenant, leads an emitter elsewhere than a thread with no tenant.
 * <p>
 * Tables are told apart by their server and their mark, which is the database and the
 * table in it. The server is compared once for each JDBC URL. On PostgreSQL the mark is a
 * condition of the insert, and then costs no round trip.
 */
public final class HomeTables {

	private static final long PATIENCE_SECONDS = 2;

	private static final String IN_SCHEMA_ON_H2 = " FROM INFORMATION_SCHEMA.TABLES"
			+ " WHERE TABLE_SCHEMA = CURRENT_SCHEMA AND UPPER(TABLE_NAME) = 'ORGANIC_OUTBOX'";

	/** The URLs that are known to lead home, with the mark that they showed. */
	private final Map<String, String> marks = new ConcurrentHashMap<>();

	private final Executor bareThread = new BareThreads("organic-tables-").pool(1);

	private final JdbcTemplate jdbc;

	private final DatabaseTransactions transactions;

	private final String query;

	private final String condition;

	private volatile @Nullable Place home;

	HomeTables(JdbcTemplate jdbc, DatabaseTransactions transactions, Dialect dialect) {
		this.transactions = transactions;
		this.jdbc = jdbc;
		String mark = switch (dialect) {
			case POSTGRESQL -> "current_database() || '/' || COALESCE(to_regclass('organic_outbox')::oid, 0)";
			case H2 -> "DATABASE() || '/' || CURRENT_SCHEMA";
			case MYSQL -> "CONVERT(COALESCE(DATABASE(), '') USING utf8mb4) COLLATE utf8mb4_bin";
		};
		this.query = "SELECT " + mark + switch (dialect) {
			case POSTGRESQL -> ", EXTRACT(EPOCH FROM pg_postmaster_start_time()), FALSE,"
					+ " (SELECT relnamespace::regnamespace || '.' FROM pg_class WHERE oid = to_regclass('organic_outbox'))";
			case H2 -> ", COALESCE(DATABASE_PATH(), DATABASE()), NOT EXISTS (SELECT 1" + IN_SCHEMA_ON_H2
					+ "), (SELECT '\"' || REPLACE(MAX(TABLE_SCHEMA), '\"', '\"\"') || '\".'" + IN_SCHEMA_ON_H2 + ")";
			case MYSQL -> ", CONCAT(@@hostname, ':', @@port), FALSE, CONCAT('`', REPLACE(DATABASE(), '`', '``'), '`.')";
		};
		this.condition = switch (dialect) {
			case POSTGRESQL -> mark + " IN (?, current_database() || '/0')";
			case H2, MYSQL -> mark + " = ?";
		};
	}

	void learn() {
		Place place = Objects.requireNonNullElseGet(readHome(), this::readAsWorker);
		home = place;
		marks.put(place.url(), place.mark());
	}

	/**
	 * The condition that a connection shows no other tables than those of a mark, which
	 * is its one parameter. It may show none, if its search path was changed after the
	 * emit.
	 */
	public String condition() {
		return condition;
	}

	/** Asks for the {@link #condition} by itself. */
	public boolean shows(Connection connection, String mark) throws SQLException {
		try (PreparedStatement query = connection.prepareStatement("SELECT " + condition)) {
			query.setString(1, mark);
			try (ResultSet row = query.executeQuery()) {
				return row.next() && row.getBoolean(1);
			}
		}
	}

	public String outbox() {
		return table("organic_outbox");
	}

	/** Gives a table's name its schema, where that is known. */
	public String table(String name) {
		return Objects.requireNonNull(home).schema() + name;
	}

	/**
	 * Returns the mark that a connection should have, or throws if it leads elsewhere.
	 */
	public String expectedMark(Connection connection) throws SQLException {
		String known = marks.get(urlOf(connection));
		return (known != null) ? known : verify();
	}

	/** Throws unless this thread's connection leads home. */
	public void require() {
		Place here = read();
		if (!here.mark().equals(marks.get(here.url()))) {
			verify();
		}
	}

	/**
	 * Compares this thread's tables with the workers' as they are now, since they may
	 * have been made anew. Returns their mark.
	 */
	public String verify() {
		Place here = read();
		Place workers = Objects.requireNonNull(readHome());
		if (!(here.mark().equals(workers.mark()) || here.borrows()) || !here.server().equals(workers.server())) {
			throw new IllegalStateException("This thread's connection leads to another server or to other tables ("
					+ here.mark() + ") than the outbox's workers and a restart would read (" + workers.mark()
					+ "), as with an AbstractRoutingDataSource or a schema for each tenant, so a row would lie there for good. "
					+ "Emit or store it on the default target, with the tenant as a field, or choose a delivery that is not DURABLE.");
		}
		marks.put(here.url(), here.mark());
		return here.mark();
	}

	/**
	 * The caller may hold the connection that this needs, so it does not wait for long.
	 * It then returns what it last knew.
	 */
	private @Nullable Place readHome() {
		FutureTask<Place> reading = new FutureTask<>(this::readAsWorker);
		bareThread.execute(reading);
		try {
			home = reading.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		catch (ExecutionException | TimeoutException ex) {
			DatabaseLog.get().debug("Cannot ask which tables the workers see.", ex);
		}
		reading.cancel(false);
		return home;
	}

	/** Outside a transaction that can write, a router may choose a replica. */
	private Place readAsWorker() {
		return transactions.inPlain(this::read);
	}

	private Place read() {
		return Objects.requireNonNull(jdbc.execute((ConnectionCallback<Place>) (connection) -> {
			try (Statement statement = connection.createStatement(); ResultSet row = statement.executeQuery(query)) {
				row.next();
				return new Place(urlOf(connection), row.getString(1), row.getString(2), row.getBoolean(3),
						Objects.requireNonNullElse(row.getString(4), ""));
			}
		}));
	}

	private static String urlOf(Connection connection) throws SQLException {
		return String.valueOf(connection.getMetaData().getURL());
	}

	/**
	 * Where a connection leads.
	 *
	 * @param borrows whether its schema has no tables, and its mark cannot show which it
	 * finds
	 * @param schema that of the tables with a dot, or empty
	 */
	private record Place(String url, String mark, String server, boolean borrows, String schema) {
	}

}
