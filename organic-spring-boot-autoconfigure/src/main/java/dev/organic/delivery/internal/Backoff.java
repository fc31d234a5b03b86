package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** How often a call is tried, and the pauses in between. */
public record Backoff(int attempts, Duration first, Duration longest) {

	/**
	 * Returns the pause after a number of failures. It doubles each time, and is never
	 * below the first or above the longest. Jitter keeps calls that failed together from
	 * coming back together: it adds up to a quarter, or takes up to a tenth from the
	 * longest.
	 */
	public long millisAfter(int failures) {
		double least = Math.max(1, TimeUnit.MILLISECONDS.convert(first));
		// Far from overflow when it is added to a clock.
		double most = (double) Math.min(TimeUnit.MILLISECONDS.convert(longest), Long.MAX_VALUE >> 22);
		double jitter = ThreadLocalRandom.current().nextDouble();
		double doubled = least * Math.pow(2, Math.min(failures - 1, 62)) * (1 + jitter / 4);
		return (long) Math.max(1, Math.min(doubled, Math.max(Math.min(least, most), most * (1 - jitter / 11))));
	}

}
