package dev.organic.chemical.internal.field;

import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * The state of a {@code Chemical}. It lives here so that the library can reach it without
 * public methods on that class.
 */
public abstract class FieldCarrier {

	final String type;

	/** Null in a view. */
	final @Nullable Map<String, @Nullable Object> fields;

	/** The object viewed, if this is a view. */
	final @Nullable Object source;

	protected FieldCarrier(String type, @Nullable Map<String, @Nullable Object> fields, @Nullable Object source) {
		this.type = type;
		this.fields = fields;
		this.source = source;
	}

	/** Returns the object behind a view, and any other chemical as it is. */
	public static Object unwrap(Object chemical) {
		return (chemical instanceof FieldCarrier carrier && carrier.source != null) ? carrier.source : chemical;
	}

}
