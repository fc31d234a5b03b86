package dev.organic.outbox.internal;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;

/**
 * Records why a row's transaction was rolled back, and tells of it. Each method returns
 * in how many milliseconds the lane has more work, or -1 if that is not known.
 */
record RowFailures(OutboxTable table, Payloads payloads, DatabaseClock clock) {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	long failed(Registration reaction, OutboxRow row, int failures, Throwable error) {
		return failed(reaction, row, failures, error, false);
	}

	/**
	 * As {@link #failed}, where the server may take a moment to notice that the
	 * connection was closed.
	 */
	long timedOut(Registration reaction, OutboxRow row, Throwable error) {
		return failed(reaction, row, row.attempts() + 1, error, true);
	}

	private long failed(Registration reaction, OutboxRow row, int failures, Throwable error, boolean patient) {
		boolean dead = reaction.policy().givesUp(failures, error);
		Backoff backoff = reaction.policy().backoff();
		long delay = backoff.millisAfter(failures);
		if (!update(row, failures, ErrorColumn.of(error), dead ? null : clock.millis() + delay, error, patient)) {
			return -1;
		}
		if (dead) {
			logger.error("Outbox row " + row.id() + " is a dead letter after " + failures
					+ " attempts. Later rows of its key wait until it is retried or discarded.");
			FailureNotices.report(reaction.announcer(), reaction.id(),
					payloads.readLeniently(row.type(), row.payload()), error);
			return -1;
		}
		reaction.info().retried();
		logger.warn("Reaction %s failed on outbox row %d, attempt %d of %d. The next is in %d ms. %s"
			.formatted(reaction.id(), row.id(), failures, backoff.attempts(), delay, FailureNotices.oneLine(error)));
		return delay;
	}

	/** A run lost its connection, which may be no fault of its own. */
	long disconnected(Registration reaction, OutboxRow row, int lostRuns, Throwable error) {
		long delay = reaction.policy().backoff().millisAfter(Math.max(lostRuns, row.attempts() + 1));
		reaction.info().retried();
		logger.warn("Reaction %s lost its database connection on outbox row %d. The next run is in %d ms. %s"
			.formatted(row.lane().reaction(), row.id(), delay, FailureNotices.oneLine(error)));
		return update(row, row.attempts(), new LostRuns(lostRuns, ErrorColumn.of(error)).note(), clock.millis() + delay,
				error, true) ? delay : -1;
	}

	private boolean update(OutboxRow row, int attempts, String text, @Nullable Long due, Throwable error,
			boolean patient) {
		try {
			if (patient ? table.updatePatiently(row, attempts, text, due) : table.update(row, attempts, text, due)) {
				return true;
			}
			logger.warn("Reaction " + row.lane().reaction() + " failed on outbox row " + row.id()
					+ ", which another worker has taken up since.", error);
			return false;
		}
		catch (RuntimeException ex) {
			logger.warn("Reaction %s failed on outbox row %d, and that cannot be recorded. %s"
				.formatted(row.lane().reaction(), row.id(), FailureNotices.oneLine(error)));
			ex.addSuppressed(error);
			throw ex;
		}
	}

}
