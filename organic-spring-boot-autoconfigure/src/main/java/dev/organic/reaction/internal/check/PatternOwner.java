package dev.organic.reaction.internal.check;

import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;

/**
 * A reaction, a gene or a setting, with all that it says about chemicals.
 *
 * @param place its name, as the subject of a sentence
 * @param cancels the patterns of {@code unless}, whose chemicals need the key too
 * @param keyRequired whether each pattern's chemicals must have the key, or just some
 */
public record PatternOwner(String place, List<PatternUse> triggers, List<PatternUse> cancels, @Nullable FieldPath key,
		boolean keyRequired, @Nullable FieldPath at) {

	/** Makes one that has only patterns. */
	public static PatternOwner of(String place, List<ChemicalPattern> patterns) {
		return new PatternOwner(place, PatternUse.of(place, patterns), List.of(), null, false, null);
	}

}
