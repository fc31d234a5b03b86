package dev.organic.outbox.internal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.Turns;

/**
 * The lanes that may have work, for this instance's workers. Reactions take turns, and so
 * do the lanes of one. It holds hints only: the table is the truth, so a hint that does
 * not fit is left for a sweep to find.
 */
final class LaneQueue {

	/** For each reaction. */
	private static final int CAPACITY = 10_000;

	private static final int LOW = CAPACITY / 4;

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition hasWork = lock.newCondition();

	private final Condition relayHasWork = lock.newCondition();

	private final Condition sweepWanted = lock.newCondition();

	private final Turns<Lane> turns = new Turns<>();

	/** The lanes of relays, which the workers leave alone. */
	private final Turns<Lane> relayed = new Turns<>();

	private final Set<Lane> queued = new HashSet<>();

	/** The lanes being worked on, and whether each was offered again meanwhile. */
	private final Map<Lane, Boolean> taken = new HashMap<>();

	/** The reactions of which hints were dropped. */
	private final Set<String> overflowed = new HashSet<>();

	private final Predicate<String> hasRelay;

	private volatile boolean closed;

	LaneQueue(Predicate<String> hasRelay) {
		this.hasRelay = hasRelay;
	}

	void offer(Lane lane) {
		lock.lock();
		try {
			if (!offer(lane, CAPACITY)) {
				overflowed.add(lane.reaction());
			}
		}
		finally {
			lock.unlock();
		}
	}

	/** Tells whether there was room. A sweep leaves half of it to local commits. */
	boolean offerSwept(Lane lane) {
		lock.lock();
		try {
			return offer(lane, CAPACITY / 2);
		}
		finally {
			lock.unlock();
		}
	}

	private boolean offer(Lane lane, int limit) {
		if (taken.replace(lane, true) != null || queued.contains(lane)) {
			return true;
		}
		if (size(lane.reaction()) >= limit) {
			return false;
		}
		queued.add(lane);
		if (hasRelay.test(lane.reaction())) {
			relayed.add(lane.reaction(), lane);
			relayHasWork.signalAll();
		}
		else {
			turns.add(lane.reaction(), lane);
			hasWork.signal();
		}
		return true;
	}

	private int size(String reaction) {
		return turns.size(reaction) + relayed.size(reaction);
	}

	/** Waits a while for lanes of a relay, and takes up to a number. */
	List<Lane> takeForRelay(String reaction, int most, long millis) throws InterruptedException {
		lock.lock();
		try {
			long left = TimeUnit.MILLISECONDS.toNanos(millis);
			while (relayed.size(reaction) == 0 && !closed && left > 0) {
				left = relayHasWork.awaitNanos(left);
			}
			int before = size(reaction);
			List<Lane> lanes = relayed.remove(reaction, closed ? 0 : most);
			for (Lane lane : lanes) {
				queued.remove(lane);
				taken.put(lane, false);
			}
			if (before > LOW && size(reaction) <= LOW) {
				sweepWanted.signal();
			}
			return lanes;
		}
		finally {
			lock.unlock();
		}
	}

	/** Waits for a lane, and returns null once the queue is closed. */
	@Nullable Lane take() {
		lock.lock();
		try {
			while (turns.size() == 0 && !closed) {
				hasWork.awaitUninterruptibly();
			}
			if (closed) {
				return null;
			}
			Lane lane = turns.remove();
			queued.remove(lane);
			taken.put(lane, false);
			if (turns.size(lane.reaction()) == LOW) {
				sweepWanted.signal();
			}
			return lane;
		}
		finally {
			lock.unlock();
		}
	}

	/** Gives a lane back. If it has more rows it goes to the end. */
	void done(Lane lane, boolean more) {
		lock.lock();
		try {
			if (Boolean.TRUE.equals(taken.remove(lane)) || more) {
				offer(lane);
			}
		}
		finally {
			lock.unlock();
		}
	}

	/**
	 * Returns the reactions that are running low and have more in the table: those of
	 * some that are known to, and those of which hints were dropped. Waits for one up to
	 * a time.
	 */
	Set<String> awaitLow(Set<String> unfinished, long nanos) throws InterruptedException {
		lock.lock();
		try {
			for (long left = nanos;; left = sweepWanted.awaitNanos(left)) {
				Set<String> low = Stream.concat(unfinished.stream(), overflowed.stream())
					.filter((reaction) -> size(reaction) <= LOW)
					.collect(Collectors.toSet());
				if (!low.isEmpty() || left <= 0 || closed) {
					overflowed.removeIf((reaction) -> low.contains(reaction) && !unfinished.contains(reaction));
					return low;
				}
			}
		}
		finally {
			lock.unlock();
		}
	}

	boolean isOpen() {
		return !closed;
	}

	void close() {
		lock.lock();
		try {
			closed = true;
			hasWork.signalAll();
			relayHasWork.signalAll();
			sweepWanted.signalAll();
		}
		finally {
			lock.unlock();
		}
	}

}
