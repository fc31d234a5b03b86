package dev.organic.outbox.internal;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

import org.jspecify.annotations.Nullable;

/**
 * The lanes that may have work, for this instance's workers. It holds hints only: the
 * table is the truth, so a hint that does not fit is left for the next sweep to find.
 */
final class LaneQueue {

	private static final int CAPACITY = 10_000;

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition hasWork = lock.newCondition();

	private final Condition sweepWanted = lock.newCondition();

	private final Set<Long> queued = new LinkedHashSet<>();

	/** The lanes being worked on, and whether each was offered again meanwhile. */
	private final Map<Long, Boolean> taken = new HashMap<>();

	private boolean overflowed;

	private boolean closed;

	void offer(long lane) {
		lock.lock();
		try {
			if (taken.replace(lane, true) != null) {
				return;
			}
			if (queued.size() >= CAPACITY) {
				overflowed = true;
			}
			else if (queued.add(lane)) {
				hasWork.signal();
			}
		}
		finally {
			lock.unlock();
		}
	}

	/** Waits for a lane, and returns null once the queue is closed. */
	@Nullable Long take() {
		lock.lock();
		try {
			while (queued.isEmpty() && !closed) {
				hasWork.awaitUninterruptibly();
			}
			if (closed) {
				return null;
			}
			Long lane = queued.iterator().next();
			queued.remove(lane);
			taken.put(lane, false);
			if (queued.size() == CAPACITY / 4 || (overflowed && queued.isEmpty())) {
				sweepWanted.signal();
			}
			return lane;
		}
		finally {
			lock.unlock();
		}
	}

	/**
	 * Gives a lane back. If it has more rows it goes to the end, so that lanes take
	 * turns.
	 */
	void done(long lane, boolean more) {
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
	 * Waits until a sweep may add more, which leaves room for local commits. Tells
	 * whether the queue is still open.
	 */
	boolean awaitRoom() {
		lock.lock();
		try {
			while (queued.size() > CAPACITY / 2 && !closed) {
				sweepWanted.awaitUninterruptibly();
			}
			return !closed;
		}
		finally {
			lock.unlock();
		}
	}

	/**
	 * Waits until the next sweep is due, or hints were dropped and the workers have run
	 * dry. Tells whether the queue is still open.
	 */
	boolean awaitSweep(long nanos) throws InterruptedException {
		lock.lock();
		try {
			long left = nanos;
			while (left > 0 && !closed && !(overflowed && queued.isEmpty())) {
				left = sweepWanted.awaitNanos(left);
			}
			overflowed = false;
			return !closed;
		}
		finally {
			lock.unlock();
		}
	}

	void close() {
		lock.lock();
		try {
			closed = true;
			hasWork.signalAll();
			sweepWanted.signalAll();
		}
		finally {
			lock.unlock();
		}
	}

}
