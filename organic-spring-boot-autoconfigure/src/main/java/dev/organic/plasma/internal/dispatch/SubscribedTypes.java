package dev.organic.plasma.internal.dispatch;

import java.util.function.Predicate;

import dev.organic.chemical.internal.RestoredChemical;

/** What the subscriptions say about a type of chemical. */
public interface SubscribedTypes {

	/** Returns a test of whether some reaction of now may match chemicals of a type. */
	Predicate<String> reactedTo();

	/** Whether some reaction asks for a restored chemical by its type or its class. */
	boolean asksFor(RestoredChemical chemical);

}
