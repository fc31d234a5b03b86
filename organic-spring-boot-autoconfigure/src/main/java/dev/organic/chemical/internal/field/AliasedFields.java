package dev.organic.chemical.internal.field;

import java.util.Map;
import java.util.Set;

/** A map of fields that also answers to names which are not among its keys. */
public interface AliasedFields {

	Set<String> aliases();

	static Set<String> of(Map<?, ?> fields) {
		return (fields instanceof AliasedFields aliased) ? aliased.aliases() : Set.of();
	}

}
