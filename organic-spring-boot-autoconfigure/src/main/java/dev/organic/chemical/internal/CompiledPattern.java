package dev.organic.chemical.internal;

/**
 * The state of a {@code ChemicalPattern}. It lives here so that the indexes can reach it
 * without public methods on that class.
 */
public abstract class CompiledPattern {

	private final Condition condition;

	protected CompiledPattern(Condition condition) {
		this.condition = condition;
	}

	public static Condition conditionOf(CompiledPattern pattern) {
		return pattern.condition;
	}

}
