package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.IdentityKey;
import dev.organic.plasma.internal.index.IndexEntry;
import dev.organic.plasma.internal.index.IndexNode;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.PatternIndex;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.index.ShrinkingMap;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * The open subscriptions of a plasma. Changes take a lock; finding the matches of a
 * chemical takes none.
 */
public final class Subscriptions implements Rewindable {

	private final PatternIndex index = new PatternIndex();

	private final PatternMatching matching;

	/** The newest subscription of each function, for {@code off}. */
	private final ShrinkingMap<IdentityKey, IndexedSubscription> byFunction = new ShrinkingMap<>();

	/** Those that the library has made, which have a name in place of a function. */
	private final Set<IndexedSubscription> named = new HashSet<>();

	private volatile long horizon;

	private volatile @Nullable ReplaceableSet replaceable;

	public Subscriptions(PatternMatching matching) {
		this.matching = matching;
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
	@Nullable IndexEntry[] find(Object chemical, long upTo) {
		@Nullable IndexEntry[] found = index.find(chemical);
		ReplaceableSet current = replaceable;
		return (current == null) ? found : current.addTo(found, chemical, upTo);
	}

	/** Whether some subscription may match chemicals of a type. */
	boolean mayTake(String type) {
		ReplaceableSet current = replaceable;
		return index.mayTake(type) || (current != null && current.index().mayTake(type));
	}

	boolean names(RestoredChemical chemical) {
		return index.namesClassOf(chemical) || names(Chemicals.typeOf(chemical), false);
	}

	boolean namesClass(Class<?> type) {
		return index.namesClass(type);
	}

	boolean names(String type, boolean exactly) {
		ReplaceableSet current = replaceable;
		return index.names(type, exactly) || (current != null && current.index().names(type, exactly));
	}

	/**
	 * Whether a replaceable reaction that matches a chemical is not overridden for it.
	 */
	boolean appliesTo(IndexedSubscription reaction, Object chemical) {
		ReplaceableSet current = replaceable;
		return current != null && Arrays.stream(current.addTo(new IndexEntry[0], chemical, Long.MAX_VALUE))
			.anyMatch((other) -> other != null && other.sequence() == reaction.sequence);
	}

	/** Changes replaceable reactions in one step, and returns those that are new. */
	synchronized List<IndexedSubscription> change(List<ReplaceableReaction> put, List<String> removed) {
		ReplaceableSet set = Objects.requireNonNullElseGet(replaceable, ReplaceableSet::new);
		List<ReplaceableSet.Version> versions = new ArrayList<>(put.size());
		List<IndexedSubscription> added = new ArrayList<>();
		for (ReplaceableReaction reaction : put) {
			IndexedSubscription subscription = new IndexedSubscription(this, reaction.selector(), reaction.info().id(),
					reaction.info());
			IndexedSubscription older = set.named(reaction.info().id());
			List<IndexProbe> probes = probesFor(subscription);
			setResidual(subscription, probes);
			subscription.call = reaction.call();
			if (older == null) {
				added.add(subscription);
			}
			subscription.sequence = (older != null) ? older.sequence : horizon + added.size();
			versions
				.add(new ReplaceableSet.Version(subscription, probes, reaction.overrides(), reaction.overridesFor()));
		}
		set.change(versions, removed);
		// In this order, so that an emit whose horizon covers a reaction also finds it.
		replaceable = set.isEmpty() ? null : set;
		long newest = horizon + added.size();
		horizon = newest;
		return added;
	}

	List<IndexProbe> probesFor(IndexedSubscription subscription) {
		return matching.probesFor(subscription.selector);
	}

	private void setResidual(IndexedSubscription subscription, List<IndexProbe> probes) {
		Selector selector = subscription.selector;
		if (selector.guard() != null || !probes.stream().allMatch(IndexProbe::exact)) {
			subscription.residual = matching.testFor(selector);
		}
	}

	synchronized void add(IndexedSubscription subscription, List<IndexProbe> probes) {
		setResidual(subscription, probes);
		subscription.info.participant().opened(subscription);
		subscription.sequence = horizon + 1;
		subscription.nodes = index.add(subscription, probes);
		if (subscription.label() instanceof String) {
			named.add(subscription);
			subscription.info.opened();
		}
		else {
			IndexedSubscription older = byFunction.put(new IdentityKey(subscription.label()), subscription);
			subscription.nextOfFunction = older;
			if (older != null) {
				older.previousOfFunction = subscription;
			}
		}
		horizon = subscription.sequence;
	}

	synchronized void remove(IndexedSubscription subscription) {
		ReactionCall call = subscription.call;
		subscription.call = null;
		if (call == null || subscription.nodes.isEmpty()) {
			return;
		}
		call.closed();
		subscription.info.participant().closed(subscription);
		if (subscription.label() instanceof String) {
			named.remove(subscription);
			subscription.info.closed();
		}
		subscription.nodes.forEach(IndexNode::entryClosed);
		subscription.nodes = List.of();
		IndexedSubscription previous = subscription.previousOfFunction;
		IndexedSubscription next = subscription.nextOfFunction;
		if (next != null) {
			next.previousOfFunction = previous;
		}
		if (previous != null) {
			previous.nextOfFunction = next;
		}
		else if (next != null) {
			byFunction.put(new IdentityKey(subscription.label()), next);
		}
		else {
			byFunction.remove(new IdentityKey(subscription.label()));
		}
		subscription.previousOfFunction = null;
		subscription.nextOfFunction = null;
	}

	/** Replaces an open subscription's call. */
	synchronized void redirect(IndexedSubscription subscription, ReactionCall call) {
		if (subscription.call != null) {
			subscription.call = call;
		}
	}

	/** Rewinding ends the functions that the application has subscribed since. */
	@Override
	public Runnable checkpoint() {
		long before = horizon;
		return () -> functions().stream()
			.filter((subscription) -> subscription.sequence > before && subscription.participant == 0)
			.forEach(IndexedSubscription::close);
	}

	/** It asks the index, as an emit does. */
	List<Prospect> prospects(Object chemical) {
		Set<@Nullable IndexEntry> found = new HashSet<>(Arrays.asList(find(chemical, horizon)));
		ReplaceableSet current = replaceable;
		Map<String, String> overridden = (current != null) ? current.overriddenFor(chemical) : Map.of();
		return all().stream()
			.map((each) -> new Prospect(each.info, each.selector, !(each.label() instanceof String),
					found.contains(each) && (each.residual == null || each.residual.test(chemical)),
					overridden.get(each.info.id()), each.join()))
			.toList();
	}

	synchronized List<IndexedSubscription> all() {
		ReplaceableSet current = replaceable;
		return Stream.of(named, functions(), (current != null) ? current.all() : List.<IndexedSubscription>of())
			.flatMap(Collection::stream)
			.sorted(Comparator.comparingLong(IndexedSubscription::sequence))
			.toList();
	}

	/** Lists the subscriptions that were made with a function. */
	private synchronized List<IndexedSubscription> functions() {
		List<IndexedSubscription> found = new ArrayList<>();
		for (IndexedSubscription newest : byFunction.values()) {
			for (IndexedSubscription subscription = newest; subscription != null; subscription = subscription.nextOfFunction) {
				found.add(subscription);
			}
		}
		return found;
	}

	/** Ends a function's subscriptions to a selector, or to any if that is null. */
	boolean removeAll(Object function, @Nullable Selector selector) {
		List<IndexedSubscription> found = new ArrayList<>();
		synchronized (this) {
			for (IndexedSubscription subscription = byFunction
				.get(new IdentityKey(function)); subscription != null; subscription = subscription.nextOfFunction) {
				found.add(subscription);
			}
		}
		found.removeIf((subscription) -> selector != null && !selector.equals(subscription.selector));
		found.forEach(this::remove);
		return !found.isEmpty();
	}

}
