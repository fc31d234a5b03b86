package dev.organic.delivery.internal.json;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.field.AliasedFields;
import dev.organic.dna.internal.RelaxedNames;

/**
 * An object's fields under their names in Java. A reader that knows only the JSON may ask
 * for one by its name there, and a pattern by its name in Kotlin.
 */
final class RenamedFields extends LinkedHashMap<String, @Nullable Object> implements AliasedFields {

	private final transient Map<String, String> javaNames;

	private RenamedFields(Map<String, String> javaNames) {
		this.javaNames = javaNames;
	}

	/**
	 * Makes an empty map for an object's fields.
	 * @param renamed Java's names by JSON's, where they differ
	 * @param byJson whether JSON's names are to count
	 */
	static Map<String, @Nullable Object> of(Map<String, String> renamed, boolean byJson) {
		if (renamed.isEmpty()) {
			return new LinkedHashMap<>();
		}
		Map<String, String> aliases = new HashMap<>(byJson ? renamed : Map.of());
		renamed.forEach((json, java) -> {
			int hash = java.indexOf('-');
			if (hash > 0) {
				aliases.putIfAbsent(java.substring(0, hash), java);
			}
			else if (json.regionMatches(true, 0, "is", 0, 2)
					&& RelaxedNames.uniform(json).equals(RelaxedNames.uniform("is" + java))) {
				aliases.putIfAbsent("is" + StringUtils.capitalize(java), java);
			}
		});
		return aliases.isEmpty() ? new LinkedHashMap<>() : new RenamedFields(aliases);
	}

	@Override
	public Set<String> aliases() {
		return javaNames.keySet();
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
