package dev.organic.outbox.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.jdbc.internal.database.DatabaseClock;

/**
 * Finds the lanes that no local commit announced. A sweep always goes through the whole
 * table, so that one reaction's backlog hides no other's row. What does not fit into the
 * queue is read later, for that reaction alone, from where it stopped.
 */
final class LaneSweep {

	private static final int MAX_PAGE = 1000;

	/** For each reaction that has more in the table, the last lane that was offered. */
	private final Map<String, Long> unfinished = new HashMap<>();

	private final OutboxTable table;

	private final LaneQueue lanes;

	private final Predicate<String> ready;

	private final DatabaseClock clock;

	LaneSweep(OutboxTable table, LaneQueue lanes, Predicate<String> ready, DatabaseClock clock) {
		this.table = table;
		this.lanes = lanes;
		this.ready = ready;
		this.clock = clock;
	}

	/** Offers each lane whose head is due, and returns the time that this took. */
	long sweep() throws InterruptedException {
		long spent = 0;
		Pages pages = new Pages(null, Long.MIN_VALUE);
		while (lanes.isOpen()) {
			long start = System.nanoTime();
			List<Lane> due = pages.next();
			spent += System.nanoTime() - start;
			if (due == null) {
				break;
			}
			due.stream().filter((lane) -> !unfinished.containsKey(lane.reaction())).forEach(this::offer);
			lanes.awaitLow(unfinished.keySet(), 0).forEach(this::refill);
		}
		return spent;
	}

	/** Until the next sweep, keeps the reactions supplied that have a backlog. */
	void refillFor(long nanos) throws InterruptedException {
		long end = System.nanoTime() + nanos;
		for (long left = nanos; left > 0 && lanes.isOpen() && !lanes.isSweepWanted(); left = end - System.nanoTime()) {
			lanes.awaitLow(unfinished.keySet(), left).forEach(this::refill);
		}
	}

	private void refill(String reaction) {
		Pages pages = new Pages(reaction, Objects.requireNonNullElse(unfinished.remove(reaction), Long.MIN_VALUE));
		while (lanes.isOpen() && ready.test(reaction)) {
			List<Lane> due = pages.next();
			if (due == null || !due.stream().allMatch(this::offer)) {
				return;
			}
		}
	}

	private boolean offer(Lane lane) {
		if (!ready.test(lane.reaction()) || lanes.offerSwept(lane)) {
			return true;
		}
		unfinished.put(lane.reaction(), lane.id() - 1);
		return false;
	}

	/** Pages shrink where lanes are long, which skips their rows. */
	private final class Pages {

		private final @Nullable String reaction;

		private long after;

		private int rows = MAX_PAGE;

		Pages(@Nullable String reaction, long after) {
			this.reaction = reaction;
			this.after = after;
		}

		/** Returns the next lanes that are due, or null at the table's end. */
		@Nullable List<Lane> next() {
			List<OutboxTable.Head> heads = table.heads(reaction, after, rows, clock.millis());
			if (heads.isEmpty()) {
				return null;
			}
			after = heads.get(heads.size() - 1).lane().id();
			rows = Math.min(MAX_PAGE, 16 * heads.size());
			return heads.stream().filter(OutboxTable.Head::due).map(OutboxTable.Head::lane).toList();
		}

	}

}
