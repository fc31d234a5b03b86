package dev.organic.gene.internal;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.delivery.internal.AsyncWaits;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitingCall;
import dev.organic.gene.Genes;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.ReplaceableReaction;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;

/**
 * The waits of genes. They belong to a gene's name, so they outlast a replacement and
 * then run the version that is current. The {@link Genome}'s lock guards all changes.
 */
final class WaitingGenes {

	private static final Log logger = LogFactory.getLog(Genes.class);

	private final Map<String, Waiting> byName = new ConcurrentHashMap<>();

	private final PlasmaParts plasma;

	private final GeneDeliveries deliveries;

	private final Clock clock;

	WaitingGenes(PlasmaParts plasma, GeneDeliveries deliveries, Clock clock) {
		this.plasma = plasma;
		this.deliveries = deliveries;
		this.clock = clock;
	}

	/** Returns what to subscribe for a gene, in place of its earlier version. */
	ReplaceableReaction install(GeneReaction gene, ReactionInfo info, @Nullable String overrides) {
		String name = gene.definition().name();
		GeneWait wait = gene.definition().waiting();
		Waiting old = byName.get(name);
		if (old != null) {
			old.call().closeTaps();
			byName.put(name, new Waiting(gene, old.delivery(), old.call(), old.waits()));
			if (gene.definition().action() == GeneDefinition.Action.ANSWER
					|| (wait != null && gene.delivery() != old.delivery())) {
				remove(name);
			}
			else if (wait != null && old.waits() instanceof AsyncWaits inMemory) {
				inMemory.retire();
			}
		}
		if (wait == null) {
			return gene.asReaction(info, overrides);
		}
		if (wait.delivery() == null && gene.delivery() == Delivery.ASYNC) {
			logger.info("Gene " + name
					+ " waits in memory, since the application has no database with the library's current tables.");
		}
		Selector triggers = gene.selector();
		Selector unless = new Selector(wait.rule().unless(), triggers.guard());
		info.joinedBy((chemical) -> null);
		ReactionWaits waits = deliveries.open(plasma, info, gene.delivery(), wait,
				joinOf(gene.definition(), wait, info.id()), (given) -> run(name, gene, given));
		WaitingCall call = new WaitingCall(plasma, triggers, unless, wait.rule(), wait.key(), waits,
				(chemical) -> chemical);
		byName.put(name, new Waiting(gene, gene.delivery(), call, waits));
		return new ReplaceableReaction(info, WaitingCall.selector(plasma, triggers, unless), call.open(info), overrides,
				plasma.matching().testFor(triggers));
	}

	private @Nullable JoinSpec joinOf(GeneDefinition gene, GeneWait wait, String id) {
		return (gene.triggers().size() == 1) ? null
				: new JoinSpec(id, plasma.matching().testsFor(gene.triggers().stream().map(Selector::of).toList()),
						gene.triggers().stream().map(ChemicalPattern::toString).toList(),
						Objects.requireNonNull(wait.key()), wait.within());
	}

	/** A call that was due when its gene was removed runs the version that took it. */
	private @Nullable Object run(String name, GeneReaction taker, Object given) {
		Waiting current = byName.get(name);
		GeneReaction gene = (current != null) ? current.gene() : taker;
		if (!gene.definition().isLive(clock)) {
			logger.info("Gene " + name + " has expired, so a call that waited for it is dropped.");
			return null;
		}
		return gene.run((given instanceof List<?> parts) ? parts : List.of(given));
	}

	void remove(String name) {
		Waiting waiting = byName.remove(name);
		if (waiting != null) {
			waiting.call().closed();
		}
	}

	/**
	 * The waits under one name.
	 *
	 * @param gene the current version, which may no longer wait itself
	 */
	private record Waiting(GeneReaction gene, Delivery delivery, WaitingCall call, ReactionWaits waits) {

	}

}
