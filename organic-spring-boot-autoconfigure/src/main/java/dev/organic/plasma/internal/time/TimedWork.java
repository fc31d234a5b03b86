package dev.organic.plasma.internal.time;

/** A part of the cell that has work for certain moments, as a test's clock sees it. */
public interface TimedWork {

	/** What {@link #millisToNext} gives where nothing is planned. */
	long NEVER = Long.MAX_VALUE;

	/**
	 * Sets off what is due. Returns whether anything is under way, or has been since the
	 * last call.
	 */
	boolean catchUp();

	/** Returns how long it is until more falls due. */
	default long millisToNext() {
		return NEVER;
	}

	/**
	 * Returns what forgets the work that is planned from now on. That runs once the time
	 * is back to what it was.
	 */
	default Runnable checkpoint() {
		return () -> {
		};
	}

	/** Is told that the time has gone back after a test. */
	default void wentBack() {
	}

}
