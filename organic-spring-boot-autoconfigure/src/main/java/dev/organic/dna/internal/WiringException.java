package dev.organic.dna.internal;

import java.util.List;
import java.util.stream.Collectors;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

/**
 * A mistake in DNA or in a reaction, with its cure. At start-up a failure analyzer prints
 * the two.
 */
public final class WiringException extends IllegalArgumentException {

	private static final int MAX_SHOWN = 100;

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

	/** As {@link #report}. One failure lists them all, so that one start shows all. */
	public static void reportAll(List<WiringException> faults, boolean strict, Log logger) {
		List<WiringException> shown = faults.subList(0, Math.min(faults.size(), MAX_SHOWN));
		String rest = (faults.size() - shown.size()) + " further faults like these are not shown.";
		if (strict && faults.size() > 1) {
			throw new WiringException(
					shown.stream().map(WiringException::getMessage).collect(Collectors.joining("\n", "", "\n"))
							+ ((faults.size() > shown.size()) ? rest + "\n" : ""),
					"Correct these " + faults.size() + " faults, or set organic.cell.strict=false to be only warned.");
		}
		shown.forEach((fault) -> fault.report(strict, logger));
		if (faults.size() > shown.size()) {
			logger.warn(rest);
		}
	}

}
