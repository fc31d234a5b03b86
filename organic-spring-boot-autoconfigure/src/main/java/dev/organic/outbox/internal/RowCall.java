package dev.organic.outbox.internal;

import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.delivery.internal.CallMdc;
import dev.organic.delivery.internal.CallTimeout;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.Handover;

/** The call that one claimed row stands for. */
final class RowCall {

	private final RowRunner parts;

	private final Turn turn;

	private final OutboxRow row;

	private final Handover handover;

	private final CallMdc mdc;

	private final CallTimeout timeout;

	private final BooleanSupplier commitCheck;

	private boolean committedEarly;

	/**
	 * Makes one on the thread that will run it, just before that.
	 * @param onAbandoned runs on another thread, once the failure is recorded
	 */
	RowCall(RowRunner parts, Turn turn, LaneClaims.Claim claim, OutboxRow row, Runnable onAbandoned) {
		this.commitCheck = claim.start().apply(row);
		this.parts = parts;
		this.turn = turn;
		this.row = row;
		this.handover = HandoverColumn.read(row.context(), turn.reaction().calls());
		this.mdc = new CallMdc(handover);
		this.timeout = new CallTimeout(turn.reaction().id(), turn.reaction().policy().timeout(),
				turn.reaction().calls().replyTimeout(), (failure) -> {
					try {
						mdc.run(() -> FailureNotices.stillRunning(turn.reaction().id(), failure));
						charge(failure);
					}
					catch (RuntimeException ex) {
						// It is logged, and the row's next run counts this one as lost.
					}
					finally {
						onAbandoned.run();
					}
				});
	}

	void run() {
		try {
			call();
		}
		catch (RuntimeException | Error ex) {
			try {
				checkForACommit();
			}
			catch (RuntimeException rolledBackOrLost) {
				// The call's own failure says more.
			}
			throw ex;
		}
		checkForACommit();
	}

	private void checkForACommit() {
		// A reaction's interrupt must not reach the driver, or the next row.
		Thread.interrupted();
		committedEarly = commitCheck.getAsBoolean();
	}

	/**
	 * Whether the call has committed its row's deletion, as DDL does on some databases.
	 */
	boolean hasCommittedEarly() {
		return committedEarly;
	}

	/** Tells of the failure of such a call, for which no row is left. */
	void reportUnrepeatable(Throwable failure) {
		RuntimeException error = new IllegalStateException(
				"The call failed after it had committed its transaction, as DDL does. "
						+ "What it wrote since is rolled back, and it is not tried again. Run DDL in a transaction of its own.",
				Failures.original(Transactions.behindRollback(failure)));
		mdc.run(() -> FailureNotices.report(turn.reaction().announcer(), turn.reaction().id(),
				parts.failures().payloads().readLeniently(row.type(), row.payload()), error));
		// This clears what the commit has left of the lane's lock.
		parts.table()
			.database()
			.transactions()
			.inNewRepeatable(() -> parts.claims().lock(turn.shares().get(0).run().lane()));
	}

	private void call() {
		Registration reaction = turn.reaction();
		RestoredChemical chemical = parts.failures().payloads().json().read(row.type(), row.payload(), Source.CALL);
		JoinSpec join = reaction.join();
		timeout.run((given) -> {
			parts.lanes().started(turn);
			return (join == null) ? reaction.call().receive(given) : parts.joins().add(reaction, join, row, given);
		}, (call) -> reaction.calls().call(reaction.info(), handover, mdc.watching(call), chemical));
	}

	/** Counts an attempt, after the rollback. */
	void charge(Throwable failure) {
		Throwable error = Failures.original(Transactions.behindRollback(failure));
		record(() -> timeout.hasExpired() ? parts.failures().timedOut(turn.reaction(), row, error)
				: parts.failures().failed(turn.reaction(), row, row.attempts() + 1, error));
	}

	/**
	 * Records what became of it, with its MDC.
	 * @param step returns in how many milliseconds the lane has more work, or -1
	 */
	void record(LongSupplier step) {
		mdc.run(() -> parts.alarms().accept(row.lane(), step.getAsLong()));
	}

	OutboxRow row() {
		return row;
	}

	CallTimeout timeout() {
		return timeout;
	}

}
