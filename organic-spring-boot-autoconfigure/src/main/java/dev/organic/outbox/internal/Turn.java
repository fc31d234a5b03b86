package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.DurableDelivery.Registration;

/**
 * What a worker has taken from the {@link LaneQueue}: lanes to read, or rows to run in
 * one transaction. The worker notes here what is left of each lane. One with no note is
 * dropped until it is offered again.
 */
final class Turn {

	private final Map<Long, LaneRun> left = new HashMap<>(2);

	private final Set<Long> missed = new HashSet<>(0);

	/** The lanes that have yet to go back to the queue. */
	private final List<Long> held;

	private final Registration reaction;

	private final List<Share> shares;

	private final boolean crowded;

	/** The permits of the reaction's rate that it has not used. */
	private int permits;

	/** Whether it counts against the reaction's concurrency. */
	private boolean counted;

	private Turn(Registration reaction, List<Long> lanes, List<Share> shares, boolean crowded) {
		this.reaction = reaction;
		this.held = new ArrayList<>(lanes);
		this.shares = shares;
		this.crowded = crowded;
		this.counted = !shares.isEmpty();
		this.permits = rows();
	}

	static Turn toRead(Registration reaction, List<Long> lanes) {
		return new Turn(reaction, lanes, List.of(), false);
	}

	static Turn toRun(Registration reaction, List<Share> shares, boolean crowded) {
		return new Turn(reaction, shares.stream().map((share) -> share.run().lane()).toList(), shares, crowded);
	}

	Registration reaction() {
		return reaction;
	}

	boolean isToRead() {
		return shares.isEmpty();
	}

	List<Long> held() {
		return held;
	}

	List<Share> shares() {
		return shares;
	}

	int rows() {
		int rows = 0;
		for (Share share : shares) {
			rows += share.count();
		}
		return rows;
	}

	/** Whether so many lanes wait that reading them again costs each of them little. */
	boolean isCrowded() {
		return crowded;
	}

	void leave(LaneRun run) {
		left.put(run.lane(), run);
	}

	/**
	 * Notes that a lane was not as it had been read, or that someone else is at work in
	 * it.
	 */
	void miss(long lane) {
		missed.add(lane);
	}

	@Nullable LaneRun leftOf(long lane) {
		return left.get(lane);
	}

	boolean hasMissed(long lane) {
		return missed.contains(lane);
	}

	boolean usePermit() {
		boolean has = permits > 0;
		permits -= has ? 1 : 0;
		return has;
	}

	/** Tells whether it counted until now. */
	boolean stopCounting() {
		boolean was = counted;
		counted = false;
		return was;
	}

	/** The first rows of a run, which this turn is to call. */
	record Share(LaneRun run, int count) {

		List<WaitingRow> rows() {
			return run.rows().subList(0, count);
		}

	}

}
