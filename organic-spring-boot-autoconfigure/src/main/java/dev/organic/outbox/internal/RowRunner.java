package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.delivery.internal.CallMdc;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.DatabaseTransactions;
import dev.organic.jdbc.internal.database.Timestamps;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.Handover;

/**
 * Runs the head of a lane. The row is deleted first and the reaction runs in the same
 * transaction, so its writes and its completion commit together. The row's lock is the
 * only lease: it lasts as long as the reaction, however slow, and ends with the
 * connection of an instance that dies.
 */
record RowRunner(OutboxTable table, LaneClaims claims, DurableJoins joins, RowFailures failures, SoloRuns solo) {

	/** How long other workers leave a row to the one that has noted a run on it. */
	private static final long RESERVED_MILLIS = 1000;

	private static final long SOLO_BUSY_MILLIS = 200;

	private static final long AGAIN = Long.MIN_VALUE;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	/**
	 * Returns in how many milliseconds the lane has more work, or -1 if that is not
	 * known.
	 */
	long run(Registration reaction, Lane lane) {
		try {
			Run run = new Run(this, reaction, lane);
			long delay = solo.begin() ? AGAIN : -1;
			while (delay == AGAIN) {
				delay = run.once();
			}
			return run.withdrawNote() ? 0 : delay;
		}
		finally {
			solo.end();
		}
	}

	/** One worker's turn at a lane, which may take more than one transaction. */
	private static final class Run {

		private final RowRunner parts;

		private final Registration reaction;

		private final Lane lane;

		private final DatabaseTransactions transactions;

		private final Clock clock;

		/** The row whose traces of earlier runs are this worker's own, or -1. */
		private long reserved = -1;

		/** How many runs of that row are lost if this one is. */
		private int number = 1;

		/** Takes back the note of a run, for as long as that has not begun. */
		private @Nullable Runnable withdrawal;

		private int conflicts;

		private @Nullable OutboxRow claimed;

		private @Nullable CallMdc mdc;

		private boolean disconnected;

		private boolean called;

		Run(RowRunner parts, Registration reaction, Lane lane) {
			this.parts = parts;
			this.reaction = reaction;
			this.lane = lane;
			this.transactions = parts.table().database().transactions();
			this.clock = parts.failures().clock();
		}

		long once() {
			claimed = null;
			called = false;
			try {
				return transactions.inNew(reaction.transaction().get(), this::claimAndCall) ? 0 : -1;
			}
			catch (RuntimeException | Error ex) {
				// A reaction's interrupt must not reach the driver, or the next row.
				Thread.interrupted();
				OutboxRow row = claimed;
				if (!(ex instanceof LostBefore) && DatabaseTransactions.pauseAfterConflict(ex, ++conflicts)) {
					return AGAIN;
				}
				if (row == null) {
					throw ex;
				}
				AtomicLong delay = new AtomicLong();
				Objects.requireNonNull(mdc).run(() -> delay.set(rolledBack(row, ex)));
				return delay.get();
			}
		}

		/**
		 * Another worker may have had the lane for a moment, or an older row may have
		 * come.
		 */
		boolean withdrawNote() {
			Runnable pending = withdrawal;
			withdrawal = null;
			if (pending != null) {
				pending.run();
			}
			return pending != null;
		}

		private boolean claimAndCall() {
			OutboxRow row = parts.claims().claim(lane, Timestamps.of(clock.millis()), reserved).orElse(null);
			if (row == null) {
				return false;
			}
			Handover handover = HandoverColumn.read(row.context(), reaction.calls());
			CallMdc watcher = new CallMdc(handover);
			mdc = watcher;
			claimed = row;
			if (row.id() != reserved) {
				if (row.trace() != OutboxRow.Trace.NONE || LostRuns.of(row).count() > 0) {
					throw new LostBefore();
				}
				reserved = row.id();
				number = 1;
			}
			else {
				withdrawal = null;
			}
			try {
				call(row, handover, watcher);
			}
			catch (RuntimeException | Error ex) {
				Thread.interrupted();
				disconnected = transactions.isConnectionLost();
				throw ex;
			}
			called = true;
			return row.more();
		}

		private void call(OutboxRow row, Handover handover, CallMdc watcher) {
			RestoredChemical chemical = parts.failures().payloads().json().read(row.type(), row.payload(), Source.CALL);
			JoinSpec join = reaction.join();
			reaction.calls()
				.call(reaction.info(), handover, watcher.watching(
						(join == null) ? reaction.call() : (part) -> parts.joins().add(reaction, join, row, part)),
						chemical);
		}

		private long rolledBack(OutboxRow row, Throwable failure) {
			if (failure instanceof LostBefore) {
				return noteRun(row, LostRuns.of(row));
			}
			Throwable error = Failures.original(Transactions.behindRollback(failure));
			return (disconnected
					|| (called && DatabaseTransactions.hasSqlState(failure, "08", "57P", "25P03", "25P04")))
							? parts.failures().disconnected(row, number, error)
							: parts.failures().failed(reaction, row, row.attempts() + 1, error);
		}

		/**
		 * Writes the next run down before it begins, unless the row has lost too many.
		 */
		private long noteRun(OutboxRow row, LostRuns lost) {
			withdrawNote();
			OutboxSettings settings = parts.failures().settings();
			int attempts = lost.charge(row.attempts());
			if (lost.isAlone() && attempts >= settings.maxAttempts()) {
				return parts.failures().failed(reaction, row, attempts, lost.failure());
			}
			LostRuns next = lost.next();
			if (next.isAlone() && !parts.solo().goAlone()) {
				return SOLO_BUSY_MILLIS;
			}
			long pause = Math.max(RESERVED_MILLIS, next.isAlone() ? settings.delayMillis(attempts + 1) : 0);
			if (!parts.table().update(row, attempts, next.note(), Timestamps.of(clock.millis() + pause))) {
				return -1;
			}
			if (next.isAlone()) {
				logger.warn(
						"Reaction %s has lost %d runs on outbox row %d with their connection or JVM, and now runs alone."
							.formatted(reaction.id(), lost.count(), row.id()));
			}
			withdrawal = () -> parts.table()
				.update(row.with(attempts, next.note()), row.attempts(), (lost.count() > 0) ? lost.note() : row.error(),
						Timestamps.of(0));
			reserved = row.id();
			number = next.count();
			return AGAIN;
		}

	}

	/** Rolls back the claim of a row whose run must be written down first. */
	private static final class LostBefore extends RuntimeException {

		LostBefore() {
			super(null, null, false, false);
		}

	}

}
