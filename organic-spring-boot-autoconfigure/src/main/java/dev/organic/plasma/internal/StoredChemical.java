package dev.organic.plasma.internal;

import java.time.Instant;

/** A chemical in the store. */
public interface StoredChemical {

	Object chemical();

	Instant storedAt();

}
