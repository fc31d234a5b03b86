package dev.organic.jdbc.internal.database;

import java.sql.DatabaseMetaData;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.InitializingBean;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.jdbc.support.MetaDataAccessException;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.transaction.TransactionManagers;
import dev.organic.dna.internal.WiringException;
import dev.organic.jdbc.internal.database.LibrarySchema.Presence;

/**
 * The application's database, as the library uses it. An application that has a
 * {@code DataSource} for other reasons is not held to the supported kinds: that is
 * checked only when a feature needs the tables.
 */
public final class Database implements InitializingBean {

	/** Of one clean-up on MySQL. The next one takes the rest. */
	private static final int MAX_DELETED = 1_000_000;

	private final JdbcTemplate template;

	private final JdbcClient jdbc;

	private final Settings settings;

	private final DatabaseTransactions transactions;

	private final SingletonSupplier<String> product;

	private final LibrarySchema schema;

	private volatile @Nullable Tables tables;

	private final SingletonSupplier<Boolean> timeTables;

	private volatile boolean isolatesSnapshots;

	public Database(DataSource dataSource, TransactionManagers managers, Settings settings) {
		DataSource tidy = new TidyDataSource(dataSource);
		this.template = new JdbcTemplate(tidy);
		this.jdbc = JdbcClient.create(template);
		this.settings = settings;
		this.transactions = new DatabaseTransactions(dataSource, managers);
		this.schema = new LibrarySchema(tidy, settings.initialization(), transactions);
		this.product = SingletonSupplier.of(() -> productOf(dataSource));
		this.timeTables = SingletonSupplier.of(() -> format().isCurrent()
				&& schema.find(dialect(), true, "organic_wait", "organic_timer") == Presence.THERE);
	}

	private static String productOf(DataSource dataSource) {
		try {
			return JdbcUtils.extractDatabaseMetaData(dataSource, DatabaseMetaData::getDatabaseProductName);
		}
		catch (MetaDataAccessException ex) {
			throw new DataAccessResourceFailureException("Cannot reach the database", ex);
		}
	}

	@Override
	public void afterPropertiesSet() {
		if (settings.initialization() == SchemaInitialization.ALWAYS) {
			require("organic.jdbc.initialize-schema=always");
		}
	}

	/** Makes sure that the tables are there, or stops start-up. */
	public void require(String user) {
		require(user, settings.strict());
	}

	private synchronized void require(String user, boolean strictly) {
		if (tables != null) {
			return;
		}
		Dialect dialect = Dialect.of(product.obtain());
		if (dialect == null) {
			throw new WiringException(
					user + " needs PostgreSQL, MySQL, MariaDB or H2, and the database is " + product.obtain() + ".",
					"Use one of those, or do without it.");
		}
		if (dialect == Dialect.MYSQL) {
			MySqlChecks checks = new MySqlChecks(jdbc);
			checks.require(user, strictly);
			isolatesSnapshots = checks.isolatesSnapshots();
		}
		RowFormat format = new RowFormat(schema.require(user, dialect, strictly), settings.application());
		transactions.prepare();
		HomeTables home = new HomeTables(template, transactions, dialect);
		home.learn();
		tables = new Tables(dialect, new Timestamps(dialect), format, new IndexedSql(template, dialect, format), home);
	}

	/**
	 * Whether the tables are there, even though nothing in this application needs them.
	 */
	public boolean hasTables() {
		Dialect dialect = (tables == null) ? Dialect.of(product.obtain()) : null;
		if (dialect != null && schema.exists(dialect)) {
			require("The outbox", false);
		}
		return tables != null;
	}

	/** Whether the tables are there, with those for waits and timers. */
	public boolean hasTimeTables() {
		return hasTables() && timeTables.obtain();
	}

	/** As {@link #hasTimeTables}, and makes them all where it may. */
	public boolean offersTimeTables() {
		if (tables == null && Dialect.of(product.obtain()) != null && schema.mayCreate()) {
			require("A wait");
		}
		return hasTimeTables();
	}

	/** As {@link #require(String)}, for one who needs the tables for waits and timers. */
	public void requireTimeTables(String user) {
		require(user);
		if (!hasTimeTables()) {
			throw new WiringException(user
					+ " needs the tables organic_wait and organic_timer, and the database does not have them or does not let its user read them.",
					LibrarySchema.howToMigrate(dialect())
							+ " Grant the user SELECT, INSERT, UPDATE and DELETE on both.");
		}
	}

