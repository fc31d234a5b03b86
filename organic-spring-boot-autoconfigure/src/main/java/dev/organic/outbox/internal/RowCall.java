package dev.organic.outbox.internal;

import java.util.function.Consumer;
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

	private final Claim claim;

	/**
	 * Makes one on the thread that will run it, just before that.
	 * @param onAbandoned runs on another thread, once the failure is recorded
	 */
	RowCall(RowRunner parts, Turn turn, Claim claim, OutboxRow row, Consumer<Throwable> onAbandoned) {
		claim.begin(row);
		this.claim = claim;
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
						onAbandoned.accept(failure);
					}
				});
	}

	void run() {
		Registration reaction = turn.reaction();
		RestoredChemical chemical = parts.failures().payloads().json().read(row.type(), row.payload(), Source.CALL);
		JoinSpec join = reaction.join();
		if (JoinWaits.isCancel(row)) {
			parts.joins().cancel(reaction, row);
			return;
		}
		timeout.run((given) -> {
			parts.lanes().started(turn);
			reaction.info().ran();
			return (join == null) ? reaction.call().receive(given) : parts.joins().receive(reaction, join, row, given);
		}, (call) -> reaction.calls().call(reaction.info(), handover, mdc.watching(call), chemical));
	}

	/**
	 * Tells of a failure that came after the call had committed, so that no row is left
	 * to try again. Returns whether this was one.
	 */
	boolean reportIfCommittedEarly(Throwable failure) {
		boolean committed = claim.wasCommittedEarly();
		if (committed) {
			report("The call failed after it had committed its transaction, as DDL does. What it wrote since, and what it "
					+ "emitted to deferred reactions, is rolled back, and it is not tried again.", failure);
		}
		return committed;
	}

	/** Tells that such a failure of a later call has undone a part of this one. */
	void reportLostEmits(Throwable failure) {
		report("A later call of the batch committed the transaction, as DDL does, and then failed. "
				+ "This call's writes stand, but whatever it emitted to deferred reactions is lost.", failure);
	}

	private void report(String what, Throwable failure) {
		RuntimeException error = new IllegalStateException(what + " Run DDL in a transaction of its own.",
				Failures.original(Transactions.behindRollback(failure)));
		mdc.run(() -> FailureNotices.report(turn.reaction().announcer(), turn.reaction().id(),
				parts.failures().payloads().readLeniently(row.type(), row.payload()), error));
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
