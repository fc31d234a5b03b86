package dev.organic.plasma.internal.join;

import java.time.Clock;
import java.util.concurrent.Executor;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;

/**
 * Makes keyed joins that wait in memory.
 *
 * @param maxOpen how many keys one join may wait for
 * @param announcer gives notice of a key whose time has run out
 */
public record KeyedJoins(int maxOpen, Clock clock, Executor executor, Announcer announcer) {

	/** Puts a join before a reaction. */
	public ReactionCall before(JoinSpec spec, ReactionCall target) {
		return new KeyedJoin(spec, target, this);
	}

	public KeyedJoins announcingBy(Announcer other) {
		return new KeyedJoins(maxOpen, clock, executor, other);
	}

}
