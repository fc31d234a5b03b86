package dev.organic.cell.internal;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.scheduling.TaskScheduler;

import dev.organic.cell.TimerOrganelle;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.plasma.internal.time.TimedWork;

/** A timer from a start to its stop. */
public final class TimerRun implements TimedWork {

	private static final Log logger = LogFactory.getLog(TimerOrganelle.class);

	private final ReentrantLock ticking;

	private final Plasma plasma;

	private final Chemical chemical;

	private final CellTime time;

	private final TaskScheduler scheduler;

	private final Ticks ticks;

	private final Runnable exclusion;

	private @Nullable Runnable alarm;

	private boolean ended;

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
		lookIn(0);
	}

	public synchronized void end() {
		ended = true;
		exclusion.run();
		lookIn(0);
	}

	private synchronized void lookIn(long millis) {
		if (alarm != null) {
			alarm.run();
		}
		alarm = ended ? null : time.alarm(millis, TimeUnit.MILLISECONDS, this::execute, this::look);
	}

	/**
	 * A scheduler refuses once the application has begun to close, and the ticks end
	 * there.
	 */
	private void execute(Runnable task) {
		try {
			var unused = scheduler.schedule(task, scheduler.getClock().instant());
		}
		catch (RejectedExecutionException ex) {
			logger.debug("The scheduler takes no more ticks of " + Failures.quoteType(chemical) + ".", ex);
			end();
			throw ex;
		}
	}

	private void look() {
		if (hasEnded()) {
			return;
		}
		ticking.lock();
		try {
			if (!hasEnded()) {
				lookIn(ticks.runIfDue(() -> plasma.emit(chemical), (ex) -> logger
					.error("A timer's " + Failures.quoteType(chemical) + " failed. The timer goes on.", ex)));
			}
		}
		finally {
			ticking.unlock();
		}
	}

	private synchronized boolean hasEnded() {
		return ended;
	}

	/** Its alarm is one of the cell's, so a test's clock needs only to undo. */
	@Override
	public boolean catchUp() {

		return false;
	}

	@Override
	public void wentBack() {
		ticking.lock();
		try {

			ticks.restart();
			lookIn(0);
		}
		finally {
			ticking.unlock();
		}
	}

}
