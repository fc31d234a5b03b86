package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

/** What the subscriptions say about a type of chemical. */
public interface SubscribedTypes {

	/** Whether some reaction may match chemicals of a type. */
	boolean mayReactTo(String type);

	/**
	 * Returns the class without a {@code @ChemicalType} that reactions know a type as, if
	 * there is exactly one.
	 */
	@Nullable Class<?> classOf(String type);

}
