package dev.organic.gene.internal;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

import dev.organic.plasma.internal.dispatch.ReplaceableReactions;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;

/** Hands changes of genes to the plasma, and tells its monitor what each gene does. */
record GeneInstaller(ReplaceableReactions plasma, Participants participants, WaitingGenes waiting) {

	/** Returns the replay of the store to the genes that are new. */
	Runnable install(Collection<GeneReaction> put, List<String> removed) {
		Runnable replay = plasma.change(put.stream().map((gene) -> {
			String overridden = gene.definition().overrides();
			return waiting.install(gene, info(gene.definition().name()),
					(overridden != null) ? idOf(overridden) : null);
		}).toList(), removed.stream().map(GeneInstaller::idOf).toList());
		removed.forEach(waiting::remove);
		removed.forEach((name) -> info(name).describe(null).participant().leave());
		put.forEach((gene) -> describe(gene.definition(), gene.delivery()));
		return replay;
	}

	private void describe(GeneDefinition gene, Delivery delivery) {
		Participant participant = info(gene.name())
			.describe(new ReactionInfo.Description(gene.triggers(), delivery.name(), Integer.MAX_VALUE))
			.participant()
			.arrive();
		participant.declared().clear();
		participant.emitOnlyTo(gene.to());
		gene.emittedTypes().forEach(participant::declare);
		participant.declareWithoutClass(gene.madeTypes().collect(Collectors.toSet()));
	}

	private ReactionInfo info(String name) {
		return participants.named(Participant.Kind.GENE, name).reaction(idOf(name));
	}

	private static String idOf(String name) {
		return "gene:" + name;
	}

}
