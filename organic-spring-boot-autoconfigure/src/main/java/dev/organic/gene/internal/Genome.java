package dev.organic.gene.internal;

import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;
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

/**
 * The cell's genes. A change checks a whole new set, and then hands it to the plasma in
 * one step.
 */
public final class Genome implements Genes, WiringStep, Rewindable {

	private static final int MAX_GENES = 10_000;

	private static final Log logger = LogFactory.getLog(Genes.class);

	private final ReentrantLock lock = new ReentrantLock();

	private final Function<GeneDefinition, GeneReaction> reactions;

	private final GeneReferences references;

	private final GeneInstaller installer;

	private final StoredChemicals store;

	private final @Nullable KeptGenes kept;

	private final Clock clock;

	private volatile Map<String, GeneReaction> genes = Map.of();

	private boolean wired;

	public Genome(Plasma plasma, Placements placements, @Nullable GeneTable table, Clock clock) {
		PlasmaParts parts = PlasmaParts.of(plasma);
		List<Placement> entries = Placement.in(placements.root(), "genes");
		Set<String> inDna = entries.stream().map(Placement::key).collect(Collectors.toSet());
		PatternMatching matching = parts.matching();
		this.reactions = (definition) -> new GeneReaction(definition, plasma, matching, clock);
		this.references = new GeneReferences(inDna, parts.monitor().participants(), placements);
		this.installer = new GeneInstaller(parts.replaceable("Genes"), parts.monitor().participants());
		this.store = parts.stored();
		this.kept = (table != null) ? new KeptGenes(table, inDna, clock) : null;
		this.clock = clock;
		Map<String, GeneReaction> first = new LinkedHashMap<>();
		entries.stream()
			.filter(Placement::isEnabled)
			.forEach((entry) -> first.put(entry.key(),
					reactions.apply(GeneDefinition.read(entry.key(), entry.dna(), true))));
		first.values().forEach((gene) -> references.checkOverride(gene.definition(), first));
		if (kept != null) {
			kept.restore(first, reactions);
		}
		genes = first;
	}

	@Override
	public void wire() {
		locked(() -> {
			wired = true;
			return genes.isEmpty() ? null : install(genes);
		});
	}

	@Override
	public void check() {
		genes.values()
			.stream()
			.map(GeneReaction::definition)
			.filter((gene) -> gene.fromDna() && gene.isLive(clock))
			.forEach(references::checkRecipient);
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
		GeneReaction gene = reactions.apply(read);
		String json = GeneJson.write(read.dna().asMap());
		if (genes.containsKey(name)) {
			gene.prime(store);
		}
		locked(() -> {
			Map<String, GeneReaction> next = live();
			boolean replaced = next.put(name, gene) != null;
			if (next.size() > MAX_GENES) {
				throw new WiringException("The cell has " + MAX_GENES + " genes, which is the limit.", "Remove some.");
			}
			references.checkOverride(read, next);
			if (wired) {
				references.checkRecipient(read);
			}
			if (kept != null) {
				kept.put(name, json);
			}
			logger.info("Gene " + name + " was " + (replaced ? "replaced" : "added") + ". It reacts to "
					+ Outline.shorten(read.triggers().toString()) + ".");
			Runnable replay = install(next);
			return (replay == null) ? null : () -> {
				try {
					replay.run();
				}
				catch (RuntimeException ex) {
					remove(name);
					throw new WiringException(
							"Gene " + name + " failed on a stored chemical, and was removed again: " + ex.getMessage(),
							"", ex);
				}
			};
		});
	}

	@Override
	public boolean remove(String name) {
		AtomicBoolean found = new AtomicBoolean();
		locked(() -> {
			Map<String, GeneReaction> next = live();
			found.set(next.remove(name) != null);
			if (kept != null) {
				kept.remove(name, found.get());
			}
			if (found.get()) {
				logger.info("Gene " + name + " was removed.");
			}
			return install(next);
		});
		return found.get();
	}

	@Override
	public List<Gene> list() {
		return live().values()
			.stream()
			.map(GeneReaction::definition)
			.map((gene) -> new Gene(gene.name(), gene.dna().asMap(), gene.fromDna()))
			.toList();
	}

	@Override
	public Runnable checkpoint() {
		Map<String, GeneReaction> before = genes;
		return () -> locked(() -> {
			if (!genes.equals(before)) {
				install(before);
			}
			return null;
		});
	}

	private Map<String, GeneReaction> live() {
		Map<String, GeneReaction> live = new LinkedHashMap<>(genes);
		live.values().removeIf((gene) -> !gene.definition().isLive(clock));
		return live;
	}

	/** Makes a change under the lock, and the replay that it returns outside it. */
	private void locked(Supplier<@Nullable Runnable> change) {
		Runnable replay;
		this.lock.lock();
		try {
			replay = change.get();
		}
		finally {
			this.lock.unlock();
		}
		if (replay != null) {
			replay.run();
		}
	}

	private @Nullable Runnable install(Map<String, GeneReaction> next) {
		Set<String> before = genes.keySet();
		Runnable replay = wired ? installer.install(next) : null;
		genes = next;
		if (wired) {
			installer.describe(before, next);
		}
		return replay;
	}

}
