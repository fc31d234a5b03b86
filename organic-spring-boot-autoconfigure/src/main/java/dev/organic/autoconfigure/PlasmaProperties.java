package dev.organic.autoconfigure;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the plasma.
 *
 * @param replyTimeout How long an emit waits for each pending answer.
 * @param maxNesting Number of emits that may be nested on one thread before that counts
 * as a loop.
 * @param maxPendingEmits Number of emitAsync calls that may be unfinished before further
 * ones are refused.
 * @param maxOpenJoins Number of keys that one keyed join may wait for before it refuses
 * more.
 * @param throwOnMissingHandler Whether an emit that no reaction matches throws
 * MissingHandlerException.
 * @param missingHandlersChemical Type of the chemical to emit when no reaction matches an
 * emit, by convention plasma/missingHandler.
 */
@ConfigurationProperties("organic.plasma")
record PlasmaProperties(@DefaultValue("30s") Duration replyTimeout, @DefaultValue("64") int maxNesting,
		@DefaultValue("100000") int maxPendingEmits, @DefaultValue("100000") int maxOpenJoins,
		@DefaultValue("false") boolean throwOnMissingHandler, @Nullable String missingHandlersChemical) {

	PlasmaProperties {
		PropertyChecks.positive("organic.plasma.reply-timeout", replyTimeout);
		PropertyChecks.positive("organic.plasma.max-open-joins", maxOpenJoins);
		PropertyChecks.positive("organic.plasma.max-nesting", maxNesting);
		PropertyChecks.positive("organic.plasma.max-pending-emits", maxPendingEmits);
	}

}