	/** Asks whether the table of paused reactions is there now. */
	public boolean hasPauseTable() {
		return hasTables() && schema.find(dialect(), false, "organic_pause") == Presence.THERE;
	}

	/** Tells at start-up of workers that would not see a pause. */
	public void checkPauseTable() {
		if (format().isCurrent() && schema.find(dialect(), true, "organic_pause") == Presence.FORBIDDEN) {
			new WiringException(
					"The database's user may not read organic_pause, so this instance would go on running a reaction that is paused.",
					"Grant the user SELECT, INSERT and DELETE on it.")
				.report(settings.strict(), DatabaseLog.get());
		}
	}

	/** Makes that table where it may, and otherwise says how to get it. */
	public void requirePauseTable() {
		if (!hasTables() || schema.find(dialect(), true, "organic_pause") != Presence.THERE) {
			throw new IllegalStateException(
					"Pausing needs the table organic_pause, and the database does not have it or does not let its user read it. "
							+ LibrarySchema.howToMigrate(dialect())
							+ " Grant the user SELECT, INSERT and DELETE on it.");
		}
	}

	/** Reads the database's time, which is the same for all instances. */
	public Instant now() {
		String query = switch (dialect()) {
			case POSTGRESQL -> "SELECT clock_timestamp() AS moment";
			// CURRENT_TIMESTAMP stands still in a transaction.
			case H2 ->
				"SELECT EXECUTING_STATEMENT_START AS moment FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID = SESSION_ID()";
			case MYSQL -> "SELECT UTC_TIMESTAMP(6) AS moment";
		};
		return jdbc.sql(query).query((row, number) -> times().read(row, "moment")).single();
	}

	/** Warns of what an application would miss after a change of its name. */
	public void warnIfAllAreOthers(String table) {
		if (!format().isCurrent()) {
			return;
		}
		jdbc.sql("SELECT DISTINCT application FROM " + table + " ORDER BY application LIMIT 10")
			.query(String.class)
			.list()
			.forEach((other) -> DatabaseLog.get()
				.warn("This application has no rows in " + table + ", and those of the application '"
						+ Notation.oneLine(String.valueOf(other))
						+ "' are left alone. If that was its earlier name, set organic.jdbc.application to it."));
	}

	/**
	 * Deletes the rows of a table that meet a constant condition. MySQL would lock the
	 * gaps of that range and keep inserts out, so there they go by their ids.
	 */
	public void deleteAll(String table, String condition, Object... parameters) {
		if (dialect() != Dialect.MYSQL) {
			indexed().update("DELETE FROM " + table + " WHERE " + condition, parameters);
			return;
		}
		List<Object> ids = indexed().query(
				"SELECT id FROM " + table + " WHERE " + condition + " ORDER BY id LIMIT " + MAX_DELETED,
				(row, number) -> row.getObject(1), parameters);
		transactions.onConnection("Deleting rows",
				(connection) -> indexed().counted(connection,
						onLatestRows("DELETE FROM " + table + " WHERE id = ? AND " + condition), ids,
						(id) -> Stream.concat(Stream.of(id), Stream.of(parameters)).toArray()));
	}

	/**
	 * Keeps MariaDB from rolling the caller's transaction back because this statement
	 * meets a row that has changed since the snapshot.
	 */
	public String onLatestRows(String sql) {
		return isolatesSnapshots ? "SET STATEMENT innodb_snapshot_isolation = OFF FOR " + sql : sql;
	}

	public JdbcClient jdbc() {
		return jdbc;
	}

	public DatabaseTransactions transactions() {
		return transactions;
	}

	public Dialect dialect() {
		return Objects.requireNonNull(tables).dialect();
	}

	public Timestamps times() {
		return Objects.requireNonNull(tables).times();
	}

	public RowFormat format() {
		return Objects.requireNonNull(tables).format();
	}

	public IndexedSql indexed() {
		return Objects.requireNonNull(tables).indexed();
	}

	public HomeTables home() {
		return Objects.requireNonNull(tables).home();
	}

	/** Whose rows are this instance's. */
	public String application() {
		return settings.application();
	}

	/** The settings under {@code organic.jdbc}, and whether the cell is strict. */
	public record Settings(SchemaInitialization initialization, String application, boolean strict) {
	}

	private record Tables(Dialect dialect, Timestamps times, RowFormat format, IndexedSql indexed, HomeTables home) {
	}

}
