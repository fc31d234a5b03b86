package dev.organic.gene.internal;

import java.time.Clock;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.monitor.Rewindable;
import dev.organic.plasma.internal.store.StoredChemicals;
import dev.organic.reaction.internal.WiringStep;
import dev.organic.reaction.internal.check.PatternChecks;

/** The cell's genes. A change is checked, and then handed to the plasma in one step. */
public final class Genome implements Genes, WiringStep, Rewindable, AutoCloseable {

	private static final int MAX_GENES = 10_000;

	private static final Log logger = LogFactory.getLog(Genes.class);

	private final ReentrantLock lock = new ReentrantLock();

	private final Function<GeneDefinition, GeneReaction> reactions;

	private final GeneReferences references;

	private final GeneInstaller installer;

	private final StoredChemicals store;

	private final @Nullable KeptGenes kept;

	private final Clock clock;

	private final PatternChecks checks;

	private final @Nullable Genome parent;

	// The rest is guarded by the lock.

	private final Map<String, GeneReaction> genes = new LinkedHashMap<>();

	/** Those that expire, the soonest first. */
	private final NavigableSet<GeneDefinition> expiring = new TreeSet<>(
			Comparator.comparing((GeneDefinition gene) -> Objects.requireNonNull(gene.expiresAt()))
				.thenComparing(GeneDefinition::name));

	private boolean wired;

	/**
	 * Makes one.
	 * @param parent that of the parent context, if the two share their plasma. Its genes
	 * are left to it.
	 */
	public Genome(Plasma plasma, Placements placements, @Nullable GeneTable table, Clock clock,
			GeneDeliveries deliveries, PatternChecks checks, @Nullable Genome parent) {
		this.parent = parent;
		this.checks = checks;
		PlasmaParts parts = PlasmaParts.of(plasma);
		List<Placement> entries = Placement.in(placements.root(), "genes");
		Set<String> inDna = entries.stream().map(Placement::key).collect(Collectors.toSet());
		PatternMatching matching = parts.matching();
		this.reactions = (definition) -> new GeneReaction(definition, plasma, matching, clock, deliveries);
		this.references = new GeneReferences(inDna, parts.monitor().participants(), placements);
		this.installer = new GeneInstaller(parts.replaceable("Genes"), parts.monitor().participants(),
				new WaitingGenes(parts, deliveries, clock));
		this.store = parts.stored();
		this.kept = (table != null) ? new KeptGenes(table, inDna, clock) : null;
		this.clock = clock;
		Map<String, GeneReaction> first = new LinkedHashMap<>();
		entries.stream()
			.filter(Placement::isEnabled)
			.forEach((entry) -> first.put(entry.key(),
					reactions.apply(GeneDefinition.read(entry.key(), entry.dna(), true))));
		references.checkOverrides(first.values().stream().map(GeneReaction::definition).toList(), first);
		if (kept != null) {
			kept.restore(first, reactions);
		}
		first.values()
			.removeIf(
					(gene) -> inherited(gene.definition().name()).filter(gene.definition().dna()::equals).isPresent());
		change(first.values(), List.of());
		// No change of the configuration could mend one that was kept in the database.
		checks.check(live().filter(GeneDefinition::fromDna).map(GeneDefinition::asOwner).toList());
		live().filter((gene) -> !gene.fromDna()).map(GeneDefinition::asOwner).forEach(checks::warnOf);
	}

	/** Returns the DNA of an ancestor's gene. */
	private Optional<DnaTree> inherited(String name) {
		return Optional.ofNullable(parent)
			.flatMap((above) -> above.locked(() -> Optional.ofNullable(above.genes.get(name)))
				.map((gene) -> gene.definition().dna())
				.or(() -> above.inherited(name)));
	}

	/** The plasma outlives a child context, and the child's genes must not. */
	@Override
	public void close() {
		if (parent != null) {
			locked(() -> change(List.of(),
					genes.keySet().stream().filter((name) -> inherited(name).isEmpty()).toList()));
		}
	}

	@Override
	public void wire() {
		locked(() -> {
			wired = true;
			return genes.isEmpty() ? (Runnable) Genome::noReplay : installer.install(genes.values(), List.of());
		}).run();
	}

