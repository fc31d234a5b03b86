package dev.organic.jdbc.internal.database;

import java.util.concurrent.Executor;

import javax.sql.DataSource;

import org.apache.commons.logging.Log;

import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import dev.organic.dna.internal.WiringException;

/** Reads the format version of the library's tables, and creates them where it may. */
final class LibrarySchema {

	private static final int FORMAT_VERSION = 1;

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

	/** Returns if the tables are there in this release's format, and else throws. */
	void require(String user, Dialect dialect) {
		int version = version();
		if (version == 0 && mayCreate()) {
			create(dialect);
			version = version();
		}
		if (version == 0) {
			throw new WiringException(user + " needs the library's tables, and the database does not have them.",
					"Run classpath:" + dialect.script()
							+ " with your migration tool, or set organic.jdbc.initialize-schema=always.");
		}
		if (version != FORMAT_VERSION) {
			throw new WiringException("The library's tables have format version " + version
					+ ", and this release reads version " + FORMAT_VERSION + ".", "Use the release that made them.");
		}
	}

	private boolean mayCreate() {
		return initialization == SchemaInitialization.ALWAYS || (initialization == SchemaInitialization.EMBEDDED
				&& EmbeddedDatabaseConnection.isEmbedded(dataSource));
	}

	private void create(Dialect dialect) {
		logger.info("Creating the library's tables from " + dialect.script());
		ResourceDatabasePopulator script = new ResourceDatabasePopulator(
				new ClassPathResource(dialect.script(), getClass().getClassLoader()));
		inNewTransaction.execute(() -> script.execute(dataSource));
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
