package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.Failures;

/**
 * The policy of one reaction, from its annotations, its properties and the defaults.
 *
 * @param concurrency null for a share of the workers
 * @param lane the name under which its keys are ordered
 */
public record CallPolicy(Backoff backoff, List<Class<?>> noRetryFor, @Nullable Duration timeout,
		@Nullable Integer concurrency, @Nullable CallRate rate, String lane, int batch) {

	public static final int MAX_BATCH = 1000;

	/** The policy of a reaction that sets nothing. */
	public static CallPolicy of(String reaction, Backoff backoff) {
		return new CallPolicy(backoff, List.of(), null, null, null, reaction, 1);
	}

	/** Whether no further try follows this one. */
	public boolean givesUp(int failures, Throwable error) {
		return failures >= backoff.attempts() || Failures.withCauses(error)
			.anyMatch((each) -> noRetryFor.stream().anyMatch((type) -> type.isInstance(each)));
	}

	/** Returns how many calls may run at a time. */
	public int concurrencyAmong(int workers, int reactions) {
		if (concurrency != null) {
			return concurrency;
		}
		return (reactions > 1) ? shareOf(workers) : workers;
	}

	/** Leaves a quarter of the workers, and at least one, to other reactions. */
	public static int shareOf(int workers) {
		return Math.max(1, workers - Math.max(1, workers / 4));
	}

	/** Gives it under the names of the annotation's attributes. */
	public Map<String, @Nullable Object> describe(int concurrencyInForce) {
		Map<String, @Nullable Object> all = new LinkedHashMap<>();
		all.put("attempts", backoff.attempts());
		all.put("backoff", backoff.first().toString());
		all.put("maxBackoff", backoff.longest().toString());
		all.put("noRetryFor", noRetryFor.stream().map(Class::getName).toList());
		all.put("timeout", (timeout != null) ? timeout.toString() : null);
		all.put("concurrency", concurrencyInForce);
		all.put("rate", (rate != null) ? rate.text() : null);
		all.put("lane", lane);
		all.put("batch", batch);
		return all;
	}

}
