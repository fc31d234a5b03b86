package dev.organic.outbox.internal;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

/**
 * Lets one worker run while the others of its instance do not. A slow call must not stop
 * the outbox, so neither side waits for the other beyond a limit.
 */
final class SoloRuns {

	private static final long MAX_WAIT_SECONDS = 30;

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition changed = lock.newCondition();

	private final Set<Thread> running = new HashSet<>();

	private @Nullable Thread soloist;

	/** Until when the others wait, by {@link System#nanoTime}. */
	private long until;

	private boolean closed;

	/**
	 * Waits until this worker may run a row. Returns false once the workers are stopping.
	 */
	boolean begin() {
		lock.lock();
		try {
			await(() -> soloist != null);
			running.add(Thread.currentThread());
			return !closed;
		}
		finally {
			lock.unlock();
		}
	}

	/**
	 * Waits until the others have ended. Returns false if one of them is running alone,
	 * or the workers are stopping.
	 */
	boolean goAlone() {
		lock.lock();
		try {
			if (soloist != null) {
				return soloist == Thread.currentThread();
			}
			soloist = Thread.currentThread();
			until = System.nanoTime() + TimeUnit.SECONDS.toNanos(MAX_WAIT_SECONDS);
			await(() -> running.size() > 1);
			until = System.nanoTime() + TimeUnit.SECONDS.toNanos(MAX_WAIT_SECONDS);
			return !closed;
		}
		finally {
			lock.unlock();
		}
	}

	private void await(BooleanSupplier asLongAs) {
		// The others give the soloist a moment to renew the limit.
		long grace = (soloist == Thread.currentThread()) ? 0 : TimeUnit.SECONDS.toNanos(1);
		while (asLongAs.getAsBoolean() && !closed && until + grace - System.nanoTime() > 0) {
			try {
				changed.awaitNanos(until + grace - System.nanoTime());
			}
			catch (InterruptedException ex) {
				// Workers are stopped by close(). This is left over from a reaction.
			}
		}
	}

	/** Notes that a worker has ended its run, or is no longer waited for. */
	void end(Thread worker) {
		lock.lock();
		try {
			running.remove(worker);
			soloist = (soloist == worker) ? null : soloist;
			changed.signalAll();
		}
		finally {
			lock.unlock();
		}
	}

	void close() {
		lock.lock();
		try {
			closed = true;
			changed.signalAll();
		}
		finally {
			lock.unlock();
		}
	}

}
