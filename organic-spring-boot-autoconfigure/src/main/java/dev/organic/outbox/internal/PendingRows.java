package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.ThreadTransactions;
import dev.organic.outbox.internal.wait.WaitTerms;

/**
 * The rows that one transaction has emitted since its last savepoint. They are inserted
 * just before the commit, because a row's number is its place in its lane: the
 * transaction then has all its locks, so numbers follow the order of commits. Many rows
 * go to the table early, and get their final numbers at the commit.
 * <p>
 * In a transaction that does not cover the outbox's database, they wait for its commit
 * and are written after it. In a broker's they are written just before it, since that
 * commit may acknowledge the message that caused them.
 */
final class PendingRows implements Completion {

	private static final int MAX_ROWS = 1000;

	private static final int MAX_CHARACTERS = 4_000_000;

	private static final int MAX_LANES = 10_000;

	private final List<NewRow> waiting = new ArrayList<>(2);

	/** Those with a key that went to the table early. */
	private final List<RowInserts.Inserted> early = new ArrayList<>(0);

	/** The lanes to wake. A sweep finds any beyond the limit. */
	private final Set<Lane> lanes = new LinkedHashSet<>(2);

	/** The rows that need not be read before they run, by their lanes. */
	private final Map<Long, LaneRun> known = new HashMap<>(2);

	private final RowRecorder recorder;

	private final boolean covered;

	private final boolean ofBroker;

	private long characters;

	/** When the first of its waits is due. */
	private long firstDue = Long.MAX_VALUE;

	private boolean sealed;

	PendingRows(RowRecorder recorder, boolean covered, boolean ofBroker) {
		this.recorder = recorder;
		this.covered = covered;
		this.ofBroker = ofBroker;
	}

	boolean isOf(RowRecorder other) {
		return recorder == other;
	}

	void add(NewRow row) {
		if (waiting.size() >= MAX_ROWS || characters >= MAX_CHARACTERS) {
			insertEarly();
		}
		waiting.add(row);
		characters += row.size();
		WaitTerms terms = row.terms();
		if (terms != null) {
			firstDue = Math.min(firstDue, terms.dueAt());
		}
		else if (lanes.size() <= MAX_LANES) {
			lanes.add(row.lane());
		}
	}

	void insertEarly() {
		if (!covered || sealed || waiting.isEmpty()) {
			return;
		}
		recorder.inserts()
			.insert(recorder.inserts().insertWaits(waiting))
			.stream()
			.filter((row) -> row.lane() >= 0)
			.forEach(early::add);
		waiting.clear();
		characters = 0;
	}

	/**
	 * Afterwards they could not go early, since a rollback to it would take them along.
	 */
	@Override
	public void beforeSavepoint() {
		insertEarly();
	}

	@Override
	public void beforeCommit() {
		if (ofBroker) {
			recorder.recordNow(waiting);
			sealed = true;
		}
		if (!covered) {
			return;
		}
		if (!early.isEmpty()) {
			recorder.inserts().renumber(early);
		}
		if (!waiting.isEmpty()) {
			known.putAll(recorder.insert(waiting));
		}
		sealed = true;
	}

	@Override
	public void committed() {
		if (covered) {
			lanes.forEach((lane) -> recorder.wake(lane, known.get(lane.id())));
		}
		if (covered && firstDue != Long.MAX_VALUE) {
			recorder.wakeAt(firstDue);
		}
		if (!sealed && !waiting.isEmpty()) {
			ThreadTransactions.afterCallbacks(() -> recorder.recordLate(waiting));
		}
	}

	@Override
	public void rolledBack() {
	}

}
