package dev.organic.chemical.internal.pattern;

/**
 * The state of a {@code ChemicalPattern}. It lives here so that the indexes can reach it
 * without public methods on that class.
 */
public abstract class ConditionCarrier {

	private final Condition condition;

	protected ConditionCarrier(Condition condition) {
		this.condition = condition;
	}

	public static Condition conditionOf(ConditionCarrier pattern) {
		return pattern.condition;
	}

}
