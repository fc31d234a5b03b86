package dev.organic.plasma.internal.monitor;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An array of counts for each thread that emits much. It adds to that with no atomic
 * instruction, and shares no cache line with another.
 * <p>
 * A thread gets an array only after many emits, so one that serves a single request never
 * does. The array of a thread that has ended goes to the next, counts and all. Threads
 * and counts beyond the limits are counted just as exactly, only atomically.
 */
public final class ThreadCounts {

	/** The place of a thread that has no array. */
	public static final int NO_PLACE = 0;

	private static final int BUSY = 64;

	private static final int MAX_THREADS = 256;

	private static final int MAX_COUNTS = 2048;

	/** Unused at the start, so that no other thread's data shares a cache line. */
	private static final int PADDING = 8;

	/** By place, from 1. Guarded by {@code this}. */
	private final List<WeakReference<Thread>> owners = new ArrayList<>();

	private volatile long[][] arrays = { {} };

	private int slots = PADDING;

	/** Returns -1 if all are taken. */
	synchronized int newSlot() {
		return (slots < PADDING + MAX_COUNTS) ? slots++ : -1;
	}

	long[][] arrays() {
		return arrays;
	}

	/**
	 * Returns a place for the calling thread, if it is busy and there is room. It asks
	 * ever more rarely.
	 * @param emits how many it has made without one
	 */
	public int placeAfter(long emits) {
		return (emits >= BUSY && Long.bitCount(emits) == 1) ? claim() : NO_PLACE;
	}

	private synchronized int claim() {
		Thread current = Thread.currentThread();
		for (int i = 0; i < owners.size(); i++) {
			Thread owner = owners.get(i).get();
			if (owner == null || owner == current || !owner.isAlive()) {
				owners.set(i, new WeakReference<>(current));
				return i + 1;
			}
		}
		if (owners.size() == MAX_THREADS) {
			return NO_PLACE;
		}
		owners.add(new WeakReference<>(current));
		long[][] grown = Arrays.copyOf(arrays, owners.size() + 1);
		grown[owners.size()] = new long[MAX_COUNTS + 2 * PADDING];
		arrays = grown;
		return owners.size();
	}

	public long[] at(int place) {
		return arrays[place];
	}

}
