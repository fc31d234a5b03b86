package dev.organic.cell.internal;

import java.time.Instant;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/** The ticks of a timer in one instance, for which each run is one. */
public record LocalTicks(TickSchedule schedule) implements Ticks {

	@Override
	public void run(Runnable tick, Consumer<Throwable> failed) {
		try {
			tick.run();
		}
		catch (RuntimeException | Error ex) {
			failed.accept(ex);
		}
	}

	@Override
	public @Nullable Instant next(Instant last) {
		return schedule.after(last);
	}

}
