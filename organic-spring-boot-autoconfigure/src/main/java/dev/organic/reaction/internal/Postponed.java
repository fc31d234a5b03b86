package dev.organic.reaction.internal;

import org.jspecify.annotations.Nullable;

/**
 * Thrown by a durable reaction of the library that cannot run yet. Its row stays due, and
 * no attempt is counted.
 */
public final class Postponed extends RuntimeException {

	public Postponed(@Nullable Throwable cause) {
		super("The row is postponed", cause, false, false);
	}

}
