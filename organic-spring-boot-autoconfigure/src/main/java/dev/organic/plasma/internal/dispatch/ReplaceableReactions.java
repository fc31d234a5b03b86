package dev.organic.plasma.internal.dispatch;

import java.util.List;

/** The one set of reactions that changes as a whole. */
@FunctionalInterface
public interface ReplaceableReactions {

	/**
	 * Replaces the set in one step. Returns the replay of the store to those that are
	 * new, for the caller to run.
	 */
	Runnable replaceAll(List<ReplaceableReaction> reactions);

}
