package dev.organic.outbox.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.CallMdc;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.ThreadTransactions;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseTransactions;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.wait.WaitTable;
import dev.organic.outbox.internal.wait.WaitTerms;

/**
 * Gets the rows of durable calls into the outbox, with whatever transaction their emitter
 * has.
 */
final class RowRecorder {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final AtomicBoolean warned = new AtomicBoolean();

	private final RowInserts inserts;

	private final DatabaseTransactions transactions;

	private final Payloads payloads;

	private final BiConsumer<Lane, @Nullable LaneRun> workers;

	/** Is told when a wait that has been committed is due. */
	private final LongConsumer keeper;

	RowRecorder(Database database, Payloads payloads, BiConsumer<Lane, @Nullable LaneRun> workers,
			LongConsumer keeper) {
		this.keeper = keeper;
		this.inserts = new RowInserts(database, new WaitInserts(database, new WaitTable(database)));
		this.transactions = database.transactions();
		this.payloads = payloads;
		this.workers = workers;
	}

	void record(List<NewRow> rows) {
		OpenTransaction transaction = ThreadTransactions.current();
		if (transaction == null) {
			recordNow(rows);
			return;
		}
		PendingRows pending = pendingIn(transaction);
		if (pending != null) {
			rows.forEach(pending::add);
			return;
		}
		boolean covered = transactions.isCoveredBy(transaction);
		if (covered) {
			inserts.checkPossible();
		}
		else if (!transaction.isClosed() && !transaction.isABrokers()) {
			warnOnce(rows.get(0));
		}
		PendingRows first = new PendingRows(this, covered, transaction.isABrokers());
		rows.forEach(first::add);
		transaction.add(first);
	}

	/** Records them in a transaction of their own. */
	void recordNow(List<NewRow> rows) {
		if (!rows.isEmpty()) {
			Map<Long, LaneRun> known = transactions.inNewRepeatable(() -> insert(rows));
			for (NewRow row : rows) {
				WaitTerms terms = row.terms();
				if (terms != null) {
					wakeAt(terms.dueAt());
				}
				else {
					wake(row.lane(), known.get(row.lane().id()));
				}
			}
		}
	}

	/** Returns those that need not be read before they run, by their lanes. */
	Map<Long, LaneRun> insert(List<NewRow> all) {
		List<NewRow> rows = inserts.insertWaits(all);
		List<RowInserts.Inserted> inserted = inserts.insert(rows);
		Map<Long, LaneRun> known = new HashMap<>(2);
		for (int i = 0; i < rows.size(); i++) {
			LaneRun run = inserted.get(i).asRun(rows.get(i));
			if (run != null) {
				known.put(run.lane(), run);
			}
		}
		return known;
	}

	private void warnOnce(NewRow row) {
		if (warned.compareAndSet(false, true)) {
			logger.warn("The DURABLE reaction " + row.lane().reaction()
					+ " got a chemical in a transaction that does not cover the outbox's database. Such calls are recorded "
					+ "after that transaction's commit, and a crash in between loses them. Emit in a transaction of the primary DataSource to rule that out.");
		}
	}

	/** There is no emitter to throw to any more. */
	void recordLate(List<NewRow> rows) {
		try {
			record(rows);
		}
		catch (RuntimeException ex) {
			RuntimeException lost = new IllegalStateException(
					"The call cannot be recorded, and the transaction that emitted it has already committed.", ex);
			for (NewRow row : rows) {
				new CallMdc(HandoverColumn.read(row.context(), row.reaction().calls()))
					.run(() -> FailureNotices.report(row.reaction().announcer(), row.lane().reaction(),
							payloads.readLeniently(row.type(), row.payload()), lost));
			}
		}
	}

	/** Lets this thread's transaction read what it has emitted. */
	void show() {
		OpenTransaction transaction = ThreadTransactions.current();
		PendingRows pending = (transaction != null) ? pendingIn(transaction) : null;
		if (pending != null) {
			pending.insertEarly();
		}
	}

	private @Nullable PendingRows pendingIn(OpenTransaction transaction) {
		return (PendingRows) transaction.latest((each) -> each instanceof PendingRows rows && rows.isOf(this));
	}

	RowInserts inserts() {
		return inserts;
	}

	void wake(Lane lane, @Nullable LaneRun run) {
		workers.accept(lane, run);
	}

	void wakeAt(long millis) {
		keeper.accept(millis);
	}

}
