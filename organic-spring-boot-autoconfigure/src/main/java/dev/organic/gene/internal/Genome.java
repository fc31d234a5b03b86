package dev.organic.gene.internal;

import java.time.Clock;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.monitor.Rewindable;
import dev.organic.reaction.internal.WiringStep;

/**
 * The cell's genes. A change checks a whole new set, and then hands it to the plasma in
 * one step.
 */
public final class Genome implements Genes, WiringStep, Rewindable {

	private static final int MAX_GENES = 10_000;

	private static final Log logger = LogFactory.getLog(Genes.class);

	private final ReentrantLock lock = new ReentrantLock();

	private final Plasma plasma;

	private final PlasmaParts core;

	private final Placements placements;

	private final @Nullable GeneTable archive;

	private final Clock clock;

	private final Set<String> inDna = new HashSet<>();

	private volatile Map<String, GeneReaction> genes = Map.of();

	private boolean wired;

	public Genome(Plasma plasma, Placements placements, @Nullable GeneTable archive, Clock clock) {
		this.plasma = plasma;
		core = PlasmaParts.of(plasma);
		this.placements = placements;
		this.archive = archive;
		this.clock = clock;
		Map<String, GeneReaction> first = new LinkedHashMap<>();
		for (Placement entry : Placement.in(placements.root(), "genes")) {
			inDna.add(entry.key());
			if (entry.isEnabled()) {
				first.put(entry.key(), reaction(GeneDefinition.read(entry.key(), entry.dna(), true)));
			}
		}
		first.values().forEach((gene) -> checkOverride(gene.definition(), first));
		if (archive != null) {
			archive.load().forEach((name, json) -> restore(name, json, first));
		}
		genes = first;
	}

	/**
	 * A kept gene that no longer fits does not stop start-up, since it could not be
	 * mended then.
	 */
	private void restore(String name, @Nullable String json, Map<String, GeneReaction> into) {
		try {
			GeneDefinition kept = (json != null) ? read(name, GeneJson.read(json)) : null;
			if (kept != null && !kept.isLive(clock)) {
				Objects.requireNonNull(archive).forget(name);
				return;
			}
			if (into.containsKey(name)) {
				logger.info("Gene " + name + " of DNA is " + ((kept != null) ? "replaced" : "removed")
						+ " by a kept change. Delete its row in organic_gene to go back to DNA.");
			}
			into.compute(name, (same, old) -> (kept != null) ? reaction(kept) : null);
		}
		catch (IllegalArgumentException ex) {
			logger.error("The kept gene " + Notation.oneLine(name)
					+ " cannot be read. It stays in the table, and does not run.", ex);
		}
	}

	private static GeneDefinition read(String name, Map<String, ?> definition) {
		return GeneDefinition.read(name,
				DnaTree.of("genes." + Notation.oneLine(Outline.shorten(name, 200)), definition), false);
	}

	private GeneReaction reaction(GeneDefinition definition) {
		return new GeneReaction(definition, plasma, clock);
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
			.forEach(this::checkRecipient);
	}

	@Override
	public void put(String name, Map<String, ?> definition) {
		GeneDefinition read = read(name, definition);
		if (!read.isEnabled()) {
			throw new WiringException("Gene " + name + " has enabled: false, which only DNA may say.",
					"Remove the gene instead.");
		}
		if (!read.isLive(clock)) {
			throw new WiringException("Gene " + name + " expired at " + read.expiresAt() + ".",
					"Give a later time, or remove the gene.");
		}
		GeneReaction gene = reaction(read);
		String json = GeneJson.write(read.dna().asMap());
		if (genes.containsKey(name)) {
			gene.prime();
		}
		locked(() -> {
			Map<String, GeneReaction> next = live();
			boolean replaced = next.put(name, gene) != null;
			if (next.size() > MAX_GENES) {
				throw new WiringException("The cell has " + MAX_GENES + " genes, which is the limit.", "Remove some.");
			}
			checkOverride(read, next);
			if (wired) {
				checkRecipient(read);
			}
			if (archive != null) {
				archive.save(name, json);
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
			if (archive != null && found.get() && inDna.contains(name)) {
				archive.save(name, null);
			}
			else if (archive != null && !inDna.contains(name)) {
				archive.forget(name);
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
		Map<String, GeneReaction> before = genes;
		if (!wired) {
			genes = next;
			return null;
		}
		Runnable replay = core.replaceable("Genes").replaceAll(next.values().stream().map((gene) -> {
			String overridden = gene.definition().overrides();
			return gene.rule(info(gene.definition().name()), (overridden != null) ? idOf(overridden) : null);
		}).toList());
		genes = next;
		before.keySet()
			.stream()
			.filter((name) -> !next.containsKey(name))
			.forEach((name) -> info(name).describe(null).participant().leave());
		next.forEach((name, gene) -> {
			Participant participant = info(name).describe(ReactionInfo.Description.inline(gene.definition().triggers()))
				.participant()
				.arrive();
			participant.declared().clear();
			participant.emitOnlyTo(gene.definition().to());
			gene.definition().emittedTypes().forEach(participant::declare);
		});
		return replay;
	}

	private ReactionInfo info(String name) {
		return core.monitor().participants().named(Participant.Kind.GENE, name).reaction(idOf(name));
	}

	private static String idOf(String name) {
		return "gene:" + name;
	}

	private void checkOverride(GeneDefinition gene, Map<String, GeneReaction> all) {
		String target = gene.overrides();
		if (target != null && !all.containsKey(target) && !inDna.contains(target)) {
			throw new WiringException(gene.dna().describe("overrides") + " names no gene.",
					RelaxedNames.suggestion(target, all.keySet()) + "Add that gene first, or correct the name.");
		}
		Set<String> chain = new LinkedHashSet<>(List.of(gene.name()));
		for (GeneReaction next = all.get(target); next != null; next = all.get(next.definition().overrides())) {
			if (!chain.add(next.definition().name())) {
				throw new WiringException("The genes " + chain + " override each other in a circle, so none would run.",
						"Remove one 'overrides'.");
			}
		}
	}

	/** The recipient may be in a branch that is built later. */
	private void checkRecipient(GeneDefinition gene) {
		String to = gene.to();
		List<String> names = Stream
			.concat(core.monitor().participants().organelleNames().stream(),
					placements.onDemand().stream().map(Placement::key))
			.toList();
		if (to != null && !core.monitor().participants().admitsAnyName()
				&& names.stream().noneMatch(to::equalsIgnoreCase)) {
			throw new WiringException(gene.dna().describe("to") + " names no organelle.",
					RelaxedNames.suggestion(to, names) + "Correct the name, or add the organelle to DNA.");
		}
	}

}
