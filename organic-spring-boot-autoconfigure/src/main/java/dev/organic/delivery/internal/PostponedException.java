package dev.organic.delivery.internal;

import org.jspecify.annotations.Nullable;

/**
 * Thrown by a durable reaction of the library that cannot run yet. Its row stays due, and
 * no attempt is counted.
 */
public final class PostponedException extends RuntimeException {

	public PostponedException(@Nullable Throwable cause) {
		super("The row is postponed", cause, false, false);
	}

}
