package dev.organic.chemical.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * A chemical read back from storage. It may predate a change to its class, so it is
 * converted leniently.
 */
public final class Restored extends Carrier {

	public Restored(String type, Map<String, @Nullable Object> fields) {
		super(type, fields, null);
	}

	@Override
	public String toString() {
		return Notation.print(Outline.withType(this));
	}

}
