package dev.organic.delivery.internal.json;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How the fields of a class compare with those that a chemical has. Letter case and
 * separators are left aside, and no code of the class runs.
 *
 * @param missing the fields that the class needs and the chemical lacks
 * @param unknown the chemical's fields that the class lacks
 */
record FieldOverlap(int shared, int missing, int unknown) {

	static FieldOverlap of(Class<?> type, Set<String> names) {
		Set<String> given = names.stream().map(FieldOverlap::bare).collect(Collectors.toSet());
		Set<String> left = new HashSet<>(given);
		int shared = 0;
		int missing = 0;
		for (StateField field : StateField.of(type)) {
			List<String> spellings = Stream.of(field.name(), field.jsonName(), field.getterName())
				.filter(Objects::nonNull)
				.map(FieldOverlap::bare)
				.toList();
			if (!Collections.disjoint(given, spellings)) {
				shared++;
				spellings.forEach(left::remove);
			}
			else if (field.isVisible() && !field.isOptional()) {
				missing++;
			}
		}
		return new FieldOverlap(shared, missing, left.size());
	}

	static String bare(String name) {
		return name.replace("_", "").replace("-", "").replace(".", "").toLowerCase(Locale.ROOT);
	}

	boolean isView() {
		return shared > 0 && missing == 0;
	}

	boolean isDisjoint() {
		return shared == 0 && missing > 0 && unknown > 0;
	}

	/** Higher for a closer fit. */
	int rank() {
		return (missing > 0) ? (isDisjoint() ? 0 : 1) : (unknown > 0) ? 2 : 3;
	}

}
