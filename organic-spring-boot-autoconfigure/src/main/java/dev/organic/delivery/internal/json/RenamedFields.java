package dev.organic.delivery.internal.json;

import java.util.LinkedHashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * An object's fields under their names in Java. A reader that knows only the JSON may ask
 * for one by its name there.
 */
final class RenamedFields extends LinkedHashMap<String, @Nullable Object> {

	private final transient Map<String, String> javaNames;

	RenamedFields(Map<String, String> javaNames) {
		this.javaNames = javaNames;
	}

	@Override
	public @Nullable Object get(@Nullable Object name) {
		return super.get(super.containsKey(name) ? name : javaNames.get(name));
	}

	@Override
	public boolean containsKey(@Nullable Object name) {
		return super.containsKey(name) || super.containsKey(javaNames.get(name));
	}

}
