package dev.organic.plasma;

import java.util.List;

/**
 * An emit failed in a way that its reactions' own exceptions cannot express: a checked
 * exception, failures given to {@link Feedback#fail}, a timeout or a loop.
 */
public class ReactionException extends RuntimeException {

	private final List<Throwable> errors;

	/**
	 * Makes one. The first error becomes its cause.
	 * @param message what failed
	 * @param errors the failures behind it, in order
	 */
	public ReactionException(String message, List<? extends Throwable> errors) {
		super(message, errors.isEmpty() ? null : errors.get(0));
		this.errors = List.copyOf(errors);
		this.errors.stream().skip(1).forEach(this::addSuppressed);
	}

	/**
	 * Returns the failures behind this one.
	 * @return an unmodifiable list, in the order of the reactions
	 */
	public List<Throwable> errors() {
		return errors;
	}

}
