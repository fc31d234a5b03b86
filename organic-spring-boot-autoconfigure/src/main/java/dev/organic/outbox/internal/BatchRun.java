package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.ThreadTransactions;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.SqlFailures;
import dev.organic.outbox.Outbox;

/**
 * Runs several rows in one transaction. A failure may be a neighbour's fault, or show
 * only at the commit, so it costs no attempt: the rows go back to run singly. Only a
 * timeout is held against its call at once.
 */
final class BatchRun {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	/** How many rows of each lane are claimed. */
	private final Map<Long, Integer> claimed = new HashMap<>();

	/** How many of those have had their call. */
	private final Map<Long, Integer> called = new HashMap<>();

	private final List<RowCall> mayHaveEmitted = new ArrayList<>();

	private final RowRunner parts;

	private final Turn turn;

	private final LongConsumer onStuck;

	private @Nullable RowCall latest;

	private boolean cutShort;

	BatchRun(RowRunner parts, Turn turn, LongConsumer onStuck) {
		this.parts = parts;
		this.turn = turn;
		this.onStuck = onStuck;
	}

	void run() {
		boolean lazy = parts.commits().suit(turn);
		try {
			parts.inTransactionOf(turn.reaction(), () -> claimAndCall(lazy));
		}
		catch (LaneClaims.MissedLanes ex) {
			giveBack(ex.lanes());
			return;
		}
		catch (RuntimeException | Error ex) {
			Thread.interrupted();
			if (latest == null && !SqlFailures.isConflict(ex)) {
				throw ex;
			}
			rolledBack(ex);
			return;
		}
		for (Turn.Share share : turn.shares()) {
			int done = called.getOrDefault(share.run().lane(), 0);
			if (done == share.count()) {
				RowRunner.completed(turn, share.run(), done, lazy);
			}
			else if (cutShort) {
				turn.leave(share.run().asOwn(share.count()).after(done));
			}
			else {
				turn.miss(share.run().lane());
			}
		}
	}

	private boolean claimAndCall(boolean lazy) {
		Claim claim = parts.claims().claimFresh(turn.shares(), parts.failures().clock().millis(), lazy);
		claim.rows().forEach((row) -> claimed.merge(row.lane().id(), 1, Integer::sum));
		OpenTransaction transaction = ThreadTransactions.current();
		for (OutboxRow row : claim.rows()) {
			RowCall call = new RowCall(parts, turn, claim, row, (failure) -> {
				leaveToRunSingly();
				onStuck.accept(row.lane().id());
				reportIfCommittedEarly(failure);
			});
			latest = call;
			call.run();
			Thread.interrupted();
			called.merge(row.lane().id(), 1, Integer::sum);
			// The next call must find this one's writes in the database, as after a
			// commit.
			if (transaction != null) {
				transaction.flush();
			}
			// The other rows' locks went with the transaction.
			cutShort = !claim.lasts();
			if (cutShort) {
				break;
			}
			if (transaction == null || !transaction.isUnobserved()) {
				mayHaveEmitted.add(call);
			}
		}
		if (latest != null) {
			claim.end();
			parts.commits().beforeCommit(turn.reaction(), claim);
		}
		return true;
	}

	/** No row was touched, so the lanes that were not missed are as they were. */
	private void giveBack(Set<Long> missed) {
		for (Turn.Share share : turn.shares()) {
			if (missed.contains(share.run().lane())) {
				turn.miss(share.run().lane());
			}
			else {
				turn.leave(share.run());
			}
		}
	}

	private void rolledBack(Throwable failure) {
		leaveToRunSingly();
		RowCall call = latest;
		if (call == null) {
			return;
		}
		if (!call.timeout().hasExpired()) {
			call.record(() -> {
				logger.warn("A batch of %d calls of %s has failed, and they run again singly. %s".formatted(turn.rows(),
						turn.reaction().id(), FailureNotices.oneLine(Transactions.behindRollback(failure))));
				return -1;
			});
		}
		else if (!call.timeout().wasAbandoned()) {
			call.charge(failure);
		}
		reportIfCommittedEarly(failure);
	}

	private void reportIfCommittedEarly(Throwable failure) {
		if (latest != null && latest.reportIfCommittedEarly(failure)) {
			mayHaveEmitted.remove(latest);
			mayHaveEmitted.forEach((earlier) -> earlier.reportLostEmits(failure));
		}
	}

	private void leaveToRunSingly() {
		for (Turn.Share share : turn.shares()) {
			if (latest == null || claimed.containsKey(share.run().lane())) {
				turn.leave(share.run().asOwn(claimed.getOrDefault(share.run().lane(), share.count())));
			}
			else {
				turn.miss(share.run().lane());
			}
		}
	}

}
