package dev.organic.plasma.internal.store;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;

/** How a chemical is stored: what it replaces, and for how long. */
public record StoreMode(boolean overrides, @Nullable FieldPath keyPath, @Nullable Duration timeToLive) {

	public static final StoreMode ADD = new StoreMode(false, null, null);

	public static final StoreMode OVERRIDE = new StoreMode(true, null, null);

	long expiresAt(long now) {
		long millis = (timeToLive != null) ? Math.max(1, TimeUnit.MILLISECONDS.convert(timeToLive)) : StoreEntry.NEVER;
		return (millis >= StoreEntry.NEVER - Math.max(now, 0)) ? StoreEntry.NEVER : now + millis;
	}

}
