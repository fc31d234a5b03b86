package dev.organic.delivery.internal.transaction;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.Executor;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The connection of a transaction, as another thread can stop it. JDBC cancels only a
 * statement that one has in hand, so each database is asked in its own way.
 */
final class DatabaseSession {

	private final DataSource dataSource;

	private final Connection connection;

	/**
	 * The SQL by which another connection cancels this one's statement, if there is any.
	 */
	private final @Nullable String cancel;

	/** Whether it has outlived its abort, so that the pool may lend it again. */
	private boolean reusable;

	private DatabaseSession(DataSource dataSource, Connection connection) throws SQLException {
		this.dataSource = dataSource;
		this.connection = connection;
		// Through a router, another connection may lead to another server.
		this.cancel = BoundConnections.isRouted(dataSource) ? null
				: switch (connection.getMetaData().getDatabaseProductName()) {
					case "MySQL", "MariaDB" -> "KILL QUERY " + number("SELECT CONNECTION_ID()");
					case "H2" -> "CALL CANCEL_SESSION(" + number("SELECT SESSION_ID()") + ")";
					default -> null;
				};
	}

	/** Returns that of a manager's transaction on this thread, if it has a connection. */
	static @Nullable DatabaseSession of(@Nullable PlatformTransactionManager manager) {
		DataSource dataSource = (manager != null) ? TransactionManagers.dataSourceOf(manager) : null;
		try {
			return (dataSource != null
					&& TransactionSynchronizationManager.getResource(dataSource) instanceof ConnectionHolder holder)
							? new DatabaseSession(dataSource, holder.getConnection()) : null;
		}
		catch (SQLException ex) {
			DeliveryLog.get().debug("A timeout will not reach a connection that does not answer.", ex);
			return null;
		}
	}

	private long number(String query) throws SQLException {
		try (Statement statement = connection.createStatement(); ResultSet row = statement.executeQuery(query)) {
			row.next();
			return row.getLong(1);
		}
	}

	/**
	 * Cancels the statement that is running, if any.
	 * @param guard runs what it is given only while the connection is still the call's
	 */
	void cancelStatement(Executor guard) {
		if (cancel == null) {
			guard.execute(() -> quietly(() -> {
				if (BoundConnections.PGJDBC && connection.isWrapperFor(PGConnection.class)) {
					connection.unwrap(PGConnection.class).cancelQuery();
				}
			}));
			return;
		}
		quietly(() -> {
			try (Connection other = dataSource.getConnection(); Statement statement = other.createStatement()) {
				guard.execute(() -> quietly(() -> statement.execute(cancel)));
			}
		});
	}

	/**
	 * Ends the transaction without a commit, and gives the pool its place back. A server
	 * notices a closed connection only after the statement that it is running, so that is
	 * cancelled too.
	 */
	void close() {
		if (cancel == null) {
			cancelStatement(Runnable::run);
		}
		else {
			// This takes a connection, and the pool may have none until this one is back.
			Thread canceller = new Thread(() -> cancelStatement(this::unlessReused), "organic-cancel");
			canceller.setDaemon(true);
			canceller.start();
		}
		quietly(() -> connection.abort(Runnable::run));
		// H2 ignores an abort. Elsewhere this fails, and so shows the pool what has
		// happened.
		quietly(() -> {
			connection.rollback();
			synchronized (this) {
				reusable = true;
			}
		});
		quietly(connection::close);
	}

	private synchronized void unlessReused(Runnable step) {
		if (!reusable) {
			step.run();
		}
	}

	private static void quietly(Step step) {
		try {
			step.run();
		}
		catch (SQLException | RuntimeException ex) {
			DeliveryLog.get().debug("A step in stopping a call that timed out has failed.", ex);
		}
	}

	private interface Step {

		void run() throws SQLException;

	}

}
