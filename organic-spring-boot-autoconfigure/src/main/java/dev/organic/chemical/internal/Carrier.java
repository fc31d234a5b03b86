package dev.organic.chemical.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldCarrier;

/**
 * The superclass that {@code Chemical} was released with, which therefore keeps its name.
 */
public abstract class Carrier extends FieldCarrier {

	protected Carrier(String type, @Nullable Map<String, @Nullable Object> fields, @Nullable Object source) {
		super(type, fields, source);
	}

}
