package dev.organic.outbox.internal;

import java.util.function.Supplier;
import java.util.function.ToLongFunction;

import org.jspecify.annotations.Nullable;

/**
 * A count that is asked for again and again, and may have to read millions of rows. One
 * that took long is kept, so that counting is never much of the database's load.
 */
public final class CostlyCount<T> implements Supplier<T> {

	/** A smaller count was slow for another reason. */
	private static final long MANY = 100_000;

	private static final int KEPT_TIMES_ITS_COST = 100;

	private final Supplier<T> source;

	private final ToLongFunction<T> rows;

	private volatile @Nullable Kept<T> kept;

	/**
	 * Makes one.
	 * @param rows tells how many rows a count has found
	 */
	public CostlyCount(Supplier<T> source, ToLongFunction<T> rows) {
		this.source = source;
		this.rows = rows;
	}

	/**
	 * It takes no lock, since a caller may hold the connection that another waits for.
	 */
	@Override
	public T get() {
		long start = System.nanoTime();
		Kept<T> last = kept;
		if (last != null && start - last.until() < 0) {
			return last.count();
		}
		T count = source.get();
		long cost = System.nanoTime() - start;
		kept = (rows.applyAsLong(count) >= MANY) ? new Kept<>(count, start + KEPT_TIMES_ITS_COST * cost) : null;
		return count;
	}

	private record Kept<T>(T count, long until) {
	}

}
