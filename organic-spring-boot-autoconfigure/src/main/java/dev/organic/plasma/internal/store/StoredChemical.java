package dev.organic.plasma.internal.store;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

/** A chemical in the store. */
public interface StoredChemical {

	Object chemical();

	Instant storedAt();

	@Nullable Instant expiresAt();

	/** Its place in the order of storing. */
	long sequence();

	boolean isStored();

}
