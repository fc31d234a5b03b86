package dev.organic.plasma;

/**
 * No reaction matched an emit, in a plasma that is set to throw for that; or none replied
 * to an {@code ask}.
 */
public final class MissingHandlerException extends RuntimeException {

	private final transient Object chemical;

	MissingHandlerException(String message, Object chemical) {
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

}
