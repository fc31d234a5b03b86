package dev.organic.actuate.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.outbox.Outbox;

/**
 * Something that is read from the database, on another thread. So a database that is
 * away, or a pool that is empty, does not cost a scrape or an explanation all else that
 * it has to tell.
 */
final class RecentReading<T> {

	private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

	/** For so long the last value stands in while the next is slow to come. */
	private static final long STAND_IN_NANOS = TimeUnit.SECONDS.toNanos(90);

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final Executor thread = new BareThreads("organic-meters-").pool(1);

	private final Supplier<T> source;

	private final long keptNanos;

	private CompletableFuture<?> reading = CompletableFuture.completedFuture(null);

	private long begunAt = System.nanoTime();

	private volatile long endedAt;

	private volatile @Nullable T value;

	private boolean failing;

	/**
	 * Makes one.
	 * @param kept for how long after a reading no other is begun
	 */
	RecentReading(Supplier<T> source, Duration kept) {
		this.source = source;
		this.keptNanos = kept.toNanos();
		this.endedAt = begunAt - keptNanos;
	}

	/** Returns null while nothing is known. */
	@Nullable T get() {
		refresh().join();
		T known = value;
		return (System.nanoTime() - endedAt < STAND_IN_NANOS) ? known : null;
	}

	/** Returns a gauge's value, which is not a number while nothing is known. */
	double get(ToDoubleFunction<T> gauge) {
		T known = get();
		return (known != null) ? gauge.applyAsDouble(known) : Double.NaN;
	}

	private synchronized CompletableFuture<?> refresh() {
		if (reading.isDone() && System.nanoTime() - endedAt >= keptNanos) {
			begunAt = System.nanoTime();
			reading = CompletableFuture.runAsync(this::read, thread);
		}
		long left = begunAt + PATIENCE_NANOS - System.nanoTime();
		return (left <= 0 || reading.isDone()) ? CompletableFuture.completedFuture(true)
				: reading.handle((none, failure) -> true).completeOnTimeout(true, left, TimeUnit.NANOSECONDS);
	}

	private void read() {
		try {
			value = source.get();
			failing = false;
		}
		catch (RuntimeException ex) {
			value = null;
			if (!failing) {
				logger
					.warn("Some figures are missing from the meters or an endpoint, since the database cannot be read. "
							+ FailureNotices.oneLine(ex));
			}
			failing = true;
		}
		endedAt = System.nanoTime();
	}

}
