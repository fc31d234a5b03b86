package dev.organic.plasma;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;

/**
 * Replaces the matching algorithm, for reactions and for the store. No index can know
 * what it accepts, so it is asked about every pattern and every stored chemical in turn.
 * It must be thread-safe.
 */
@FunctionalInterface
public interface ChemicalMatcher {

	/**
	 * Tests a chemical.
	 * @param pattern the pattern; {@link ChemicalPattern#asMap()} spells it out
	 * @param chemical a view of the chemical
	 * @return whether they match
	 */
	boolean matches(ChemicalPattern pattern, Chemical chemical);

}
