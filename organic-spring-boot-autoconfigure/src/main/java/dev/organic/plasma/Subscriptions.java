package dev.organic.plasma;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Rule;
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

	private volatile @Nullable RuleSet rules;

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
	@Nullable Reactor[] find(Object chemical, long upTo) {
		@Nullable Reactor[] found = index.find(chemical);
		RuleSet current = rules;
		return (current == null) ? found : current.addTo(found, chemical, upTo);
	}

	/** Whether some subscription may match chemicals of a type. */
	boolean mayTake(String type) {
		RuleSet current = rules;
		return index.mayTake(type) || (current != null && current.index().mayTake(type));
	}

	@Nullable Class<?> classOf(String type) {
		return index.classOf(type);
	}

	boolean names(String type, boolean exactly) {
		RuleSet current = rules;
		return index.names(type, exactly) || (current != null && current.index().names(type, exactly));
	}

	/** Whether a rule that matches a chemical is not overridden for it. */
	boolean appliesTo(Reactor rule, Object chemical) {
		RuleSet current = rules;
		return current != null && Arrays.stream(current.addTo(IndexNode.NONE, chemical, Long.MAX_VALUE))
			.anyMatch((other) -> other != null && other.sequence == rule.sequence);
	}

	/** Replaces all rules at once, and returns those that are new. */
	synchronized List<Reactor> replace(List<Rule> next) {
		RuleSet before = rules;
		RuleSet set = new RuleSet();
		Map<Long, Runnable> ordered = new TreeMap<>();
		List<Reactor> added = new ArrayList<>();
		for (Rule rule : next) {
			Reactor reactor = new Reactor(this, rule.selector(), rule.info().id(), rule.info());
			Reactor older = (before != null) ? before.named(rule.info().id()) : null;
			List<Probe> probes = Probe.of(rule.selector(), matcher);
			setResidual(reactor, probes);
			reactor.receiver = rule.receiver();
			if (older == null) {
				added.add(reactor);
			}
			reactor.sequence = (older != null) ? older.sequence : horizon + added.size();
			ordered.put(reactor.sequence, () -> set.add(rule, reactor, probes));
		}
		ordered.values().forEach(Runnable::run);
		// In this order, so that an emit whose horizon covers a rule also finds it.
		rules = next.isEmpty() ? null : set;
		long newest = horizon + added.size();
		horizon = newest;
		return added;
	}

	private void setResidual(Reactor reactor, List<Probe> probes) {
		Selector selector = reactor.selector;
		if (selector.guard() != null || !probes.stream().allMatch(Probe::exact)) {
			reactor.residual = (chemical) -> selector.test(chemical, matcher);
		}
	}

	synchronized void add(Reactor reactor, List<Probe> probes) {
		setResidual(reactor, probes);
		reactor.info.actor().opened(reactor);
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
		reactor.info.actor().closed(reactor);
		if (reactor.label() instanceof String) {
			reactor.info.describe(null);
		}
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

	/** Lists the subscriptions that were made with a function. */
	synchronized List<Reactor> functions() {
		List<Reactor> found = new ArrayList<>();
		for (Reactor newest : byFunction.values()) {
			for (Reactor reactor = newest; reactor != null; reactor = reactor.nextOfFunction) {
				found.add(reactor);
			}
		}
		return found;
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
