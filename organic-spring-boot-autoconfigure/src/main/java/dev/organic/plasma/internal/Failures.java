package dev.organic.plasma.internal;

import java.util.List;
import java.util.concurrent.CompletionException;

import dev.organic.chemical.internal.Chemicals;
import dev.organic.chemical.internal.Notation;
import dev.organic.chemical.internal.Outline;
import dev.organic.plasma.ReactionException;

/** Turns a reaction's failure into what its emitter is thrown. */
public final class Failures {

	private Failures() {
	}

	/**
	 * Returns an unchecked failure as it is and a checked one wrapped. Throws an
	 * {@link Error}.
	 */
	public static RuntimeException unchecked(Throwable failure, String reaction, Object chemical) {
		if (failure instanceof Error error) {
			throw error;
		}
		if (failure instanceof RuntimeException unchecked) {
			return unchecked;
		}
		if (failure instanceof InterruptedException) {
			Thread.currentThread().interrupt();
		}
		return new ReactionException("Reaction %s failed on %s: %s".formatted(reaction, quoteType(chemical), failure),
				List.of(failure));
	}

	/** Removes the wrappers that futures put around a failure. */
	public static Throwable unwrap(Throwable failure) {
		Throwable cause = failure.getCause();
		return (failure instanceof CompletionException && cause != null) ? cause : failure;
	}

	/** Names a chemical in a message, without its values. */
	public static String quoteType(Object chemical) {
		return "'" + Notation.oneLine(Outline.shorten(Chemicals.typeOf(chemical), 200)) + "'";
	}

}
