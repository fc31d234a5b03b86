package dev.organic.cell.internal;

import java.util.function.Consumer;

/** Knows when one timer last ticked. One thread at a time may use it. */
public interface Ticks {

	/**
	 * Runs a tick if one is due.
	 * @param failed gets what the tick has thrown
	 * @return in how many milliseconds to ask again
	 */
	long runIfDue(Runnable tick, Consumer<Throwable> failed);

	/** Counts from now, after a test has put the time back. */
	void restart();

}
