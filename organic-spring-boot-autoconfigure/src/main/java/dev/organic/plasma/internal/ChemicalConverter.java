package dev.organic.plasma.internal;

import java.lang.reflect.Type;

/** Makes an instance of a user's class from the fields of a chemical. */
@FunctionalInterface
public interface ChemicalConverter {

	/**
	 * Converts, or throws {@link IllegalArgumentException} naming the field that does not
	 * fit.
	 */
	Object convert(Object chemical, Type target);

}
