package dev.organic.jdbc.internal.database;

import java.util.concurrent.Executor;

import javax.sql.DataSource;

import org.apache.commons.logging.Log;

import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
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

	private static final Log logger = DatabaseLog.get();

	private final DataSource dataSource;

	private final SchemaInitialization initialization;

	private final Executor inNewTransaction;

	LibrarySchema(DataSource dataSource, SchemaInitialization initialization, Executor inNewTransaction) {

		this.dataSource = dataSource;
		this.initialization = initialization;
		this.inNewTransaction = inNewTransaction;
	}

	boolean exists() {
		return version() != 0;
	}

	/**
	 * Returns if the tables are there in a format that this release uses, and else
	 * throws.
	 */
	PayloadColumns require(String user, Dialect dialect, boolean strict) {
		int version = version();
		if (version == 0 && mayCreate()) {
			logger.info("Creating the library's tables from " + dialect.script());
			inNewTransaction.execute(() -> run(dialect.script()));
			version = version();
		}
		if (version == 0) {
			throw new WiringException(user + " needs the library's tables, and the database does not have them.",
					"Run classpath:" + dialect.script() + " and then classpath:" + dialect.upgradeScript()
							+ " with your migration tool, or set organic.jdbc.initialize-schema=always.");
		}
		if (version > FORMAT_VERSION) {
			throw new WiringException("The library's tables have format version " + version
					+ ", and this release reads versions up to " + FORMAT_VERSION + ".",
					"Use the release that made them.");
		}
		if (version == FORMAT_VERSION || (mayCreate() && upgrade(dialect))) {
			return PayloadColumns.WITH_SHAPE;
		}
		WiringException outdated = new WiringException(
				"The library's tables have format version 1, which does not keep the classes inside a chemical: a Long in a map comes back as an Integer, and a field of a sealed type makes a dead letter.",
				"Run classpath:" + dialect.upgradeScript() + " with your migration tool, and start again.");
		if (strict) {
			throw outdated;
		}
		logger.warn(outdated.getMessage());
		return PayloadColumns.PAYLOAD_ONLY;
	}

	/**
	 * It needs each table to itself for a moment, which running instances may not grant.
	 */
	private boolean upgrade(Dialect dialect) {
		logger.info("Bringing the library's tables to format " + FORMAT_VERSION + " by " + dialect.upgradeScript());
		for (int attempt = 1; attempt <= UPGRADE_ATTEMPTS; attempt++) {
			try {
				inNewTransaction.execute(() -> {
					dialect.limitLockWait(JdbcClient.create(dataSource));
					run(dialect.upgradeScript());
				});
				return true;
			}
			catch (DataAccessException ex) {
				logger.warn("Cannot upgrade the library's tables: " + ex.getMostSpecificCause());
			}
		}
		return version() == FORMAT_VERSION;
	}

	private boolean mayCreate() {
		return initialization == SchemaInitialization.ALWAYS || (initialization == SchemaInitialization.EMBEDDED
				&& EmbeddedDatabaseConnection.isEmbedded(dataSource));
	}

	private void run(String script) {
		new ResourceDatabasePopulator(new ClassPathResource(script, getClass().getClassLoader())).execute(dataSource);
	}

	private int version() {
		try {
			return JdbcClient.create(dataSource)
				.sql("SELECT COALESCE(MAX(version), 0) FROM organic_schema")
				.query(Integer.class)
				.single();
		}
		catch (BadSqlGrammarException ex) {
			// The SQL states for a table that does not exist. A missing privilege is no
			// reason to create one.
			String state = (ex.getSQLException() != null) ? String.valueOf(ex.getSQLException().getSQLState()) : "";
			if (state.equals("42P01") || state.startsWith("42S")) {
				return 0;
			}
			throw ex;
		}
	}

}
