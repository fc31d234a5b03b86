package dev.organic.plasma.internal.time;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;

/**
 * One move of a test's clock. It stops at each moment that has work, so that what this
 * work plans in turn still falls within the move.
 */
record TimeSkip(List<TimedWork> parts, LongConsumer move, Duration patience) {

	/**
	 * Due times are rounded up, so what is due just after the end counts too. A wait that
	 * another has begun adds its own rounding.
	 */
	private static final long SLACK_MILLIS = 5;

	private static final long MAX_SLACK_MILLIS = 500;

	private static final long PAUSE_NANOS = 200_000;

	void skip(Duration time) {
		long left = time.plusNanos(999_999).toMillis();
		long slack = SLACK_MILLIS;
		while (true) {
			long next = settle();
			long step = (next <= left + slack) ? next : left;
			if (step <= 0) {
				return;
			}
			move.accept(step);
			left -= step;
			slack += (step > MAX_SLACK_MILLIS && slack < MAX_SLACK_MILLIS) ? 1 : 0;
		}
	}

	/**
	 * Returns how long it is until the next work. Work passes from one part to another,
	 * and real time starts some, so all must be at rest before and after they are asked.
	 */
	private long settle() {
		long start = System.nanoTime();
		while (true) {
			if (!catchUp()) {
				long next = parts.stream().mapToLong(TimedWork::millisToNext).min().orElse(TimedWork.NEVER);
				if (!catchUp()) {
					return Math.max(1, next);
				}
			}
			if (System.nanoTime() - start > patience.toNanos() || Thread.currentThread().isInterrupted()) {
				throw new IllegalStateException(
						"What fell due has not ended after %d seconds, so the clock cannot go on. Does a reaction wait for this thread, or for its transaction?"
							.formatted(TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start)));
			}
			LockSupport.parkNanos(PAUSE_NANOS);
		}
	}

	private boolean catchUp() {
		boolean busy = false;
		for (TimedWork part : parts) {
			busy |= part.catchUp();
		}
		return busy;
	}

}
