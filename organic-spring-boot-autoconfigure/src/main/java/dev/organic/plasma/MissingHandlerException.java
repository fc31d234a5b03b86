package dev.organic.plasma;

import dev.organic.plasma.internal.Failures;

/** No reaction matched an emit, in a plasma that is set to throw for that. */
public final class MissingHandlerException extends RuntimeException {

	private final transient Object chemical;

	MissingHandlerException(Object chemical) {
		super("No reaction matches the chemical " + Failures.quoteType(chemical)
				+ ". Add a reaction, store the chemical for a later one, or turn organic.plasma.throw-on-missing-handler off.");
		this.chemical = chemical;
	}

	/**
	 * Returns what was emitted.
	 * @return the chemical
	 */
	public Object chemical() {
		return chemical;
	}

}
