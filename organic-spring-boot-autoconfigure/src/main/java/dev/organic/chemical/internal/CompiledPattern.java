package dev.organic.chemical.internal;

import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;

/**
 * The superclass that {@code ChemicalPattern} was released with, which therefore keeps
 * its name.
 */
public abstract class CompiledPattern extends ConditionCarrier {

	protected CompiledPattern(Condition condition) {
		super(condition);
	}

}
