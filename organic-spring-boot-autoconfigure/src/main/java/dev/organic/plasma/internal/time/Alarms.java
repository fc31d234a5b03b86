package dev.organic.plasma.internal.time;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

import org.jspecify.annotations.Nullable;

/**
 * The alarms that go by a {@link CellTime}. Each rings once, by a real {@link Alarm} or
 * because a test has skipped to it.
 */
final class Alarms implements TimedWork {

	/** Keeps a moment in nanoseconds far from overflow. */
	static final int MAX_DAYS = 3650;

	private final Set<Pending> pending = ConcurrentHashMap.newKeySet();

	private final AtomicInteger running = new AtomicInteger();

	private final AtomicBoolean ended = new AtomicBoolean();

	private final LongSupplier nanos;

	Alarms(LongSupplier nanos) {
		this.nanos = nanos;
	}

	Runnable set(long delayNanos, Executor executor, Runnable task) {
		Pending alarm = new Pending(
				nanos.getAsLong() + Math.max(0, Math.min(delayNanos, TimeUnit.DAYS.toNanos(MAX_DAYS))), executor, task);
		pending.add(alarm);
		alarm.arm();
		return alarm::take;
	}

	/** Sets the real alarms to the time that is left. */
	void rearm() {
		pending.forEach(Pending::arm);
	}

	@Override
	public boolean catchUp() {
		pending.stream().filter((alarm) -> alarm.left() <= 0).forEach(Pending::ring);
		return running.get() > 0 || ended.getAndSet(false);
	}

	@Override
	public long millisToNext() {
		return pending.stream().mapToLong((alarm) -> Math.floorDiv(alarm.left(), 1_000_000) + 1).min().orElse(NEVER);
	}

	private final class Pending {

		private final long due;

		private final Executor executor;

		private final Runnable task;

		private @Nullable Alarm real;

		Pending(long due, Executor executor, Runnable task) {
			this.due = due;
			this.executor = executor;
			this.task = task;
		}

		long left() {
			return due - nanos.getAsLong();
		}

		synchronized void arm() {
			if (real != null) {
				real.cancel();
			}
			real = pending.contains(this) ? new Alarm(left(), Runnable::run, this::ring) : null;
		}

		/** Returns whether it was still to ring. */
		synchronized boolean take() {
			if (real != null) {
				real.cancel();
			}
			return pending.remove(this);
		}

		void ring() {
			running.incrementAndGet();
			if (!take()) {
				running.decrementAndGet();
				return;
			}
			try {
				executor.execute(this::run);
			}
			catch (RuntimeException refused) {
				run();
			}
		}

		private void run() {
			try {
				task.run();
			}
			catch (RuntimeException | Error ex) {
				System.getLogger(CellTime.class.getName()).log(System.Logger.Level.ERROR, "A timed task failed.", ex);
			}
			finally {
				ended.set(true);
				running.decrementAndGet();
			}
		}

	}

}
