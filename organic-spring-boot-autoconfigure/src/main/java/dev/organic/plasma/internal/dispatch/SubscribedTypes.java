package dev.organic.plasma.internal.dispatch;

import java.util.function.Predicate;

import dev.organic.chemical.internal.RestoredChemical;

/** What the subscriptions say about a type of chemical. */
public interface SubscribedTypes {

	/** Returns a test of whether some reaction of now may match chemicals of a type. */
	Predicate<String> reactedTo();

	/** Whether some reaction asks for a restored chemical by its type or its class. */
	boolean asksFor(RestoredChemical chemical);

	/** Whether some subscription is known to be for this very class. */
	boolean namesClass(Class<?> type);

	/**
	 * Whether some subscription is known to name a type: exactly, or else also by a
	 * prefix.
	 */
	boolean namesType(String type, boolean exactly);

}
