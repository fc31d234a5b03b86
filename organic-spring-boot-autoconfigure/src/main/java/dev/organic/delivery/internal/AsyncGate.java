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

	private static final long QUICK_NANOS = 5000;

	private static final int MAX_SCORE = 32;

	private final Queue<T> held = new ArrayDeque<>(2);

	private final String reaction;

	private final CellTime time;

	private final CallPolicy policy;

	private final @Nullable RatePermits permits;

	/** The calls that have passed and not ended. */
	private int passed;

	private boolean alarmSet;

	private volatile int quickness;

	private volatile int limit;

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
		int score = (nanos >= 0 && nanos <= QUICK_NANOS) ? Math.min(MAX_SCORE, quickness + 1)
				: Math.max(0, quickness - MAX_SCORE / 4);
		if (score != quickness) {
			quickness = score;
		}
	}

	/** Whether nearly all of its recent calls took less time than waking a thread. */
	boolean isQuick() {
		return quickness > MAX_SCORE / 2;
	}

	/**
	 * Returns how many calls may pass at a time. Quick ones run one by one, so for them
	 * it is not asked anew. This needs no lock.
	 */
	int limit(ToIntFunction<AsyncGate<T>> current) {
		if (!isQuick()) {
			limit = current.applyAsInt(this);
		}
		return limit;
	}

}
