package dev.organic.jdbc.internal.database;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import dev.organic.dna.internal.WiringException;

/**
 * Reads the format version of the library's tables, and creates or upgrades them where it
 * may.
 */
final class LibrarySchema {

	private static final int FORMAT_VERSION = 2;

	private static final int UPGRADE_ATTEMPTS = 3;

	private static final String CHANGELOG = "dev/organic/outbox/schema/changelog.xml";

	private static final Log logger = DatabaseLog.get();

	private final DataSource dataSource;

	private final SchemaInitialization initialization;

	private final DatabaseTransactions transactions;

	private final JdbcClient jdbc;

	LibrarySchema(DataSource dataSource, SchemaInitialization initialization, DatabaseTransactions transactions) {
		this.dataSource = dataSource;
		this.initialization = initialization;
		this.transactions = transactions;
		this.jdbc = JdbcClient.create(dataSource);
	}

	boolean exists(Dialect dialect) {
		// An application that uses no table may have no right to ask, or no database in
		// use.
		boolean unlisted = dialect == Dialect.MYSQL && jdbc.sql(
				"SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name = 'organic_schema'")
			.query(Integer.class)
			.single() == 0;
		return !unlisted && version(dialect) != 0;
	}

	/**
	 * Throws unless the tables are there in a format that this release uses, and tells
	 * whether that is the current one.
	 */
	boolean require(String user, Dialect dialect, boolean strict) {
		int version = version(dialect);
		if (version == 0 && mayCreate()) {
			logger.info("Creating the library's tables from " + dialect.script());
			run(dialect, false);
			// The caller's transaction may not see what another has made.
			version = transactions.inPlain(() -> version(dialect));
		}
		if (version == 0) {
			throw new WiringException(user + " needs the library's tables, and the database does not have them.",
					howToMigrate(dialect));
		}
		if (version > FORMAT_VERSION) {
			throw new WiringException("The library's tables have format version " + version
					+ ", and this release reads versions up to " + FORMAT_VERSION + ".",
					"Use the release that made them.");
		}
		if (dialect == Dialect.H2 && delaysWrites()) {
			new WiringException(
					"This H2 database writes a commit to its file only later, so a process that is killed loses committed rows, durable calls among them.",
					"Add ;WRITE_DELAY=0 to its URL.")
				.report(strict, logger);
		}
		if (version == FORMAT_VERSION || (mayCreate() && upgrade(dialect))) {
			return true;
		}
		new WiringException(
				"The library's tables have format version 1, which keeps neither the application that a row belongs to nor the classes inside a chemical: "
						+ "a Long in a map comes back as an Integer, and a field of a sealed type makes a dead letter.",
				howToMigrate(dialect))
			.report(strict, logger);
		return false;
	}

	/**
	 * Looks for tables that only some features need.
	 * @param making whether to make them first, where it may
	 */
	Presence find(Dialect dialect, boolean making, String... tables) {
		BooleanSupplier found = () -> transactions.inPlain(() -> Stream.of(tables)
			.allMatch((table) -> ask(dialect, table, "SELECT COUNT(*) + 1 FROM " + table + " WHERE 1 = 0") > 0));
		try {
			return (found.getAsBoolean() || (making && mayCreate() && upgrade(dialect) && found.getAsBoolean()))
					? Presence.THERE : Presence.MISSING;
		}
		catch (DataAccessException ex) {
			// Each dialect's state for a missing right.
			if (SqlFailures.hasSqlState(ex, "42501", "42000", "90096")) {
				return Presence.FORBIDDEN;
			}
			throw ex;
		}
	}

	static String howToMigrate(Dialect dialect) {
		return "With Flyway, add classpath:" + dialect.location()
				+ " to spring.flyway.locations. With Liquibase, include " + CHANGELOG
				+ " in your changelog. With another tool, run " + dialect.script()
				+ " from the library's jar. Or set organic.jdbc.initialize-schema=always.";
	}

	/** H2 lists the setting as it was stored and as it is in force, the latter last. */
	private boolean delaysWrites() {
		List<@Nullable String> delays = jdbc.sql(
				"SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = 'WRITE_DELAY' AND DATABASE_PATH() IS NOT NULL")
			.query(String.class)
			.list();
		return !delays.isEmpty() && !"0".equals(delays.get(delays.size() - 1));
	}

	/**
	 * It needs each table to itself for a moment, which running instances may not grant.
	 */
	private boolean upgrade(Dialect dialect) {
		logger.info("Bringing the library's tables to format " + FORMAT_VERSION + " by " + dialect.script());
		for (int attempt = 1; attempt <= UPGRADE_ATTEMPTS; attempt++) {
			try {
				run(dialect, dialect == Dialect.POSTGRESQL);
				return true;
			}
			catch (DataAccessException ex) {
				logger.warn("Cannot upgrade the library's tables: " + ex.getMostSpecificCause());
			}
		}
		return version(dialect) == FORMAT_VERSION;
	}

	boolean mayCreate() {
		return initialization == SchemaInitialization.ALWAYS || (initialization == SchemaInitialization.EMBEDDED
				&& EmbeddedDatabaseConnection.isEmbedded(dataSource));
	}

	/**
	 * The script commits after each table, so that it never waits for one while it has
	 * another.
	 */
	private void run(Dialect dialect, boolean impatient) {
		for (String part : read(dialect.script()).split("(?m)^COMMIT;", -1)) {
			transactions.inNew(() -> {
				if (impatient) {
					// While it waits for a lock, other instances wait behind it.
					jdbc.sql("SET LOCAL lock_timeout = '2s'").update();
				}
				new ResourceDatabasePopulator(
						new ByteArrayResource(part.getBytes(StandardCharsets.UTF_8), dialect.script()))
					.execute(dataSource);
				return true;
			});
		}
	}

	private String read(String script) {
		try {
			return new ClassPathResource(script, getClass().getClassLoader())
				.getContentAsString(StandardCharsets.UTF_8);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private int version(Dialect dialect) {
		return ask(dialect, "organic_schema", "SELECT COALESCE(MAX(version), 0) FROM organic_schema");
	}

	/** Returns 0 if the table does not exist. */
	private int ask(Dialect dialect, String table, String query) {
		// On PostgreSQL a statement that fails would end the caller's transaction.
		if (dialect == Dialect.POSTGRESQL
				&& jdbc.sql("SELECT to_regclass('" + table + "') IS NULL").query(Boolean.class).single()) {
			return 0;
		}
		try {
			return jdbc.sql(query).query(Integer.class).single();
		}
		catch (BadSqlGrammarException ex) {
			// H2's and MySQL's SQL states for a table that does not exist. A missing
			// privilege is no reason to create one.
			if (SqlFailures.hasSqlState(ex, "42S")) {
				return 0;
			}
			throw ex;
		}
	}

	enum Presence {

		THERE, MISSING, FORBIDDEN

	}

}
