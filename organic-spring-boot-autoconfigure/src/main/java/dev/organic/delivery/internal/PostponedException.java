package dev.organic.delivery.internal;

import org.jspecify.annotations.Nullable;

/**
 * Thrown where a record cannot be handled yet, through no fault of its own. It is tried
 * again, and no attempt is counted.
 */
public final class PostponedException extends RuntimeException {

	public PostponedException(@Nullable Throwable cause) {
		super("The record is postponed", cause, false, false);
	}

}
