package dev.organic.chemical.internal.field;

import java.util.Collection;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * What a chemical from a table or a topic was when it was sent. Equal ancestries give
 * equal answers, so indexes ask once for all chemicals that have one.
 */
public interface Ancestry {

	/** Whether it stands for an instance of the class. */
	boolean isA(Class<?> type);

	/** Returns those of the classes that it stands for an instance of. */
	List<Class<?>> among(Collection<Class<?>> types);

	/** Whether a class may take it as it takes a chemical without a schema. */
	boolean isSchemalessFor(Class<?> type);

	/**
	 * Tells its class from all others, if it had one without a {@code @ChemicalType}.
	 */
	@Nullable String plainClass();

	/** A chemical that has one. */
	interface Bearer {

		Ancestry ancestry();

	}

}
