package dev.organic.plasma.internal.join;

import java.util.concurrent.Executor;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Makes keyed joins that wait in memory.
 *
 * @param maxOpen how many keys one join may wait for
 * @param announcer gives notice of a key whose time has run out
 */
public record KeyedJoins(int maxOpen, CellTime time, Executor executor, Announcer announcer) {

	/** Puts a join before a reaction. */
	public KeyedJoin before(JoinSpec spec, ReactionCall target) {
		return new KeyedJoin(spec, target, this);
	}

	public KeyedJoins announcingBy(Announcer other) {
		return new KeyedJoins(maxOpen, time, executor, other);
	}

}
