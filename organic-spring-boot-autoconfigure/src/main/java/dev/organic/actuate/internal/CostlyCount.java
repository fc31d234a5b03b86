package dev.organic.actuate.internal;

import java.util.function.LongSupplier;

/**
 * A count that is asked for again and again, and may have to read millions of rows. One
 * that took long is kept, so that counting is never much of the database's load.
 */
final class CostlyCount implements LongSupplier {

	/** A smaller count was slow for another reason. */
	private static final long MANY = 100_000;

	private static final int KEPT_TIMES_ITS_COST = 100;

	private final LongSupplier source;

	private long count;

	private long keptUntil = System.nanoTime();

	CostlyCount(LongSupplier source) {
		this.source = source;
	}

	@Override
	public synchronized long getAsLong() {
		long start = System.nanoTime();
		if (start - keptUntil >= 0) {
			count = source.getAsLong();
			long cost = System.nanoTime() - start;
			keptUntil = start + ((count >= MANY) ? KEPT_TIMES_ITS_COST * cost : 0);
		}
		return count;
	}

}
