package dev.organic.plasma.internal.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The time by which a cell waits, retries and expires. It is real time, plus whatever a
 * test has skipped. It is no {@link Clock}, so that as a bean it never competes with the
 * application's.
 */
public final class CellTime {

	private final AtomicLong skipped = new AtomicLong();

	private final Alarms alarms = new Alarms(this::nanos);

	private final List<TimedWork> parts = new CopyOnWriteArrayList<>(List.of(alarms));

	private final Clock clock;

	private volatile long shift;

	public CellTime(Clock base) {
		this.clock = shifted(base);
	}

	public Clock clock() {
		return clock;
	}

	/** Returns another clock, which moves when this time is moved. */
	public Clock shifted(Clock base) {
		return new ShiftedClock(base, this);
	}

	/** How many milliseconds it is ahead of real time. */
	public long shift() {
		return shift;
	}

	/** As {@link System#nanoTime}. It never goes back, not even after a test. */
	public long nanos() {
		return System.nanoTime() + skipped.get();
	}

	/**
	 * Runs a task on an executor after a delay. A delay beyond {@link Alarms#MAX_DAYS} is
	 * cut short, so a task must check what is due.
	 * @return what cancels it
	 */
	public Runnable alarm(long delay, TimeUnit unit, Executor executor, Runnable task) {
		return alarms.set(unit.toNanos(delay), executor, task);
	}

	/** Has a test's clock take account of a part, until the result is run. */
	public Runnable include(TimedWork part) {
		parts.add(part);
		return () -> parts.remove(part);
	}

	/**
	 * Moves it from one due moment to the next, and lets the work of each end first.
	 * @param patience how long the work of one moment may take
	 */
	public void advance(Duration time, Duration patience) {
		try {
			new TimeSkip(parts, this::move, patience).skip(time);
		}
		finally {
			alarms.rearm();
		}
	}

	private void move(long millis) {
		shift = Math.addExact(shift(), millis);
		skipped.addAndGet(millis * 1_000_000);
	}

	/** Returns what puts it back, and forgets the work that is planned from now on. */
	public Runnable checkpoint() {
		long before = shift;
		List<Runnable> steps = parts.stream().map(TimedWork::checkpoint).toList();
		return () -> {
			boolean moved = shift != before;
			shift = before;
			steps.forEach(Runnable::run);
			if (moved) {
				parts.forEach(TimedWork::wentBack);
			}
		};
	}

	private static final class ShiftedClock extends Clock {

		private final Clock base;

		private final CellTime time;

		ShiftedClock(Clock base, CellTime time) {
			this.base = base;
			this.time = time;
		}

		@Override
		public long millis() {
			return base.millis() + time.shift;
		}

		@Override
		public Instant instant() {
			return base.instant().plusMillis(time.shift);
		}

		@Override
		public ZoneId getZone() {
			return base.getZone();
		}

		@Override
		public Clock withZone(ZoneId zone) {
			return new ShiftedClock(base.withZone(zone), time);
		}

	}

}
