package dev.organic.plasma;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;

/** How a chemical is stored: what it replaces, and for how long. */
record StoreRule(boolean overrides, @Nullable FieldPath keyPath, @Nullable Duration timeToLive) {

	static final StoreRule ADD = new StoreRule(false, null, null);

	static final StoreRule OVERRIDE = new StoreRule(true, null, null);

	long expiresAt(long now) {
		long millis = (timeToLive != null) ? Math.max(1, TimeUnit.MILLISECONDS.convert(timeToLive)) : StoreEntry.NEVER;
		return (millis >= StoreEntry.NEVER - Math.max(now, 0)) ? StoreEntry.NEVER : now + millis;
	}

}
