package dev.organic.delivery.internal;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.ToIntFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.time.CellTime;

/**
 * Holds one reaction's calls back for its concurrency and its rate, so that they wait on
 * no thread. The {@link AsyncQueue} guards it.
 */
final class AsyncGate<T> {

	/** About what it costs to wake a thread. */
	private static final long QUICK_NANOS = 5000;

	private static final long MAX_CREDIT = 20 * QUICK_NANOS;

	private static final long MAX_DEBT = 2000 * QUICK_NANOS;

	private final Queue<T> held = new ArrayDeque<>(2);

	private final String reaction;

	private final CellTime time;

	private final CallPolicy policy;

	private final @Nullable RatePermits permits;

	/** The calls that have passed and not ended. */
	private int passed;

	private boolean alarmSet;

	/** By how much its recent calls have stayed under {@link #QUICK_NANOS} in all. */
	private long credit = -MAX_CREDIT;

	private volatile boolean quick;

	private volatile Share share = new Share(0, 0);

	AsyncGate(String reaction, CallPolicy policy, CellTime time) {
		this.time = time;
		this.reaction = reaction;
		this.policy = policy;
		this.permits = (policy.rate() != null) ? new RatePermits(policy.rate(), time.nanos()) : null;
	}

	String reaction() {
		return reaction;
	}

	CallPolicy policy() {
		return policy;
	}

	/** Lets a call pass at once if none waits before it, and else holds it. */
	boolean offer(T call, int limit) {
		boolean passes = held.isEmpty() && pass(limit);
		if (!passes) {
			held.add(call);
		}
		return passes;
	}

	/** Returns the oldest call that was held, if it may pass now. */
	@Nullable T poll(int limit) {
		return (!held.isEmpty() && pass(limit)) ? held.remove() : null;
	}

	private boolean pass(int limit) {
		boolean passes = passed < limit && (permits == null || permits.take(time.nanos()));
		passed += passes ? 1 : 0;
		return passes;
	}

	/** Returns in how many nanoseconds to poll again, or -1 if no new alarm is needed. */
	long setAlarm(int limit) {
		long delay = (permits == null || alarmSet || held.isEmpty() || passed >= limit) ? RatePermits.NEVER
				: permits.delay(time.nanos());
		alarmSet |= delay != RatePermits.NEVER;
		return (delay != RatePermits.NEVER) ? delay : -1;
	}

	void alarmRang() {
		alarmSet = false;
	}

	void started() {
		if (permits != null) {
			permits.started(time.nanos());
		}
	}

	/** Takes how long the call took, or -1. */
	void ended(long nanos) {
		passed--;
		credit = (nanos < 0) ? -MAX_CREDIT : Math.max(-MAX_DEBT, Math.min(MAX_CREDIT, credit + QUICK_NANOS - nanos));
		if (quick != (credit > 0)) {
			quick = credit > 0;
		}
	}

	/** Whether its recent calls took less time on average than waking a thread. */
	boolean isQuick() {
		return quick;
	}

	/**
	 * Returns how many calls may pass at a time. Quick ones run one by one, so for them
	 * it is asked anew only when the number of reactions changes. This needs no lock.
	 */
	int limit(int reactions, ToIntFunction<AsyncGate<T>> current) {
		Share known = share;
		if (!quick || known.reactions() != reactions) {
			known = new Share(reactions, current.applyAsInt(this));
			share = known;
		}
		return known.limit();
	}

	private record Share(int reactions, int limit) {
	}

}
