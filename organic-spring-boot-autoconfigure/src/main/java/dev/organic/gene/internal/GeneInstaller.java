package dev.organic.gene.internal;

import java.util.Map;
import java.util.Set;

import dev.organic.plasma.internal.dispatch.ReplaceableReactions;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** Hands a whole set of genes to the plasma, and tells its monitor what each does. */
record GeneInstaller(ReplaceableReactions plasma, Participants participants) {

	/** Returns the replay of the store to the genes that are new. */
	Runnable install(Map<String, GeneReaction> next) {
		return plasma.replaceAll(next.values().stream().map((gene) -> {
			String overridden = gene.definition().overrides();
			return gene.asReaction(info(gene.definition().name()), (overridden != null) ? idOf(overridden) : null);
		}).toList());
	}

	void describe(Set<String> before, Map<String, GeneReaction> next) {
		before.stream()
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
	}

	private ReactionInfo info(String name) {
		return participants.named(Participant.Kind.GENE, name).reaction(idOf(name));
	}

	private static String idOf(String name) {
		return "gene:" + name;
	}

}
