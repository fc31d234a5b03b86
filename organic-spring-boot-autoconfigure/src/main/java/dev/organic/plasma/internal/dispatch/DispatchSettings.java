package dev.organic.plasma.internal.dispatch;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.MissingHandlerException;
import dev.organic.plasma.internal.call.Failures;

/**
 * The settings by which emits run.
 *
 * @param missingHandler makes the public exception from a message and a chemical, which
 * only its own package can do
 */
public record DispatchSettings(Duration replyTimeout, int maxNesting, int maxPendingEmits,
		boolean throwOnMissingHandler, @Nullable String missingHandlersChemical, Executor executor,
		BiFunction<String, Object, MissingHandlerException> missingHandler) {

	long replyTimeoutNanos() {
		return TimeUnit.NANOSECONDS.convert(replyTimeout);
	}

	MissingHandlerException unmatched(Object chemical) {
		return missingHandler.apply("No reaction matches the chemical " + Failures.quoteType(chemical)
				+ ". Add a reaction, store the chemical for a later one, or turn organic.plasma.throw-on-missing-handler off.",
				chemical);
	}

	MissingHandlerException unanswered(Object chemical) {
		return missingHandler.apply("No reaction replied to " + Failures.quoteType(chemical)
				+ ". Add one that returns an answer and is not DURABLE.", chemical);
	}

}
