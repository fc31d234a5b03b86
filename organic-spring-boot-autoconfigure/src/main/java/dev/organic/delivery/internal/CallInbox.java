package dev.organic.delivery.internal;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/**
 * Where emitters leave calls without taking a lock. It is open only while someone is sure
 * to look. Any thread may offer, and the rest is for the holder of the owner's lock.
 */
final class CallInbox<T> {

	private final Slip<T> closed = new Slip<>(null);

	/** The newest call, null for none, or {@link #closed}. */
	private final AtomicReference<@Nullable Slip<T>> newest = new AtomicReference<>(closed);

	private final Consumer<T> receiver;

	private boolean open;

	CallInbox(Consumer<T> receiver) {
		this.receiver = receiver;
	}

	/** Returns false if it is closed. */
	boolean offer(T call) {
		Slip<T> slip = new Slip<>(call);
		for (Slip<T> before = newest.get(); before != closed; before = newest.get()) {
			slip.next = before;
			if (newest.compareAndSet(before, slip)) {
				return true;
			}
		}
		return false;
	}

	void open() {
		if (!open) {
			open = true;
			newest.set(null);
		}
	}

	/** Gives the receiver what has been left, oldest first. */
	void drain() {
		if (open && newest.get() != null) {
			deliver(newest.getAndSet(null));
		}
	}

	/** Drains it for the last time, and tells whether anything had been left. */
	boolean close() {
		Slip<T> left = open ? newest.getAndSet(closed) : null;
		open = false;
		deliver(left);
		return left != null;
	}

	private void deliver(@Nullable Slip<T> newestFirst) {
		Slip<T> oldestFirst = null;
		for (Slip<T> slip = newestFirst; slip != null;) {
			Slip<T> older = slip.next;
			slip.next = oldestFirst;
			oldestFirst = slip;
			slip = older;
		}
		for (Slip<T> slip = oldestFirst; slip != null; slip = slip.next) {
			receiver.accept(Objects.requireNonNull(slip.call));
		}
	}

	private static final class Slip<T> {

		private final @Nullable T call;

		private @Nullable Slip<T> next;

		Slip(@Nullable T call) {
			this.call = call;
		}

	}

}
