package dev.organic.outbox.internal;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.delivery.internal.json.Source;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.Timestamps;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.join.JoinSpec;

/**
 * Runs the head of a lane. The row is deleted first and the reaction runs in the same
 * transaction, so its writes and its completion commit together. The row's lock is the
 * only lease: it lasts as long as the reaction, however slow, and ends with the
 * connection of an instance that dies.
 */
record RowRunner(OutboxTable table, DurableJoins joins, Payloads payloads, OutboxSettings settings, Clock clock,
		Map<String, Registration> reactions) {

	private static final int MAX_ERROR = 16_000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	/**
	 * Returns in how many milliseconds the lane has more work, or -1 if that is not
	 * known.
	 */
	long run(long lane) {
		AtomicReference<OutboxRow> claimed = new AtomicReference<>();
		try {
			boolean more = table.database().inNewTransaction(() -> {
				OutboxRow row = table.claim(lane, clock.millis()).orElse(null);
				if (row == null) {
					return false;
				}
				Registration reaction = reactions.get(row.reaction());
				if (reaction == null) {
					throw new Orphaned();
				}
				claimed.set(row);
				deliver(reaction, row);
				table.database().checkNotAborted();
				return row.more();
			});
			return more ? 0 : -1;
		}
		catch (Orphaned | PostponedException ex) {
			return -1;
		}
		catch (RuntimeException | Error ex) {
			OutboxRow row = claimed.get();
			if (row == null) {
				throw ex;
			}
			// A reaction's interrupt must not reach the driver, or the next row.
			Thread.interrupted();
			return failed(row, Failures.original(ex));
		}
	}

	private void deliver(Registration reaction, OutboxRow row) {
		RestoredChemical chemical = payloads.json().read(row.type(), row.payload(), Source.CALL);
		JoinSpec join = reaction.join();
		reaction.calls()
			.call(reaction.info(), HandoverColumn.read(row.context(), reaction.calls()),
					(join == null) ? reaction.call() : (part) -> joins.add(reaction, join, row, part), chemical);
	}

	private long failed(OutboxRow row, Throwable error) {
		int failures = row.attempts() + 1;
		boolean dead = failures >= settings.maxAttempts();
		long delay = settings.delayMillis(failures);
		try {
			if (!table.fail(row, describe(error), dead ? null : Timestamps.of(clock.millis() + delay))) {
				logger.warn("Reaction " + row.reaction() + " failed on outbox row " + row.id()
						+ ", which another worker has taken up since.", error);
				return -1;
			}
		}
		catch (RuntimeException ex) {
			ex.addSuppressed(error);
			throw ex;
		}
		Registration reaction = reactions.get(row.reaction());
		if (dead && reaction != null) {
			logger.error("Outbox row " + row.id() + " is a dead letter after " + failures
					+ " attempts. Later rows of its key wait until it is retried or discarded.");
			FailureNotices.report(reaction.announcer(), row.reaction(),
					payloads.readLeniently(row.type(), row.payload()), error);
			return -1;
		}
		logger.warn("Reaction %s failed on outbox row %d, attempt %d of %d. The next is in %d ms. %s".formatted(
				row.reaction(), row.id(), failures, settings.maxAttempts(), delay,
				Notation.oneLine(Outline.shorten(error.toString()))));
		return Math.max(1, delay);
	}

	private static String describe(Throwable error) {
		StringWriter trace = new StringWriter();
		error.printStackTrace(new PrintWriter(trace));
		return Outline.shorten(trace.toString().replace('\0', ' '), MAX_ERROR);
	}

	/** Rolls back the claim of a row that is for another instance's reaction. */
	private static final class Orphaned extends RuntimeException {

	}

}
