package dev.organic.plasma.internal.dispatch;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Stands before a reaction while it gets the stored chemicals, so that a newer one from
 * another thread does not overtake them. That thread waits. The reaction may itself be
 * waiting for that thread, so the gate opens by itself when the replay makes no progress
 * for a second.
 */
final class ReplayGate implements ReactionCall {

	private static final long PATIENCE_MILLIS = 1000;

	private final Thread replayer = Thread.currentThread();

	private final CountDownLatch open = new CountDownLatch(1);

	private final AtomicInteger replayed = new AtomicInteger();

	private final ReactionCall target;

	private final IndexedSubscription subscription;

	ReplayGate(ReactionCall target, IndexedSubscription subscription) {
		this.target = target;
		this.subscription = subscription;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		if (Thread.currentThread() == replayer) {
			replayed.incrementAndGet();
		}
		else {
			awaitReplay();
		}
		return subscription.isOpen() ? target.receive(chemical) : SKIPPED;
	}

	private void awaitReplay() {
		try {
			int seen = replayed.get();
			while (!open.await(PATIENCE_MILLIS, TimeUnit.MILLISECONDS) && replayed.get() != seen) {
				seen = replayed.get();
			}
			open();
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

	@Override
	public void closed() {
		target.closed();
	}

	void open() {
		open.countDown();
	}

}
