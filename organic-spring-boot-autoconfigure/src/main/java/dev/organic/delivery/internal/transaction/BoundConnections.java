package dev.organic.delivery.internal.transaction;

import java.sql.Connection;
import java.sql.SQLException;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.ConnectionProxy;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.JdbcTransactionObjectSupport;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/**
 * Looks at the JDBC connections that Spring has bound to the thread. Each method takes
 * any bound resource, so that its caller needs no JDBC support.
 */
public final class BoundConnections {

	public static final boolean PGJDBC = ClassUtils.isPresent("org.postgresql.core.BaseConnection",
			BoundConnections.class.getClassLoader());

	private BoundConnections() {
	}

	public static boolean isJdbcManager(PlatformTransactionManager manager) {
		return TransactionManagers.unproxied(manager) instanceof DataSourceTransactionManager;
	}

	/** Whether it is Spring's own class, with no listener of the application's. */
	static boolean isBareJdbcManager(PlatformTransactionManager manager) {
		return (manager.getClass() == JdbcTransactionManager.class
				|| manager.getClass() == DataSourceTransactionManager.class)
				&& ((DataSourceTransactionManager) manager).getTransactionExecutionListeners()
					.stream()
					.allMatch(TransactionTracker.class::isInstance);
	}

	/**
	 * Whether the connection that a transaction gets depends on the state of its thread.
	 */
	static boolean isRouted(@Nullable DataSource dataSource) {
		return dataSource instanceof AbstractRoutingDataSource
				|| (dataSource instanceof DelegatingDataSource wrapper && isRouted(wrapper.getTargetDataSource()));
	}

	/**
	 * Whether a manager has bound it. {@code JdbcTemplate} binds one too, inside another
	 * database's transaction, and nothing ever commits that.
	 */
	static boolean isTransactional(Object resource) {
		return resource instanceof ConnectionHolder holder && (!holder.isSynchronizedWithTransaction()
				|| Boolean.TRUE.equals(ProtectedMethods.invoke(holder, "isTransactionActive")));
	}

	static boolean isInUse(Object resource) {
		return resource instanceof ConnectionHolder holder && holder.isOpen();
	}

	/**
	 * A JDBC manager does not see a transaction of JPA on its connection. It would commit
	 * that halfway, and an outbox row's deletion with it.
	 */
	static void letJdbcManagersJoin(@Nullable Object resource) {
		if (resource instanceof ConnectionHolder holder && !holder.isSynchronizedWithTransaction()) {
			ProtectedMethods.invoke(holder, "setTransactionActive", true);
		}
	}

	/** Throws if a commit would not keep the writes, and might not say so. */
	static void requireCommittable(@Nullable Object resource) {
		if (isAborted(resource)) {
			throw new InvalidDataAccessApiUsageException(
					"The reaction caught an SQL error and went on, but PostgreSQL cannot commit that transaction. Let the error out, or use a savepoint.");
		}
		if (resource instanceof ConnectionHolder holder && holder.isRollbackOnly()) {
			throw new UnexpectedRollbackException(
					"Transaction rolled back because it has been marked as rollback-only");
		}
	}

	/**
	 * PostgreSQL ends a transaction at its first error. Its driver then turns the commit
	 * into a rollback, and says nothing.
	 */
	public static boolean isAborted(@Nullable Object resource) {
		if (!PGJDBC || !(resource instanceof ConnectionHolder holder) || holder.getConnectionHandle() == null) {
			return false;
		}
		try {
			Connection connection = holder.getConnectionHandle().getConnection();
			return !isUnfetched(connection) && PostgresDriver.isAborted(connection);
		}
		catch (SQLException ex) {
			// A connection that cannot answer cannot commit either, and that is reported.
			return false;
		}
	}

	/** Whether it is PostgreSQL's, and set to take every result in binary. */
	public static boolean forcesBinary(Connection connection) throws SQLException {
		return PGJDBC && PostgresDriver.forcesBinary(connection);
	}

	/** Any other question would make a lazy connection fetch its target. */
	private static boolean isUnfetched(Connection connection) {
		return connection instanceof ConnectionProxy && connection.toString().startsWith("Lazy Connection proxy");
	}

	/**
	 * Has a JDBC manager clean up now, which resets the connection and returns it. A lazy
	 * one takes its place, for later callbacks and for the manager's own clean-up.
	 */
	static void release(PlatformTransactionManager manager, Object transaction, DataSource dataSource) {
		JdbcTransactionObjectSupport jdbc = (JdbcTransactionObjectSupport) transaction;
		// A clean-up of the application's own must run once, and on the real connection.
		if (ProtectedMethods.find(manager.getClass(), "doCleanupAfterCompletion", 1)
			.getDeclaringClass() != DataSourceTransactionManager.class
				|| isUnfetched(jdbc.getConnectionHolder().getConnection())) {
			return;
		}
		ConnectionHolder lazy = new ConnectionHolder(lazyConnection(dataSource), true);
		lazy.setSynchronizedWithTransaction(true);
		ProtectedMethods.invoke(manager, "doCleanupAfterCompletion", transaction);
		// It stays bound if the application had bound it before the transaction.
		if (!TransactionSynchronizationManager.hasResource(dataSource)) {
			jdbc.setConnectionHolder(lazy);
			TransactionSynchronizationManager.bindResource(dataSource, lazy);
		}
	}

	private static Connection lazyConnection(DataSource dataSource) {
		LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(dataSource);
		// With these it fetches no connection to learn them, and sets neither on its
		// target.
		lazy.setDefaultAutoCommit(true);
		lazy.setDefaultTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
		try {
			return lazy.getConnection();
		}
		catch (SQLException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/** Loaded only where that driver is. */
	private static final class PostgresDriver {

		static boolean forcesBinary(Connection connection) throws SQLException {
			return connection.isWrapperFor(BaseConnection.class)
					&& connection.unwrap(BaseConnection.class).getPrepareThreshold() < 0;
		}

		static boolean isAborted(Connection connection) throws SQLException {
			return connection.isWrapperFor(BaseConnection.class)
					&& connection.unwrap(BaseConnection.class).getTransactionState() == TransactionState.FAILED;
		}

	}

}
