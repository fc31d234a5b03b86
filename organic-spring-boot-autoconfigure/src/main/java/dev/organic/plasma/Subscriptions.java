package dev.organic.plasma;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Selector;

/**
 * The open subscriptions of a plasma. Changes take a lock; finding the matches of a
 * chemical takes none.
 */
final class Subscriptions {

	private final PatternIndex index = new PatternIndex();

	private final @Nullable ChemicalMatcher matcher;

	/** The newest subscription of each function, for {@code off}. */
	private final ShrinkingMap<Identity, Reactor> byFunction = new ShrinkingMap<>();

	private volatile long horizon;

	Subscriptions(@Nullable ChemicalMatcher matcher) {
		this.matcher = matcher;
	}

	/**
	 * The sequence of the newest subscription. An emit reads it first, and calls none
	 * past it.
	 */
	long horizon() {
		return horizon;
	}

	/**
	 * Returns the candidates in order of subscription. The array ends at its first null,
	 * and may hold closed ones.
	 */
	@Nullable Reactor[] find(Object chemical) {
		return index.find(chemical);
	}

	synchronized void add(Reactor reactor, List<Probe> probes) {
		Selector selector = reactor.selector;
		if (selector.guard() != null || !probes.stream().allMatch(Probe::exact)) {
			reactor.residual = (chemical) -> selector.test(chemical, matcher);
		}
		reactor.sequence = horizon + 1;
		reactor.nodes = index.add(reactor, probes);
		if (!(reactor.label() instanceof String)) {
			Reactor older = byFunction.put(new Identity(reactor.label()), reactor);
			reactor.nextOfFunction = older;
			if (older != null) {
				older.previousOfFunction = reactor;
			}
		}
		horizon = reactor.sequence;
	}

	synchronized void remove(Reactor reactor) {
		Receiver receiver = reactor.receiver;
		reactor.receiver = null;
		if (receiver == null || reactor.nodes.isEmpty()) {
			return;
		}
		receiver.closed();
		reactor.nodes.forEach(IndexNode::reactorClosed);
		reactor.nodes = List.of();
		Reactor previous = reactor.previousOfFunction;
		Reactor next = reactor.nextOfFunction;
		if (next != null) {
			next.previousOfFunction = previous;
		}
		if (previous != null) {
			previous.nextOfFunction = next;
		}
		else if (next != null) {
			byFunction.put(new Identity(reactor.label()), next);
		}
		else {
			byFunction.remove(new Identity(reactor.label()));
		}
		reactor.previousOfFunction = null;
		reactor.nextOfFunction = null;
	}

	/** Replaces an open subscription's receiver. */
	synchronized void redirect(Reactor reactor, Receiver receiver) {
		if (reactor.receiver != null) {
			reactor.receiver = receiver;
		}
	}

	/** Ends a function's subscriptions to a selector, or to any if that is null. */
	boolean removeAll(Object function, @Nullable Selector selector) {
		List<Reactor> found = new ArrayList<>();
		synchronized (this) {
			for (Reactor reactor = byFunction
				.get(new Identity(function)); reactor != null; reactor = reactor.nextOfFunction) {
				found.add(reactor);
			}
		}
		found.removeIf((reactor) -> selector != null && !selector.equals(reactor.selector));
		found.forEach(this::remove);
		return !found.isEmpty();
	}

}
