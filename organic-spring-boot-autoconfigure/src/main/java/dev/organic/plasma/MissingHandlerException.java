package dev.organic.plasma;

import dev.organic.plasma.internal.Failures;

/**
 * No reaction matched an emit, in a plasma that is set to throw for that; or none replied
 * to an {@code ask}.
 */
public final class MissingHandlerException extends RuntimeException {

	private final transient Object chemical;

	MissingHandlerException(Object chemical) {
		this("No reaction matches the chemical " + Failures.quoteType(chemical)
				+ ". Add a reaction, store the chemical for a later one, or turn organic.plasma.throw-on-missing-handler off.",
				chemical);
	}

	private MissingHandlerException(String message, Object chemical) {
		super(message);
		this.chemical = chemical;
	}

	/**
	 * Returns what was emitted.
	 * @return the chemical
	 */
	public Object chemical() {
		return chemical;
	}

	static MissingHandlerException unanswered(Object chemical) {
		return new MissingHandlerException("No reaction replied to " + Failures.quoteType(chemical)
				+ ". Add one that returns an answer and is not DURABLE.", chemical);
	}

}
