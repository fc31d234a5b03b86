package dev.organic.gene.internal;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.monitor.Participants;

/**
 * Checks what a gene names beside itself: the gene that it overrides, and its recipient.
 *
 * @param inDna the names of the genes in DNA, whether or not they run
 */
record GeneReferences(Set<String> inDna, Participants participants, Placements placements) {

	void checkOverride(GeneDefinition gene, Map<String, GeneReaction> all) {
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
	void checkRecipient(GeneDefinition gene) {
		String to = gene.to();
		List<String> names = Stream
			.concat(participants.organelleNames().stream(), placements.onDemand().stream().map(Placement::key))
			.toList();
		if (to != null && !participants.admitsAnyName() && names.stream().noneMatch(to::equalsIgnoreCase)) {
			throw new WiringException(gene.dna().describe("to") + " names no organelle.",
					RelaxedNames.suggestion(to, names) + "Correct the name, or add the organelle to DNA.");
		}
	}

}
