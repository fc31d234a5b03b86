package dev.organic.plasma.internal.dispatch;

import java.util.function.Predicate;

import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Who gets a chemical that is offered.
 *
 * @param pipes whether the pipes see it, and it counts as an emit
 * @param settles tells an answer after which no further reaction runs
 */
public record Audience(boolean pipes, Predicate<ReactionInfo> reactions, Predicate<Object> settles) {

	public static Audience until(Predicate<Object> settles) {
		return new Audience(true, (reaction) -> true, settles);
	}

}
