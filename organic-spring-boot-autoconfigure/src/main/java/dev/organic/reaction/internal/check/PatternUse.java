package dev.organic.reaction.internal.check;

import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.ChemicalPattern;

/**
 * A pattern where it is used.
 *
 * @param place who has it, as the subject of a sentence
 * @param parameter the class that its chemicals are taken as, if there is one
 */
public record PatternUse(String place, ChemicalPattern pattern, @Nullable ResolvableType parameter) {

	public static List<PatternUse> of(String place, List<ChemicalPattern> patterns) {
		return patterns.stream().map((pattern) -> new PatternUse(place, pattern, null)).toList();
	}

}
