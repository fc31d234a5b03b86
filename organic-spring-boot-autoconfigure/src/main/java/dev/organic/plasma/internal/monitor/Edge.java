package dev.organic.plasma.internal.monitor;

import org.jspecify.annotations.Nullable;

/**
 * The calls of one reaction that one sender caused with one type. It is itself the count
 * of those that were alone in their emit, each of which stands for that emit too.
 */
public final class Edge extends Count {

	private final int sender;

	private final PlasmaMonitor.Tally tally;

	private final @Nullable Class<?> usual;

	private final Count others;

	Edge(int sender, PlasmaMonitor.Tally tally, @Nullable Class<?> usual, ThreadCounts threads) {
		super(threads);
		this.sender = sender;
		this.tally = tally;
		this.usual = usual;
		this.others = new Count(threads);
	}

	public int sender() {
		return sender;
	}

	public PlasmaMonitor.Tally tally() {
		return tally;
	}

	/** A class whose instances all have the type, if one is known. */
	public @Nullable Class<?> usual() {
		return usual;
	}

	public long calls() {
		return sum() + others.sum();
	}

	/** Whether a call belongs here, as far as that can be told with no look-up. */
	boolean takes(Object chemical, int from) {
		return sender == from && chemical.getClass() == usual;
	}

	void count(long[] counts, boolean withEmit) {
		(withEmit ? this : others).increment(counts);
	}

}
