package dev.organic.gene;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * Changes the cell's genes while it runs. A change is atomic: every chemical meets
 * exactly one version of a gene. Each change is logged, and none is undone by a rollback.
 */
public interface Genes {

	/**
	 * Adds a gene, which then gets the stored chemicals that match, or replaces one,
	 * which keeps its place in the order.
	 * @param name up to 200 characters
	 * @param definition the keys that a gene has in DNA
	 * @throws IllegalArgumentException with the reason, if the gene is invalid; the old
	 * one then stays
	 */
	void put(String name, Map<String, ?> definition);

	/**
	 * Removes a gene, also one from DNA.
	 * @param name its name
	 * @return whether there was one
	 */
	boolean remove(String name);

	/**
	 * Lists the genes that have not expired.
	 * @return them, in the order in which they run
	 */
	List<Gene> list();

	/**
	 * One gene.
	 *
	 * @param name its name
	 * @param definition its keys, as they were given
	 * @param fromDna false if it was put at run time
	 */
	record Gene(String name, Map<String, @Nullable Object> definition, boolean fromDna) {
	}

}
