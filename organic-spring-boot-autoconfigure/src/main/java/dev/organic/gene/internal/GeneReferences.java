package dev.organic.gene.internal;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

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

	/**
	 * Checks genes that are, or are to be, among all.
	 * @param genes each stands in for the one of its name
	 */
	void checkOverrides(List<GeneDefinition> genes, Map<String, GeneReaction> all) {
		Set<String> sound = new HashSet<>();
		for (GeneDefinition gene : genes) {
			String target = gene.overrides();
			if (target != null && !target.equals(gene.name()) && !all.containsKey(target) && !inDna.contains(target)) {
				throw new WiringException(gene.dna().describe("overrides") + " names no gene.",
						RelaxedNames.suggestion(target, all.keySet()) + "Add that gene first, or correct the name.");
			}
			Set<String> chain = new LinkedHashSet<>(List.of(gene.name()));
			while (target != null && !sound.contains(target)) {
				if (!chain.add(target)) {
					throw new WiringException(
							"The genes " + chain + " override each other in a circle, so none would run.",
							"Remove one 'overrides'.");
				}
				GeneReaction next = all.get(target);
				target = (next != null) ? next.definition().overrides() : null;
			}
			sound.addAll(chain);
		}
	}

	/** A recipient may be in a branch that is built later. */
	void checkRecipients(List<GeneDefinition> genes) {
		Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
		for (GeneDefinition gene : genes) {
			String to = gene.to();
			if (to == null || participants.admitsAnyName()) {
				continue;
			}
			if (names.isEmpty()) {
				names.addAll(participants.organelleNames());
				placements.onDemand().forEach((entry) -> names.add(entry.key()));
			}
			if (!names.contains(to) && placements.entries().stream().anyMatch((entry) -> entry.resembles(to))) {
				throw new WiringException(
						gene.dna().describe("to") + " names an organelle that does not run in this application.",
						"Move the gene to the profile that has the organelle, or give it enabled: false here.");
			}
			if (!names.contains(to)) {
				throw new WiringException(gene.dna().describe("to") + " names no organelle.",
						RelaxedNames.suggestion(to, names) + "Correct the name, or add the organelle to DNA.");
			}
		}
	}

}
