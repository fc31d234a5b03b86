package dev.organic.plasma.internal.monitor;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.plasma.Subscription;

/**
 * Someone who emits or reacts, by name. It outlives its subscriptions, so its counts
 * survive a rebuild.
 */
public final class Participant {

	private final Map<String, ReactionInfo> reactions = new ConcurrentHashMap<>();

	private final Set<String> declared = new ConcurrentSkipListSet<>();

	private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();

	private final ReactionInfo functions;

	private final ReactionInfo pipes;

	private final int id;

	private final Kind kind;

	private final String name;

	private volatile Set<String> withoutClass = Set.of();

	private volatile List<ChemicalPattern> shared = List.of();

	private volatile boolean present;

	private volatile @Nullable String recipient;

	Participant(int id, Kind kind, String name) {
		this.id = id;
		this.kind = kind;
		this.name = name;
		functions = reaction(name + "#functions");
		pipes = new ReactionInfo(name + "#pipes", this, true);
	}

	public int id() {
		return id;
	}

	public Kind kind() {
		return kind;
	}

	public String name() {
		return name;
	}

	/** Whether it is part of the cell now. */
	public boolean isPresent() {
		return present;
	}

	public Participant arrive() {
		present = true;
		return this;
	}

	/** Ends its subscriptions and its declarations. */
	public void leave() {
		present = false;
		declared.clear();
		withoutClass = Set.of();
		shared = List.of();
		subscriptions.forEach(Subscription::close);
	}

	public ReactionInfo reaction(String reactionId) {
		return reactions.computeIfAbsent(reactionId, (key) -> new ReactionInfo(key, this, false));
	}

	public Collection<ReactionInfo> reactions() {
		return reactions.values();
	}

	/** Stands for all the functions that it subscribes by the plasma's calls. */
	public ReactionInfo functions() {
		return functions;
	}

	public ReactionInfo pipes() {
		return pipes;
	}

	/** Says that it emits a type. */
	public void declare(String type) {
		declared.add(type);
	}

	/** Says that it emits or stores a type as plain fields, whatever class that has. */
	public void declareWithoutClass(Set<String> types) {
		withoutClass = types;
	}

	public boolean emitsWithoutClass(String type) {
		return withoutClass.contains(type) || (kind == Kind.ROUTE && declared.contains(type));
	}

	/** Says which stored chemicals it takes to other cells, with no subscription. */
	public void declareShared(List<ChemicalPattern> patterns) {
		shared = patterns;
	}

	public List<ChemicalPattern> shared() {
		return shared;
	}

	/** The one organelle that it addresses, if it has one. */
	public @Nullable String recipient() {
		return recipient;
	}

	public void emitOnlyTo(@Nullable String organelle) {
		recipient = organelle;
	}

	public Set<String> declared() {
		return declared;
	}

	/** The application never leaves, so its subscriptions are not kept. */
	public void opened(Subscription subscription) {
		if (id != 0) {
			subscriptions.add(subscription);
		}
	}

	public void closed(Subscription subscription) {
		if (id != 0) {
			subscriptions.remove(subscription);
		}
	}

	@Override
	public String toString() {
		return kind.name().toLowerCase(Locale.ROOT) + ":" + name;
	}

	/** What it is. Each kind has names of its own. */
	public enum Kind {

		APPLICATION, ORGANELLE, GENE, ROUTE, CELL

	}

}
