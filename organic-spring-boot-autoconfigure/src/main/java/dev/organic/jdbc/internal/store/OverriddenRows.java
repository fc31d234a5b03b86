package dev.organic.jdbc.internal.store;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Namesakes;

/**
 * Applies the overrides of the store's rows again, oldest first, by the rule that the
 * store has in memory.
 */
final class OverriddenRows {

	private final Map<Long, StoreRow> standing = new LinkedHashMap<>();

	/** By type, and then by what they override. */
	private final Map<String, Map<@Nullable Long, List<StoreRow>>> shelves = new HashMap<>();

	private final List<Long> overridden = new ArrayList<>();

	void add(StoreRow row) {
		Map<@Nullable Long, List<StoreRow>> shelf = shelves.computeIfAbsent(row.type(), (type) -> new HashMap<>());
		Long overrides = row.overrides();
		List<StoreRow> own = shelf.computeIfAbsent(overrides, (key) -> new ArrayList<>(1));
		if (overrides != null) {
			((overrides == StoreRow.WHOLE_TYPE) ? shelf.values() : List.of(own))
				.forEach((older) -> removeFrom(older, row));
		}
		own.add(row);
		standing.put(row.id(), row);
	}

	private void removeFrom(List<StoreRow> older, StoreRow row) {
		older.removeIf((each) -> {
			boolean replaced = each.chemical() == null || row.chemical() == null
					|| !Namesakes.differ(each.chemical(), row.chemical());
			if (replaced) {
				standing.remove(each.id());
				overridden.add(each.id());
			}
			return replaced;
		});
	}

	Collection<StoreRow> standing() {
		return standing.values();
	}

	List<Long> overridden() {
		return overridden;
	}

}
