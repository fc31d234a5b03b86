package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.core.io.ClassPathResource;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.jdbc.support.DatabaseMetaDataCallback;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.jdbc.support.MetaDataAccessException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.dna.internal.WiringException;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.internal.SpringTransactions;

/**
 * The application's database, as the library uses it. An application that has a
 * {@code DataSource} for other reasons is not held to the supported kinds: that is
 * checked only when a feature needs the tables.
 */
public final class Database implements InitializingBean {

	private static final int FORMAT_VERSION = 1;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final DataSource dataSource;

	private final JdbcClient jdbc;

	private final Initialization initialization;

	private final SingletonSupplier<PlatformTransactionManager> transactions;

	private final SingletonSupplier<String> product;

	private volatile @Nullable Dialect ready;

	public Database(DataSource dataSource, Supplier<@Nullable PlatformTransactionManager> transactions,
			Initialization initialization) {
		this.dataSource = dataSource;
		this.jdbc = JdbcClient.create(dataSource);
		this.initialization = initialization;
		this.transactions = SingletonSupplier.of(() -> managerOf(transactions.get()));
		this.product = SingletonSupplier.of(() -> metadata(DatabaseMetaData::getDatabaseProductName));
	}

	/**
	 * The application's manager is the one that a {@code @Transactional} reaction joins,
	 * provided that it manages this database.
	 */
	private PlatformTransactionManager managerOf(@Nullable PlatformTransactionManager application) {
		DataSource managed = (dataSource instanceof TransactionAwareDataSourceProxy proxy)
				? Objects.requireNonNull(proxy.getTargetDataSource()) : dataSource;
		TransactionDefinition fresh = new DefaultTransactionDefinition(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
		if (application != null && Boolean.TRUE.equals(new TransactionTemplate(application, fresh)
			.execute((status) -> TransactionSynchronizationManager.hasResource(managed)))) {
			return application;
		}
		return new JdbcTransactionManager(dataSource);
	}

	@Override
	public void afterPropertiesSet() {
		if (initialization == Initialization.ALWAYS) {
			require("organic.jdbc.initialize-schema=always");
		}
	}

	/** Makes sure that the tables are there, or stops start-up. */
	synchronized void require(String user) {
		if (ready != null) {
			return;
		}
		Dialect dialect = dialectOf(product.obtain());
		if (dialect == null) {
			throw new WiringException(user + " needs PostgreSQL or H2, and the database is " + product.obtain() + ".",
					"Use one of those, or do without it.");
		}
		int version = version();
		if (version == 0 && (initialization == Initialization.ALWAYS
				|| (initialization == Initialization.EMBEDDED && EmbeddedDatabaseConnection.isEmbedded(dataSource)))) {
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
		transactions.obtain();
		ready = dialect;
	}

	/**
	 * Whether the tables are there, even though nothing in this application needs them.
	 */
	boolean hasTables() {
		if (ready == null && dialectOf(product.obtain()) != null && version() != 0) {
			require("The outbox");
		}
		return ready != null;
	}

	private void create(Dialect dialect) {
		logger.info("Creating the library's tables from " + dialect.script());
		ResourceDatabasePopulator script = new ResourceDatabasePopulator(
				new ClassPathResource(dialect.script(), getClass().getClassLoader()));
		inNewTransaction(() -> {
			script.execute(dataSource);
			return true;
		});
	}

	private int version() {
		try {
			return jdbc.sql("SELECT COALESCE(MAX(version), 0) FROM organic_schema").query(Integer.class).single();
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

	private static @Nullable Dialect dialectOf(String product) {
		return Arrays.stream(Dialect.values())
			.filter((dialect) -> dialect.name().equalsIgnoreCase(product))
			.findFirst()
			.orElse(null);
	}

	private String metadata(DatabaseMetaDataCallback<String> reader) {
		try {
			return JdbcUtils.extractDatabaseMetaData(dataSource, reader);
		}
		catch (MetaDataAccessException ex) {
			throw new DataAccessResourceFailureException("Cannot reach the database", ex);
		}
	}

	JdbcClient jdbc() {
		return jdbc;
	}

	Dialect dialect() {
		return Objects.requireNonNull(ready);
	}

	/**
	 * Runs work in the caller's transaction, or in a new one if it has none or that has
	 * ended.
	 */
	void inTransaction(Runnable work) {
		if (SpringTransactions.isActive()) {
			work.run();
			return;
		}
		inNewTransaction(() -> {
			work.run();
			return true;
		});
	}

	<T> T inNewTransaction(Supplier<T> work) {
		TransactionTemplate template = new TransactionTemplate(transactions.obtain());
		template.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
		return Objects.requireNonNull(template.execute((status) -> work.get()));
	}

	/** Fails if the current transaction can no longer commit. */
	void checkNotAborted() {
		Connection connection = DataSourceUtils.getConnection(dataSource);
		try {
			dialect().checkNotAborted(connection);
		}
		catch (SQLException ex) {
			throw new InvalidDataAccessApiUsageException(ex.getMessage(), ex);
		}
		finally {
			DataSourceUtils.releaseConnection(connection, dataSource);
		}
	}

	/** Clamps to the year 9999, which both databases can hold. */
	static OffsetDateTime time(long epochMillis) {
		return Instant.ofEpochMilli(Math.min(epochMillis, 253_402_300_799_000L)).atOffset(ZoneOffset.UTC);
	}

	static Instant instant(ResultSet row, String column) throws SQLException {
		return row.getObject(column, OffsetDateTime.class).toInstant();
	}

	/** When the library creates its tables. */
	public enum Initialization {

		/** In an in-memory database only. */
		EMBEDDED,

		/** Whenever they are missing. */
		ALWAYS,

		/** Never. */
		NEVER

	}

}
