package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Objects;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.InitializingBean;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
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

import dev.organic.delivery.internal.transaction.SpringTransactions;
import dev.organic.dna.internal.WiringException;

/**
 * The application's database, as the library uses it. An application that has a
 * {@code DataSource} for other reasons is not held to the supported kinds: that is
 * checked only when a feature needs the tables.
 */
public final class Database implements InitializingBean {

	private final DataSource dataSource;

	private final JdbcClient jdbc;

	private final SchemaInitialization initialization;

	private final SingletonSupplier<PlatformTransactionManager> transactions;

	private final SingletonSupplier<String> product;

	private final LibrarySchema schema;

	private final boolean strict;

	private volatile PayloadColumns columns = PayloadColumns.WITH_SHAPE;

	private volatile @Nullable Dialect ready;

	public Database(DataSource dataSource, Supplier<@Nullable PlatformTransactionManager> transactions,
			SchemaInitialization initialization, boolean strict) {
		this.dataSource = dataSource;
		this.jdbc = JdbcClient.create(dataSource);
		this.initialization = initialization;
		this.strict = strict;
		this.schema = new LibrarySchema(dataSource, initialization, this::runInNewTransaction);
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
		if (initialization == SchemaInitialization.ALWAYS) {
			require("organic.jdbc.initialize-schema=always");
		}
	}

	/** Makes sure that the tables are there, or stops start-up. */
	public void require(String user) {
		require(user, strict);
	}

	private synchronized void require(String user, boolean strictly) {
		if (ready != null) {
			return;
		}
		Dialect dialect = Dialect.of(product.obtain());
		if (dialect == null) {
			throw new WiringException(user + " needs PostgreSQL or H2, and the database is " + product.obtain() + ".",
					"Use one of those, or do without it.");
		}
		columns = schema.require(user, dialect, strictly);
		transactions.obtain();
		ready = dialect;
	}

	/**
	 * Whether the tables are there, even though nothing in this application needs them.
	 */
	public boolean hasTables() {
		if (ready == null && Dialect.of(product.obtain()) != null && schema.exists()) {
			require("The outbox", false);
		}
		return ready != null;
	}

	private String metadata(DatabaseMetaDataCallback<String> reader) {
		try {
			return JdbcUtils.extractDatabaseMetaData(dataSource, reader);
		}
		catch (MetaDataAccessException ex) {
			throw new DataAccessResourceFailureException("Cannot reach the database", ex);
		}
	}

	public JdbcClient jdbc() {
		return jdbc;
	}

	public PayloadColumns columns() {
		return columns;
	}

	public Dialect dialect() {
		return Objects.requireNonNull(ready);
	}

	/**
	 * Runs work in the caller's transaction, or in a new one if it has none or that has
	 * ended.
	 */
	public void inTransaction(Runnable work) {
		if (SpringTransactions.isActive()) {
			work.run();
		}
		else {
			runInNewTransaction(work);
		}
	}

	private void runInNewTransaction(Runnable work) {
		inNewTransaction(() -> {
			work.run();
			return true;
		});
	}

	public <T> T inNewTransaction(Supplier<T> work) {
		TransactionTemplate template = new TransactionTemplate(transactions.obtain());
		template.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
		return Objects.requireNonNull(template.execute((status) -> work.get()));
	}

	/** Fails if the current transaction can no longer commit. */
	public void checkNotAborted() {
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

}
