package dev.organic.plasma.internal.call;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.ReactionException;

/** Turns a reaction's failure into what its emitter is thrown. */
public final class Failures {

	private static final System.Logger logger = System.getLogger(Plasma.class.getName());

	private static final int MAX_CAUSES = 50;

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

	/**
	 * Undoes what {@link #unchecked} and {@code Feedback.fail} wrap around a single
	 * failure.
	 */
	public static Throwable original(Throwable failure) {
		boolean wrapper = failure instanceof ReactionException wrapped && wrapped.errors().size() == 1
				&& !(wrapped.getCause() instanceof TimeoutException);
		return wrapper ? Objects.requireNonNull(failure.getCause()) : failure;
	}

	/** Removes the wrappers that futures put around a failure. */
	public static Throwable unwrap(Throwable failure) {
		Throwable cause = failure.getCause();
		return (failure instanceof CompletionException && cause != null) ? cause : failure;
	}

	/** Returns a failure and its first causes, since they may form a ring. */
	public static Stream<Throwable> withCauses(Throwable failure) {
		return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES);
	}

	/** Names a chemical in a message, without its values. */
	public static String quoteType(Object chemical) {
		return "'" + Notation.oneLine(Outline.shorten(Chemicals.typeOf(chemical), 200)) + "'";
	}

	/** Logs the failures of an emit that has no one to throw to. */
	public static void log(Object chemical, List<Outcome> outcomes) {
		outcomes.stream()
			.map(Outcome::error)
			.filter(Objects::nonNull)
			.forEach((error) -> log("A reaction failed on ", chemical, error));
	}

	public static void log(String what, Object chemical, Throwable error) {
		logger.log(System.Logger.Level.ERROR, what + quoteType(chemical) + ".", error);
	}

}
