package dev.organic.jdbc.internal.store;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;

/**
 * A row of {@code organic_store}.
 *
 * @param overrides null, {@link #WHOLE_TYPE}, or the hash of a key's path and value
 * @param chemical null if it cannot be read
 */
record StoreRow(long id, String type, @Nullable Long overrides, @Nullable RestoredChemical chemical, Instant storedAt,
		@Nullable Instant expiresAt) {

	static final long WHOLE_TYPE = -1;

}
