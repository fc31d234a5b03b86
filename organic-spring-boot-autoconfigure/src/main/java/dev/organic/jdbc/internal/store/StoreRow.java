package dev.organic.jdbc.internal.store;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.json.StoredJson;

/**
 * A row of {@code organic_store}.
 *
 * @param overrides null, {@link #WHOLE_TYPE}, or the hash of a key's path and value
 */
record StoreRow(long id, String type, @Nullable Long overrides, StoredJson payload, Instant storedAt,
		@Nullable Instant expiresAt) {

	static final long WHOLE_TYPE = -1;

}
