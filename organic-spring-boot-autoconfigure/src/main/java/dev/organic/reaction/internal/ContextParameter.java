package dev.organic.reaction.internal;

/** A kind of parameter that tells a reaction about its call, and takes no chemical. */
public interface ContextParameter {

	Class<?> type();

	/** Called on the reaction's thread, just before it runs. */
	Object value();

}
