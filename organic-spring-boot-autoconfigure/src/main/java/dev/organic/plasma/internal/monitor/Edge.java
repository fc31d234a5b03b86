package dev.organic.plasma.internal.monitor;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;

/** The calls of one reaction that one sender caused with one type. */
public final class Edge extends Count {

	private final int sender;

	private final PlasmaMonitor.Tally tally;

	/** A class whose instances all have the type, if one is known. */
	private final @Nullable Class<?> usual;

	Edge(int sender, PlasmaMonitor.Tally tally, @Nullable Class<?> usual, ThreadCounts threads) {
		super(threads);
		this.sender = sender;
		this.tally = tally;
		this.usual = usual;
	}

	public int sender() {
		return sender;
	}

	public PlasmaMonitor.Tally tally() {
		return tally;
	}

	/** Whether a call belongs here, as far as that can be told with no look-up. */
	boolean takes(Object chemical, int from) {
		return sender == from
				&& (chemical.getClass() == usual || (usual == null && tally.type().equals(Chemicals.typeOf(chemical))));
	}

}
