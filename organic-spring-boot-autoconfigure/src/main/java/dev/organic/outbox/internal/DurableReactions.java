package dev.organic.outbox.internal;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.time.CellTime;

/**
 * The durable reactions of this instance, their shares of the workers, and their lanes.
 */
final class DurableReactions {

	private final Map<String, Registration> reactions = new ConcurrentHashMap<>();

	private final Map<String, Relay> relays = new ConcurrentHashMap<>();

	/**
	 * By reaction, the names of the lanes in which it may have rows: its id, its lane and
	 * former ones.
	 */
	private final Map<String, Set<String>> laneNames = new ConcurrentHashMap<>();

	/** By lane, the reactions that are in it. */
	private final Map<String, Set<String>> members = new ConcurrentHashMap<>();

	private final Map<String, WaitRule> rules = new ConcurrentHashMap<>();

	private final List<Consumer<ReactionInfo>> listeners = new CopyOnWriteArrayList<>();

	private final CellTime time;

	private volatile int workers;

	DurableReactions(CellTime time) {
		this.time = time;
	}

	/** The time by which their rates go. */
	long nanos() {
		return time.nanos();
	}

	/** Sets the wait of a reaction that is about to be added. */
	void setRule(String id, @Nullable WaitRule rule) {
		rules.compute(id, (same, old) -> rule);
	}

	@Nullable WaitRule ruleOf(String id) {
		return rules.get(id);
	}

	boolean anyWaits() {
		return !rules.isEmpty();
	}

	void add(Registration reaction, @Nullable Relay relay) {
		if (relay != null) {
			relays.put(reaction.id(), relay);
		}
		hasRowsIn(reaction.id(), reaction.policy().lane());
		if (reaction.key() != null) {
			members.computeIfAbsent(reaction.policy().lane(), (first) -> ConcurrentHashMap.newKeySet())
				.add(reaction.id());
		}
		reactions.put(reaction.id(), reaction);
		listeners.forEach((listener) -> listener.accept(reaction.info()));
	}

	/** A listener may hear of one reaction twice. */
	void onReaction(Consumer<ReactionInfo> listener) {
		listeners.add(listener);
		all().forEach((reaction) -> listener.accept(reaction.info()));
	}

	/** Tells whether it had a relay. */
	boolean remove(String id) {
		reactions.remove(id);
		return relays.remove(id) != null;
	}

	@Nullable Registration get(String id) {
		return reactions.get(id);
	}

	/** False once its organelle is disposed of, even if that was built again. */
	@SuppressWarnings("ReferenceEquality")
	boolean has(Registration reaction) {
		return reactions.get(reaction.id()) == reaction;
	}

	Collection<Registration> all() {
		return reactions.values();
	}

	Set<String> ids() {
		return reactions.keySet();
	}

	Map<String, Relay> relays() {
		return relays;
	}

	boolean hasRelay(String id) {
		return relays.containsKey(id);
	}

	void shareWorkers(int count) {
		workers = count;
	}

	/** A relay has a thread of its own, and needs no room among the workers. */
	int concurrencyOf(Registration reaction) {
		return Math.min(workers, reaction.policy().concurrencyAmong(workers, reactions.size() - relays.size()));
	}

	void hasRowsIn(String reaction, String lane) {
		laneNames.computeIfAbsent(reaction, (first) -> new CopyOnWriteArraySet<>(Set.of(reaction))).add(lane);
	}

	Set<String> laneNamesOf(String reaction) {
		return laneNames.getOrDefault(reaction, Set.of(reaction));
	}

	/** The reactions in one's lane, with itself. */
	Set<String> neighboursOf(Registration reaction) {
		return members.getOrDefault(reaction.policy().lane(), Set.of());
	}

	boolean sharesItsLane(Registration reaction) {
		return neighboursOf(reaction).size() > 1;
	}

	/** Whether the rows that its calls must follow may lie in more than one lane. */
	boolean mayBeScattered(Registration reaction) {
		return reaction.key() != null && (laneNamesOf(reaction.id()).size() > 1 || sharesItsLane(reaction));
	}

}
