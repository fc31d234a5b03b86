package dev.organic.cell.internal;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

import dev.organic.plasma.internal.time.CellTime;

/** The ticks of a timer in one instance, from the moment it starts. */
public final class LocalTicks implements Ticks {

	private final TickSchedule schedule;

	private final Supplier<Instant> now;

	private Instant last;

	/**
	 * Makes one.
	 * @param wall the clock that a cron expression goes by
	 */
	public LocalTicks(TickSchedule schedule, CellTime time, Clock wall) {
		this.schedule = schedule;
		// A pause does not change when someone sets the machine's clock.
		this.now = (schedule instanceof TickSchedule.Every) ? () -> Instant.EPOCH.plusNanos(time.nanos())
				: time.shifted(wall)::instant;
		this.last = now.get();
	}

	@Override
	public long runIfDue(Runnable tick, Consumer<Throwable> failed) {
		Instant due = schedule.after(last);
		if (due != null && !due.isAfter(now.get())) {
			try {
				tick.run();
			}
			catch (RuntimeException | Error ex) {
				failed.accept(ex);
			}
			last = Collections.max(List.of(due, now.get()));
			due = schedule.after(last);
		}
		return (due != null) ? TimeUnit.MILLISECONDS.convert(Duration.between(now.get(), due).plusNanos(999_999))
				: Long.MAX_VALUE;
	}

	@Override
	public void restart() {
		last = now.get();
	}

}
