package dev.organic.gene.internal;

import java.time.Clock;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.gene.Genes;

/**
 * The run-time changes that outlive the process, as they lie over the genes of DNA.
 *
 * @param inDna the names of the genes in DNA, whether or not they run
 */
record KeptGenes(GeneTable table, Set<String> inDna, Clock clock) {

	private static final Log logger = LogFactory.getLog(Genes.class);

	/**
	 * Applies the changes. A kept gene that no longer fits does not stop start-up, since
	 * it could not be mended then.
	 */
	void restore(Map<String, GeneReaction> into, Function<GeneDefinition, GeneReaction> reactions) {
		table.load().forEach((name, json) -> {
			try {
				GeneDefinition kept = (json != null) ? GeneDefinition.read(name, GeneJson.read(json)) : null;
				if (kept != null && !kept.isLive(clock)) {
					table.forget(name);
					return;
				}
				if (into.containsKey(name)) {
					logger.info("Gene " + name + " of DNA is " + ((kept != null) ? "replaced" : "removed")
							+ " by a kept change. Delete its row in organic_gene to go back to DNA.");
				}
				into.compute(name, (same, old) -> (kept != null) ? reactions.apply(kept) : null);
			}
			catch (IllegalArgumentException ex) {
				logger.error("The kept gene " + Notation.oneLine(name)
						+ " cannot be read. It stays in the table, and does not run.", ex);
			}
		});
	}

	void put(String name, String json) {
		table.save(name, json);
	}

	/** A gene of DNA needs a row that says so, or it would come back. */
	void remove(String name, boolean wasLive) {
		if (!inDna.contains(name)) {
			table.forget(name);
		}
		else if (wasLive) {
			table.save(name, null);
		}
	}

}
