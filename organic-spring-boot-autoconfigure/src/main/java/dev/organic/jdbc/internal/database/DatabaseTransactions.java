package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.jdbc.support.SQLExceptionSubclassTranslator;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.delivery.internal.transaction.BoundConnections;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.OwnTransaction;
import dev.organic.delivery.internal.transaction.TransactionManagers;
import dev.organic.delivery.internal.transaction.TransactionTracker;

/** The transactions in which the library's tables are written. */
public final class DatabaseTransactions {

	/**
	 * How often in a row a transaction is repeated because it could not be serialized.
	 */
	private static final int MAX_CONFLICTS = 20;

	/** The one under which managers bind its connections. */
	private final DataSource managed;

	private final PlatformTransactionManager plain;

	private final SingletonSupplier<PlatformTransactionManager> standard;

	private final Map<PlatformTransactionManager, Boolean> named = new ConcurrentHashMap<>();

	DatabaseTransactions(DataSource dataSource, TransactionManagers managers) {
		this.managed = (dataSource instanceof TransactionAwareDataSourceProxy proxy)
				? Objects.requireNonNull(proxy.getTargetDataSource()) : dataSource;
		this.plain = new JdbcTransactionManager(managed);
		TransactionTracker.attachTo(plain);
		this.standard = SingletonSupplier.of(() -> Objects.requireNonNullElse(managers.of(managed), plain));
	}

	void prepare() {
		standard.obtain();
	}

	/** Whether a statement that is sent now commits with a transaction. */
	public boolean isCoveredBy(OpenTransaction transaction) {
		return transaction.covers(managed);
	}

	/** Whether PostgreSQL has already given this thread's transaction up. */
	public boolean isAborted() {
		return BoundConnections.isAborted(TransactionSynchronizationManager.getResource(managed));
	}

	public <T> T inNew(Supplier<T> work) {
		return inNew(DeclaredTransaction.DEFAULT, work);
	}

	/**
	 * Runs work in the transaction that a method declares, provided that this is one of
	 * this database. Otherwise the method's own advice sees to that, inside a plain one.
	 */
	public <T> T inNew(DeclaredTransaction declared, Supplier<T> work) {
		PlatformTransactionManager manager = declared.manager();
		if (declared.none() || (manager != null
				&& !named.computeIfAbsent(manager, (first) -> TransactionManagers.manages(first, managed)))) {
			return inNew(work);
		}
		return OwnTransaction.run((manager != null) ? manager : standard.obtain(), declared, work);
	}

	/** As {@link #inNew}, for work that may be repeated since it calls no reaction. */
	public <T> T inNewRepeatable(Supplier<T> work) {
		for (int conflicts = 1;; conflicts++) {
			try {
				// JPA would flush an entity manager that is open for a view.
				return BoundConnections.isJdbcManager(standard.obtain()) ? inNew(work) : inPlain(work);
			}
			catch (RuntimeException ex) {
				if (!pauseAfterConflict(ex, conflicts)) {
					throw ex;
				}
			}
		}
	}

	/**
	 * Above read committed, a database ends transactions that got in each other's way,
	 * through no fault of theirs. Tells whether this is such a failure and worth another
	 * try.
	 * @param conflicts how many there were in a row, with this one
	 */
	public static boolean pauseAfterConflict(Throwable failure, int conflicts) {
		if (conflicts > MAX_CONFLICTS || !SqlFailures.isConflict(failure)) {
			return false;
		}
		LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(1_000_000L * conflicts * conflicts));
		return true;
	}

	/**
	 * Runs work on this thread's connection. It is free of the transaction's timeout,
	 * which Spring does not apply to a commit either.
	 */
	public <T> T onConnection(String task, ConnectionCallback<T> work) {
		Connection connection = DataSourceUtils.getConnection(managed);
		try {
			return Objects.requireNonNull(work.doInConnection(connection));
		}
		catch (SQLException ex) {
			throw Objects.requireNonNullElseGet(new SQLExceptionSubclassTranslator().translate(task, null, ex),
					() -> new UncategorizedSQLException(task, null, ex));
		}
		finally {
			DataSourceUtils.releaseConnection(connection, managed);
		}
	}

	/**
	 * Whether this thread's transaction is blind to what others have committed since it
	 * began.
	 */
	public boolean keepsItsSnapshot() {
		return isolation() > Connection.TRANSACTION_READ_COMMITTED;
	}

	/** That of this thread's transaction, as a constant of {@link Connection}. */
	public int isolation() {
		return onConnection("Reading the isolation level", Connection::getTransactionIsolation);
	}

	/**
	 * Runs work in a plain JDBC transaction, which needs none of the application's beans.
	 */
	<T> T inPlain(Supplier<T> work) {
		return OwnTransaction.run(plain, DeclaredTransaction.DEFAULT, work);
	}

	/** Whether the connection of this thread's transaction has ended. */
	public boolean isConnectionLost() {
		try {
			return onConnection("Testing the connection", (connection) -> !connection.isValid(5));
		}
		catch (RuntimeException ex) {
			return true;
		}
	}

}
