package dev.organic.plasma.internal.store;

import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Numbers that rise with the clock, and that two processes are very unlikely to share.
 * Not thread-safe.
 */
public final class TimeOrder {

	/** The start of 2025. The 41 bits for milliseconds last until 2094. */
	private static final long EPOCH = 1_735_689_600_000L;

	private static final int COUNTER_BITS = 22;

	private final long offset = new SecureRandom().nextInt(1 << (COUNTER_BITS - 1));

	private long last;

	/** Returns a positive number above all earlier ones. */
	public long next(long epochMillis) {
		last = Math.max(last + 1, ((epochMillis - EPOCH) << COUNTER_BITS) + offset);
		return last;
	}

	/** Returns the number for a moment of another clock, to the microsecond. */
	public static long at(Instant moment) {
		return ((moment.toEpochMilli() - EPOCH) << COUNTER_BITS)
				+ ((moment.getLong(ChronoField.MICRO_OF_SECOND) % 1000) << 12)
				+ ThreadLocalRandom.current().nextInt(1 << 11);
	}

	/** Makes sure that later numbers lie above this one. */
	void passed(long number) {
		last = Math.max(last, number);
	}

}
