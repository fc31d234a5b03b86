package dev.organic.delivery.internal;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Hands out the starts of one reaction at its rate. Not thread-safe, and all times are
 * nanoseconds of one clock.
 * <p>
 * Permits are spread evenly. A call starts some time after it got its permit, which could
 * crowd the starts, so the real ones of the last period are counted too.
 */
public final class RatePermits {

	/** The wait for a permit that only a start or a refund can end. */
	public static final long NEVER = Long.MAX_VALUE;

	/** How much of a late timer's delay is made up for. */
	private static final long SLACK = 5_000_000;

	private final Deque<Long> starts = new ArrayDeque<>();

	private final int calls;

	private final long period;

	private final long interval;

	private long next;

	/** The permits that are out, and whose calls have not started. */
	private int pending;

	public RatePermits(CallRate rate, long now) {
		this.calls = rate.calls();
		this.period = rate.period().toNanos();
		this.interval = Math.max(1, period / calls);
		this.next = now;
	}

	/** Returns in how many nanoseconds there is a permit. */
	public long delay(long now) {
		while (!starts.isEmpty() && now - starts.getFirst() >= period) {
			starts.removeFirst();
		}
		long spaced = Math.max(0, next - now);
		if (starts.size() + pending < calls) {
			return spaced;
		}
		return starts.isEmpty() ? NEVER : Math.max(spaced, starts.getFirst() + period - now);
	}

	/** Takes a permit, if there is one now. */
	public boolean take(long now) {
		if (delay(now) > 0) {
			return false;
		}
		overdraw(now);
		return true;
	}

	/** Takes a permit, at the cost of later ones if there is none. */
	public void overdraw(long now) {
		next = now - Math.min(now - next, SLACK) + interval;
		pending++;
	}

	public void started(long now) {
		pending--;
		starts.addLast(now);
	}

	/** Takes back a permit whose call did not start. */
	public void refund() {
		pending--;
		next -= interval;
	}

}
