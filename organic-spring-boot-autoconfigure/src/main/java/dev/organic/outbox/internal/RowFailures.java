package dev.organic.outbox.internal;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.time.OffsetDateTime;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.Timestamps;
import dev.organic.outbox.Outbox;

/**
 * Records why a row's transaction was rolled back, and tells of it. Each method returns
 * in how many milliseconds the lane has more work, or -1 if that is not known.
 */
record RowFailures(OutboxTable table, Payloads payloads, OutboxSettings settings, Clock clock) {

	private static final int MAX_ERROR = 16_000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	long failed(Registration reaction, OutboxRow row, int failures, Throwable error) {
		boolean dead = failures >= settings.maxAttempts();
		long delay = settings.delayMillis(failures);
		if (!update(row, failures, describe(error), dead ? null : Timestamps.of(clock.millis() + delay), error)) {
			return -1;
		}
		if (dead) {
			logger.error("Outbox row " + row.id() + " is a dead letter after " + failures
					+ " attempts. Later rows of its key wait until it is retried or discarded.");
			FailureNotices.report(reaction.announcer(), reaction.id(),
					payloads.readLeniently(row.type(), row.payload()), error);
			return -1;
		}
		logger.warn("Reaction %s failed on outbox row %d, attempt %d of %d. The next is in %d ms. %s"
			.formatted(reaction.id(), row.id(), failures, settings.maxAttempts(), delay, oneLine(error)));
		return Math.max(1, delay);
	}

	/** A run lost its connection, which may be no fault of its own. */
	long disconnected(OutboxRow row, int lostRuns, Throwable error) {
		long delay = settings.delayMillis(Math.max(lostRuns, row.attempts() + 1));
		logger.warn("Reaction %s lost its database connection on outbox row %d. The next run is in %d ms. %s"
			.formatted(row.lane().reaction(), row.id(), delay, oneLine(error)));
		return update(row, row.attempts(), new LostRuns(lostRuns, describe(error)).note(),
				Timestamps.of(clock.millis() + delay), error) ? Math.max(1, delay) : -1;
	}

	private boolean update(OutboxRow row, int attempts, String text, @Nullable OffsetDateTime due, Throwable error) {
		try {
			if (table.update(row, attempts, text, due)) {
				return true;
			}
			logger.warn("Reaction " + row.lane().reaction() + " failed on outbox row " + row.id()
					+ ", which another worker has taken up since.", error);
			return false;
		}
		catch (RuntimeException ex) {
			logger.warn("Reaction %s failed on outbox row %d, and that cannot be recorded. %s"
				.formatted(row.lane().reaction(), row.id(), oneLine(error)));
			ex.addSuppressed(error);
			throw ex;
		}
	}

	private static String oneLine(Throwable error) {
		return Notation.oneLine(Outline.shorten(error.toString()));
	}

	private static String describe(Throwable error) {
		StringWriter trace = new StringWriter();
		error.printStackTrace(new PrintWriter(trace));
		return Outline.shorten(trace.toString().replace('\0', ' '), MAX_ERROR);
	}

}
