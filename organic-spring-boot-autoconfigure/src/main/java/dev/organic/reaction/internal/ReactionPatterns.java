package dev.organic.reaction.internal;

import java.util.ArrayList;
import java.util.List;

import org.springframework.core.env.Environment;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.pattern.MalformedPatternException;
import dev.organic.chemical.internal.pattern.PatternParser;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Reaction;

/**
 * Turns the text in a {@link Reaction} into patterns, with its placeholders and its
 * references to DNA.
 */
record ReactionPatterns(Environment environment, Placements placements) {

	List<ChemicalPattern> of(String[] texts, String beanName, String id) {
		List<ChemicalPattern> patterns = new ArrayList<>();
		for (String text : texts) {
			if (text.startsWith("@")) {
				patterns.addAll(fromDna(text.substring(1), beanName, id));
			}
			else {
				patterns.add(parse(text, "Reaction " + id, environment));
			}
		}
		return patterns;
	}

	/** Names a reaction in a message, with the DNA that its patterns come from. */
	String placeOf(String[] texts, String beanName, String id) {
		StringBuilder place = new StringBuilder("Reaction ").append(id);
		for (String text : texts) {
			if (text.startsWith("@")) {
				place.append(", through ").append(placements.dnaOf(beanName).describe(text.substring(1))).append(',');
			}
		}
		return place.toString().replace(",,", ",");
	}

	private List<ChemicalPattern> fromDna(String key, String beanName, String id) {
		DnaTree dna = placements.dnaOf(beanName);
		List<ChemicalPattern> patterns = dna.patterns(key, "Reaction " + id + ", through " + dna.describe(key) + ",");
		if (patterns.isEmpty()) {
			throw new WiringException(
					"Reaction " + id + " takes its pattern from " + dna.describe(key) + ", which is missing or empty.",
					RelaxedNames.suggestion(key, dna.asMap().keySet()) + "Set organic.dna." + dna.path() + "." + key
							+ " to a pattern.");
		}
		return patterns;
	}

	private static ChemicalPattern parse(String text, String owner, Environment environment) {
		try {
			return ChemicalPattern.of(PatternParser.parse(text, environment::resolveRequiredPlaceholders));
		}
		catch (MalformedPatternException ex) {
			throw new WiringException(owner + " has the pattern " + ex.detail(), "Correct the pattern.", ex);
		}
		catch (IllegalArgumentException ex) {
			throw DnaTree.unresolved(owner, ex);
		}
	}

}
