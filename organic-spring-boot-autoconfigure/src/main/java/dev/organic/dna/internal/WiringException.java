package dev.organic.dna.internal;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

/**
 * A mistake in DNA or in a reaction, with its cure. At start-up a failure analyzer prints
 * the two.
 */
public final class WiringException extends IllegalArgumentException {

	private final String description;

	private final String action;

	public WiringException(String description, String action) {
		this(description, action, null);
	}

	public WiringException(String description, String action, @Nullable Throwable cause) {
		super(description + " " + action, cause);
		this.description = description;
		this.action = action;
	}

	public String description() {
		return description;
	}

	public String action() {
		return action;
	}

	/** Stops a strict cell, and warns any other. */
	public void report(boolean strict, Log logger) {
		if (strict) {
			throw this;
		}
		logger.warn(getMessage());
	}

}
