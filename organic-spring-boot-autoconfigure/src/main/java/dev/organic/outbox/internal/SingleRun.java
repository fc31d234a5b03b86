package dev.organic.outbox.internal;

import java.util.Objects;
import java.util.function.LongConsumer;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.DatabaseTransactions;
import dev.organic.jdbc.internal.database.SqlFailures;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.Failures;

/** One worker's turn at one row, which may take more than one transaction. */
final class SingleRun {

	/** How long other workers leave a row to the one that has noted a run on it. */
	private static final long RESERVED_MILLIS = 1000;

	private static final long SOLO_BUSY_MILLIS = 200;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final RowRunner parts;

	private final Turn turn;

	private final LaneRun run;

	private final LongConsumer onStuck;

	private final DatabaseClock clock;

	/** Whether the row's traces of earlier runs are this worker's own. */
	private boolean reserved;

	/** How many runs of the row are lost if this one is. */
	private int number = 1;

	/** Takes back the note of a run, for as long as that has not begun. */
	private @Nullable Runnable withdrawal;

	private int conflicts;

	private volatile @Nullable RowCall call;

	private boolean lazy;

	private boolean disconnected;

	private boolean called;

	private boolean again;

	SingleRun(RowRunner parts, Turn turn, LongConsumer onStuck) {
		this.parts = parts;
		this.turn = turn;
		this.run = turn.shares().get(0).run();
		this.onStuck = onStuck;
		this.clock = parts.failures().clock();
	}

	void run() {
		do {
			once();
		}
		while (again);
		// Another worker may have had the lane for a moment, or an older row may have
		// come.
		withdrawNote();
	}

	private void once() {
		call = null;
		called = false;
		again = false;
		try {
			if (parts.inTransactionOf(turn.reaction(), this::claimAndCall)) {
				RowRunner.completed(turn, run, 1, lazy);
			}
			else {
				turn.miss(run.lane());
			}
		}
		catch (LaneClaims.MissedLanes ex) {
			turn.miss(run.lane());
		}
		catch (RuntimeException | Error ex) {
			// A reaction's interrupt must not reach the driver, or the next row.
			Thread.interrupted();
			RowCall failed = call;
			boolean timedOut = failed != null && failed.timeout().hasExpired();
			again = !timedOut && !(ex instanceof LostBefore)
					&& DatabaseTransactions.pauseAfterConflict(ex, ++conflicts);
			if (!again) {
				if (failed == null) {
					throw ex;
				}
				rolledBack(failed, ex);
			}
			if (failed != null && failed.reportIfCommittedEarly(ex)) {
				again = false;
				turn.miss(run.lane());
			}
		}
	}

	private void withdrawNote() {
		Runnable pending = withdrawal;
		withdrawal = null;
		if (pending != null) {
			pending.run();
		}
	}

	private boolean claimAndCall() {
		boolean fresh = !reserved && run.head().mayShareATransaction();
		lazy = fresh && parts.commits().suit(turn);
		Claim claim = fresh ? parts.claims().claimFresh(turn.shares(), clock.millis(), lazy)
				: parts.claims().claim(run.lane(), run.head().id(), clock.millis(), reserved);
		if (claim.rows().isEmpty()) {
			return false;
		}
		RowCall claimed = new RowCall(parts, turn, claim, claim.rows().get(0), this::abandoned);
		call = claimed;
		if (!fresh && !reserved && needsANote(claimed.row())) {
			throw new LostBefore();
		}
		reserved = true;
		withdrawal = null;
		try {
			claimed.run();
			claim.end();
			parts.commits().beforeCommit(turn.reaction(), claim);
		}
		catch (RuntimeException | Error ex) {
			Thread.interrupted();
			disconnected = !claimed.timeout().hasExpired()
					&& parts.table().database().transactions().isConnectionLost();
			throw ex;
		}
		called = true;
		return true;
	}

	private void abandoned(Throwable failure) {
		onStuck.accept(run.lane());
		Objects.requireNonNull(call).reportIfCommittedEarly(failure);
	}

	private boolean needsANote(OutboxRow row) {
		int lost = LostRuns.of(row).count();
		return (run.head().history() == WaitingRow.History.OWN) ? lost > 1
				: lost > 0 || row.trace() != OutboxRow.Trace.NONE;
	}

	private void rolledBack(RowCall failed, Throwable failure) {
		OutboxRow row = failed.row();
		if (failure instanceof LostBefore) {
			failed.record(() -> noteRun(row, LostRuns.of(row)));
		}
		else if (disconnected || (called && SqlFailures.hasSqlState(failure, "08", "57P", "25P03", "25P04"))) {
			failed.record(() -> parts.failures()
				.disconnected(turn.reaction(), row, number, Failures.original(Transactions.behindRollback(failure))));
		}
		else if (!failed.timeout().wasAbandoned()) {
			failed.charge(failure);
		}
		else {
			// Its retry may have fallen due meanwhile.
			turn.leave(run.first(0));
		}
	}

	/** Writes the next run down before it begins, unless the row has lost too many. */
	private long noteRun(OutboxRow row, LostRuns lost) {
		withdrawNote();
		Backoff backoff = turn.reaction().policy().backoff();
		int attempts = lost.charge(row.attempts());
		if (lost.isAlone() && attempts >= backoff.attempts()) {
			return parts.failures().failed(turn.reaction(), row, attempts, lost.failure());
		}
		LostRuns next = lost.next();
		if (next.isAlone() && !parts.solo().goAlone()) {
			return SOLO_BUSY_MILLIS;
		}
		long pause = Math.max(RESERVED_MILLIS, next.isAlone() ? backoff.millisAfter(attempts + 1) : 0);
		if (!parts.table().update(row, attempts, next.note(), clock.millis() + pause)) {
			turn.miss(run.lane());
			return -1;
		}
		if (next.isAlone()) {
			logger
				.warn("Reaction %s has lost %d runs on outbox row %d with their connection or JVM, and now runs alone."
					.formatted(turn.reaction().id(), lost.count(), row.id()));
		}
		withdrawal = () -> parts.table()
			.updatePatiently(row.with(attempts, next.note()), row.attempts(),
					(lost.count() > 0) ? lost.note() : row.error(), 0L);
		reserved = true;
		number = next.count();
		again = true;
		return -1;
	}

	/** Rolls back the claim of a row whose run must be written down first. */
	private static final class LostBefore extends RuntimeException {

		LostBefore() {
			super(null, null, false, false);
		}

	}

}
