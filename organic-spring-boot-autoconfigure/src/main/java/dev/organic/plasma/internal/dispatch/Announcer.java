package dev.organic.plasma.internal.dispatch;

import java.util.List;

import dev.organic.chemical.Chemical;

/** Emits chemicals that need no reaction, so that a missing one is no fault. */
public interface Announcer {

	/** Returns the answers. Stops at a reaction that fails, and throws its failure. */
	List<Object> announce(Object chemical);

	/** Runs every reaction, and logs those that fail. */
	void notice(Chemical chemical);

}
