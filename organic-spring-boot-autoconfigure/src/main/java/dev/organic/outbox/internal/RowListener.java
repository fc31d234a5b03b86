package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.jdbc.internal.database.ConnectionPool;
import dev.organic.outbox.Outbox;

/**
 * The thread that hears what other instances' {@link RowAnnouncer}s say, on a connection
 * of its own.
 */
final class RowListener {

	/** How long stopping takes where the connection goes back to a pool. */
	private static final int BORROWED_MILLIS = 200;

	/** After so long a silence the connection is tested. */
	private static final int SILENCE_MILLIS = 30_000;

	private static final long RETRY_MILLIS = 1000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final CountDownLatch stopped = new CountDownLatch(1);

	private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

	private final ConnectionPool.Spare spare;

	private final RowAnnouncer announcer;

	private final Set<String> reactions;

	private final OutboxWorkers workers;

	private volatile @Nullable Connection listening;

	private int failures;

	RowListener(ConnectionPool.Spare spare, RowAnnouncer announcer, Set<String> reactions, OutboxWorkers workers) {
		this.spare = spare;
		this.announcer = announcer;
		this.reactions = reactions;
		this.workers = workers;
	}

	RowListener start() {
		new BareThreads("organic-listener-").newThread(this::work).start();
		return this;
	}

	CompletableFuture<Boolean> stop() {
		stopped.countDown();
		Connection connection = listening;
		try {
			if (connection != null && !spare.borrowed()) {
				connection.abort(Runnable::run);
			}
		}
		catch (SQLException ex) {
			logger.debug("Cannot close the connection that listens.", ex);
		}
		return ended.completeOnTimeout(true, 5L * BORROWED_MILLIS, TimeUnit.MILLISECONDS);
	}

	private void work() {
		try {
			while (listenUntilLost()) {
				if (stopped.await(RETRY_MILLIS * Math.min(failures, 30), TimeUnit.MILLISECONDS)) {
					break;
				}
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		ended.complete(true);
	}

	/** Returns whether another try is of any use. */
	private boolean listenUntilLost() {
		try (Connection connection = spare.source().call(); Statement statement = connection.createStatement()) {
			listening = connection;
			boolean autoCommit = connection.getAutoCommit();
			connection.setAutoCommit(true);
			PGConnection driver = connection.isWrapperFor(PGConnection.class) ? connection.unwrap(PGConnection.class)
					: null;
			if (driver != null && isDirect(driver, statement)) {
				statement.execute("LISTEN " + announcer.channel());
				failures = 0;
				workers.lanes().sweepAtOnce();
				hear(connection, driver);
				statement.execute("UNLISTEN *");
			}
			else {
				logger.info(
						"The outbox finds other instances' rows by polling, since it has no direct connection to PostgreSQL.");
			}
			connection.setAutoCommit(autoCommit);
			return false;
		}
		catch (Exception ex) {
			if (++failures == 1 && stopped.getCount() > 0) {
				logger.info("The outbox cannot listen for other instances' rows, and polls until it can. "
						+ FailureNotices.oneLine(ex));
			}
			return true;
		}
	}

	/**
	 * A pooler such as PgBouncer makes up the process number, and would pass the messages
	 * to other clients.
	 */
	private static boolean isDirect(PGConnection driver, Statement statement) throws SQLException {
		try (ResultSet row = statement.executeQuery("SELECT pg_backend_pid()")) {
			return row.next() && row.getInt(1) == driver.getBackendPID();
		}
	}

	private void hear(Connection connection, PGConnection driver) throws SQLException {
		long heard = System.nanoTime();
		while (stopped.getCount() > 0) {
			PGNotification[] messages = driver.getNotifications(spare.borrowed() ? BORROWED_MILLIS : SILENCE_MILLIS);
			for (PGNotification message : Objects.requireNonNullElse(messages, new PGNotification[0])) {
				heard = System.nanoTime();
				announcer.read(message.getParameter(), reactions).forEach(workers::announced);
			}
			if (System.nanoTime() - heard >= TimeUnit.MILLISECONDS.toNanos(SILENCE_MILLIS)) {
				heard = System.nanoTime();
				if (!connection.isValid(5)) {
					throw new SQLException("The connection does not answer.");
				}
			}
		}
	}

}
