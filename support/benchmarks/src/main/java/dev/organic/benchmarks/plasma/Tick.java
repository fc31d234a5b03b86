package dev.organic.benchmarks.plasma;

import dev.organic.benchmarks.Applications;

/**
 * A record that counts its deliveries. Each thread has its own, so reactions share
 * nothing.
 */
public record Tick(Tally tally) {

	Tick() {
		this(new Tally());
	}

	void count() {
		tally.padded[16]++;
	}

	/** Checks that one call delivers this tick as often as expected. */
	void check(int deliveries, Runnable emit) {
		long before = tally.padded[16];
		emit.run();
		Applications.check("deliveries", deliveries, tally.padded[16] - before);
	}

	/** A count. */
	public static final class Tally {

		/**
		 * The count is in the middle, so that no other thread's data shares its cache
		 * line.
		 */
		private final long[] padded = new long[32];

	}

}
