package dev.organic.synapse.internal.share;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.monitor.Participant;

/**
 * What the last record of a slot holds.
 *
 * @param id that of its event
 */
record LoggedChemical(String id, Object chemical, @Nullable Instant expiresAt, Participant sender) {

	boolean isExpired() {
		return expiresAt != null && !expiresAt.isAfter(Instant.now());
	}

}
