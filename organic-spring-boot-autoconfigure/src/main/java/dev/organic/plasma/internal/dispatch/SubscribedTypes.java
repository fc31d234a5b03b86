package dev.organic.plasma.internal.dispatch;

import dev.organic.chemical.internal.RestoredChemical;

/** What the subscriptions say about a type of chemical. */
public interface SubscribedTypes {

	/** Whether some reaction may match chemicals of a type. */
	boolean mayReactTo(String type);

	/** Whether some reaction asks for a restored chemical by its type or its class. */
	boolean asksFor(RestoredChemical chemical);

}
