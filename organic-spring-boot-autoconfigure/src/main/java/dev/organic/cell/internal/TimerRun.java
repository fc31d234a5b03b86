package dev.organic.cell.internal;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;
import org.springframework.scheduling.TriggerContext;

import dev.organic.cell.TimerOrganelle;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.plasma.internal.time.TimedWork;

/**
 * A timer from a start to its stop. It is a task of the scheduler, which knows only real
 * time. So when a test moves the cell's time, it is scheduled anew.
 */
public final class TimerRun implements TimedWork {

	private static final Log logger = LogFactory.getLog(TimerOrganelle.class);

	private final ReentrantLock ticking;

	private final Plasma plasma;

	private final Chemical chemical;

	private final CellTime time;

	private final TaskScheduler scheduler;

	private final Ticks ticks;

	private final Runnable exclusion;

	// The rest is guarded by this.

	/** Null before it has begun and after it has ended. */
	private @Nullable Plan plan;

	private @Nullable ScheduledFuture<?> scheduled;

	private Clock clock = Clock.systemUTC();

	/** When it runs next, in the cell's time. */
	private @Nullable Instant due;

	private boolean running;

	private boolean hasRun;

	/**
	 * Makes one.
	 * @param ticking is held during a tick
	 */
	public TimerRun(Plasma plasma, Chemical chemical, Ticks ticks, CellTime time, TaskScheduler scheduler,
			ReentrantLock ticking) {
		this.plasma = plasma;
		this.chemical = chemical;
		this.time = time;
		this.ticking = ticking;
		this.scheduler = scheduler;
		this.ticks = ticks;
		this.exclusion = time.include(this);
	}

	public void begin() {
		change(new Plan(null)).run();
	}

	public void end() {
		exclusion.run();
		change(null).run();
	}

	/** Returns what tells the scheduler, which calls back under a lock of its own. */
	private synchronized Runnable change(@Nullable Plan next) {
		ScheduledFuture<?> old = scheduled;
		plan = next;
		running = false;
		return () -> {
			if (old != null) {
				old.cancel(false);
			}
			ScheduledFuture<?> future = (next != null) ? scheduler.schedule(next, next) : null;
			synchronized (this) {
				scheduled = future;
			}
		};
	}

	@Override
	public boolean catchUp() {
		boolean busy;
		Runnable rescheduling = null;
		synchronized (this) {
			busy = running || hasRun || millisToNext() <= 0;
			hasRun = false;
			if (!running && due != null && plan != null && plan.shift != time.shift()) {
				rescheduling = change(new Plan(due));
			}
		}
		if (rescheduling != null) {
			rescheduling.run();
		}
		return busy;
	}

	@Override
	public synchronized long millisToNext() {
		return (due != null && plan != null)
				? TimeUnit.MILLISECONDS.convert(Duration.between(time.shifted(clock).instant(), due).plusNanos(999_999))
				: NEVER;
	}

	@Override
	public void wentBack() {
		ticking.lock();
		try {
			ticks.restart();
			begin();
		}
		finally {
			ticking.unlock();
		}
	}

	/** The timer's runs for as long as the cell's time is not moved. */
	private final class Plan implements Trigger, Runnable {

		private final long shift = time.shift();

		/** The first run, if an earlier plan has fixed it. */
		private final @Nullable Instant first;

		Plan(@Nullable Instant first) {
			this.first = first;
		}

		@Override
		public @Nullable Instant nextExecution(TriggerContext context) {
			// A run may begin and end a moment before its time.
			Instant last = Stream.of(context.lastScheduledExecution(), context.lastCompletion())
				.filter(Objects::nonNull)
				.max(Comparator.naturalOrder())
				.orElse(null);
			synchronized (TimerRun.this) {
				if (plan != this) {
					return null;
				}
				clock = context.getClock();
				running = false;
				due = (last == null && first != null) ? first
						: ticks.next(Objects.requireNonNullElseGet(last, clock::instant).plusMillis(shift));
				return (due != null) ? due.minusMillis(shift) : null;
			}
		}

		@Override
		public void run() {
			ticking.lock();
			try {
				if (begins()) {
					ticks.run(() -> plasma.emit(chemical), (ex) -> logger
						.error("A timer's " + Failures.quoteType(chemical) + " failed. The timer goes on.", ex));
				}
			}
			finally {
				ticking.unlock();
			}
		}

		private boolean begins() {
			synchronized (TimerRun.this) {
				running |= plan == this;
				hasRun |= plan == this;
				return plan == this;
			}
		}

	}

}
