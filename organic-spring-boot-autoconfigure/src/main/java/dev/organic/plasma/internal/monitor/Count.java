package dev.organic.plasma.internal.monitor;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.LongAdder;

/** A count that a busy thread adds to in its own array of {@link ThreadCounts}. */
class Count {

	private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

	private final LongAdder shared = new LongAdder();

	private final ThreadCounts threads;

	private final int slot;

	Count(ThreadCounts threads) {
		this.threads = threads;
		this.slot = threads.newSlot();
	}

	/** Takes the calling thread's array, which may be too short to have a slot for it. */
	final void increment(long[] own) {
		int at = slot;
		if (at >= 0 && at < own.length) {
			own[at]++;
		}
		else {
			shared.increment();
		}
	}

	final long sum() {
		long sum = shared.sum();
		for (long[] own : threads.arrays()) {
			sum += (slot >= 0 && slot < own.length) ? (long) CELL.getOpaque(own, slot) : 0;
		}
		return sum;
	}

}
