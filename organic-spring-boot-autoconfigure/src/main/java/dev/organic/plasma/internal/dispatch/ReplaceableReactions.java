package dev.organic.plasma.internal.dispatch;

import java.util.List;

/** The reactions that can be replaced while chemicals flow. */
@FunctionalInterface
public interface ReplaceableReactions {

	/**
	 * Adds or replaces some and removes others, in one step. Returns the replay of the
	 * store to those that are new, for the caller to run.
	 * @param removed their ids
	 */
	Runnable change(List<ReplaceableReaction> put, List<String> removed);

}
