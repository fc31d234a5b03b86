package dev.organic.plasma.internal.dispatch;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;

import org.jspecify.annotations.Nullable;

/**
 * Keeps what is emitted before an application's reactions are wired, and delivers it in
 * order once they are.
 */
final class EarlyChemicals {

	private static final int LIMIT = 1_000_000;

	private final Queue<Runnable> deliveries = new ArrayDeque<>();

	/**
	 * The threads with chemicals in the queue. While it drains they keep queueing, so
	 * that none overtakes itself.
	 */
	private final Set<Thread> emitters = new HashSet<>();

	private boolean wired;

	private boolean drained;

	synchronized void checkRoom() {
		if (deliveries.size() >= LIMIT) {
			throw new IllegalStateException("More than " + LIMIT
					+ " chemicals were emitted before the reactions were wired. Emit them from a reaction to cell/born.");
		}
	}

	/** Queues a delivery and returns true, unless the caller may run it now. */
	synchronized boolean defer(Runnable delivery) {
		if (drained || (wired && !emitters.contains(Thread.currentThread()))) {
			return false;
		}
		deliveries.add(delivery);
		emitters.add(Thread.currentThread());
		return true;
	}

	synchronized boolean isWired() {
		return wired;
	}

	void drain() {
		for (Runnable delivery = next(); delivery != null; delivery = next()) {
			delivery.run();
		}
	}

	private synchronized @Nullable Runnable next() {
		wired = true;
		emitters.remove(Thread.currentThread());
		drained = deliveries.isEmpty();
		return deliveries.poll();
	}

}
