package dev.organic.plasma.internal.index;

import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.plasma.ChemicalMatcher;

/**
 * Which chemicals a reaction or a look-up wants.
 *
 * @param patterns one of these must match
 * @param guard a further test, which no index or custom matcher replaces
 */
public record Selector(List<ChemicalPattern> patterns, @Nullable Predicate<Object> guard) {

	public static final Selector EVERYTHING = of(ChemicalPattern.of(Object.class));

	public static Selector of(ChemicalPattern pattern) {
		return new Selector(List.of(pattern), null);
	}

	/**
	 * Selects a class's instances and, if it has a {@code @ChemicalType}, what can be
	 * converted to it.
	 */
	public static Selector convertibleTo(Class<?> type) {
		ChemicalPattern instances = ChemicalPattern.of(type);
		ClassShape shape = ClassShape.of(type);
		if (!shape.isNamed()) {
			return of(instances);
		}
		ChemicalPattern named = ChemicalPattern.of(Map.of("type", Map.of("$eq", shape.type())));
		// Every instance of a final class has the class's type, so one index entry serves
		// both.
		return Modifier.isFinal(type.getModifiers()) ? of(named) : new Selector(List.of(instances, named), null);
	}

	/** Tests a chemical, with the built-in algorithm if there is no matcher. */
	public boolean test(Object chemical, @Nullable ChemicalMatcher matcher) {
		for (int i = 0; i < patterns.size(); i++) {
			ChemicalPattern pattern = patterns.get(i);
			if ((matcher != null) ? isInstance(pattern, chemical) && matcher.matches(pattern, Chemical.from(chemical))
					: pattern.matches(chemical)) {
				return guard == null || guard.test(chemical);
			}
		}
		return false;
	}

	/**
	 * Whatever a custom matcher says, a reaction that takes a class cannot be given
	 * anything else.
	 */
	private static boolean isInstance(ChemicalPattern pattern, Object chemical) {
		return !(ConditionCarrier.conditionOf(pattern) instanceof Condition.InstanceOf instance)
				|| instance.test(chemical, true);
	}

}
