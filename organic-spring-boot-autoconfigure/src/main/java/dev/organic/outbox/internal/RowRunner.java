package dev.organic.outbox.internal;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;

import dev.organic.delivery.internal.DurableDelivery.Registration;

/**
 * Runs the rows of a turn. A row is deleted first and the reaction runs in the same
 * transaction, so its writes and its completion commit together. The row's lock is the
 * only lease: it lasts as long as the reaction, however slow, and ends with the
 * connection of an instance that dies.
 *
 * @param alarms offers a lane again in some milliseconds
 */
record RowRunner(OutboxTable table, LaneClaims claims, DurableJoins joins, RowFailures failures, SoloRuns solo,
		LazyCommits commits, LaneQueue lanes, ObjLongConsumer<Lane> alarms) {

	/**
	 * Runs them.
	 * @param onStuck gets the lane of a call that has been abandoned, on another thread
	 */
	void run(Turn turn, LongConsumer onStuck) {
		Thread worker = Thread.currentThread();
		LongConsumer abandon = onStuck.andThen((lane) -> solo.end(worker));
		try {
			if (!solo.begin()) {
				return;
			}
			List<Long> unknown = turn.shares()
				.stream()
				.flatMap((share) -> share.rows().stream())
				.filter((row) -> row.history() == WaitingRow.History.UNKNOWN)
				.map(WaitingRow::id)
				.toList();
			if (!unknown.isEmpty()) {
				table.noteFirstRuns(unknown);
			}
			if (turn.rows() == 1) {
				new SingleRun(this, turn, abandon).run();
			}
			else {
				new BatchRun(this, turn, abandon).run();
			}
		}
		finally {
			solo.end(worker);
		}
	}

	<T> T inTransactionOf(Registration reaction, Supplier<T> work) {
		return table.database().transactions().inNew(reaction.transaction().get(), work);
	}

	/** Notes what is left of a lane once some of its rows are committed. */
	static void completed(Turn turn, LaneRun run, int count, boolean lazily) {
		turn.leave(lazily ? run.after(count).first(0) : run.after(count));
	}

}
