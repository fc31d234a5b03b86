package dev.organic.plasma;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

/** What a {@link PlasmaBuilder} collected. */
record Settings(Duration replyTimeout, int maxNesting, int maxStoreSize, int maxPendingEmits, int maxOpenJoins,
		boolean throwOnMissingHandler, @Nullable String missingHandlersChemical, @Nullable ChemicalMatcher matcher,
		Executor executor, Clock clock) {

	long replyTimeoutNanos() {
		return TimeUnit.NANOSECONDS.convert(replyTimeout);
	}

}
