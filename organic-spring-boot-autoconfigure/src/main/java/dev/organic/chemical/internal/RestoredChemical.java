package dev.organic.chemical.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * A chemical read back from storage. It may predate a change to its class, so it is
 * converted leniently.
 */
public final class RestoredChemical extends FieldCarrier {

	public RestoredChemical(String type, Map<String, @Nullable Object> fields) {
		super(type, fields, null);
	}

	@Override
	public String toString() {
		return Notation.print(Outline.withType(this));
	}

}