	@Override
	public void check() {
		references.checkRecipients(live().filter(GeneDefinition::fromDna).toList());
	}

	@Override
	public void put(String name, Map<String, ?> definition) {
		GeneDefinition read = GeneDefinition.read(name, definition);
		if (!read.isEnabled()) {
			throw new WiringException("Gene " + name + " has enabled: false, which only DNA may say.",
					"Remove the gene instead.");
		}
		if (!read.isLive(clock)) {
			throw new WiringException("Gene " + name + " expired at " + read.expiresAt() + ".",
					"Give a later time, or remove the gene.");
		}
		checks.check(List.of(read.asOwner()));
		GeneReaction gene = reactions.apply(read);
		String json = GeneJson.write(read.dna().asMap());
		if (locked(() -> genes.containsKey(name))) {
			gene.prime(store);
		}
		Runnable replay = locked(() -> {
			dropExpired();
			boolean replaced = genes.containsKey(name);
			if (genes.size() + (replaced ? 0 : 1) > MAX_GENES) {
				throw new WiringException("The cell has " + MAX_GENES + " genes, which is the limit.", "Remove some.");
			}
			references.checkOverrides(List.of(read), genes);
			if (wired) {
				references.checkRecipients(List.of(read));
			}
			if (kept != null) {
				kept.put(name, json);
			}
			logger.info("Gene " + name + " was " + (replaced ? "replaced" : "added") + ". It reacts to "
					+ Outline.shorten(read.triggers().toString()) + ".");
			return change(List.of(gene), List.of());
		});
		try {
			replay.run();
		}
		catch (RuntimeException ex) {
			remove(name);
			throw new WiringException(
					"Gene " + name + " failed on a stored chemical, and was removed again: " + ex.getMessage(), "", ex);
		}
	}

	@Override
	public boolean remove(String name) {
		return locked(() -> {
			dropExpired();
			boolean found = genes.containsKey(name);
			if (kept != null) {
				kept.remove(name, found);
			}
			if (found) {
				logger.info("Gene " + name + " was removed.");
				change(List.of(), List.of(name));
			}
			return found;
		});
	}

	@Override
	public List<Gene> list() {
		return live().map((gene) -> new Gene(gene.name(), gene.dna().asMap(), gene.fromDna())).toList();
	}

	@Override
	public Runnable checkpoint() {
		Map<String, GeneReaction> before = locked(() -> new LinkedHashMap<>(genes));
		return () -> locked(() -> {
			if (!genes.equals(before)) {
				change(before.values(), genes.keySet().stream().filter((name) -> !before.containsKey(name)).toList());
				genes.clear();
				genes.putAll(before);
			}
			return true;
		});
	}

	private Stream<GeneDefinition> live() {
		return locked(() -> List.copyOf(genes.values())).stream()
			.map(GeneReaction::definition)
			.filter((gene) -> gene.isLive(clock));
	}

	private void dropExpired() {
		List<String> expired = expiring.stream()
			.takeWhile((gene) -> !gene.isLive(clock))
			.map(GeneDefinition::name)
			.toList();
		if (!expired.isEmpty()) {
			change(List.of(), expired);
		}
	}

	private <T> T locked(Supplier<T> work) {
		lock.lock();
		try {
			return work.get();
		}
		finally {
			lock.unlock();
		}
	}

	/** Returns the replay of the store, which is to run outside the lock. */
	private Runnable change(Collection<GeneReaction> put, List<String> removed) {
		Runnable replay = wired ? installer.install(put, removed) : Genome::noReplay;
		removed.forEach((name) -> forget(genes.remove(name)));
		for (GeneReaction gene : put) {
			forget(genes.put(gene.definition().name(), gene));
			if (gene.definition().expiresAt() != null) {
				expiring.add(gene.definition());
			}
		}
		return replay;
	}

	private static void noReplay() {
	}

	private void forget(@Nullable GeneReaction gene) {
		if (gene != null && gene.definition().expiresAt() != null) {
			expiring.remove(gene.definition());
		}
	}

}
