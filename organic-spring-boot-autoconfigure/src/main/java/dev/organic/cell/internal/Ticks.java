package dev.organic.cell.internal;

import java.time.Instant;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/** Decides which runs of one timer are ticks, and when it runs next. */
public interface Ticks {

	/**
	 * Runs a tick, unless it is another instance's or not due after all.
	 * @param failed gets what the tick has thrown
	 */
	void run(Runnable tick, Consumer<Throwable> failed);

	/** Returns when to run after the start or the end of a run, or null for never. */
	@Nullable Instant next(Instant last);

	/** Counts from now, after a test has put the time back. */
	default void restart() {
	}

}
