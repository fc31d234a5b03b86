package dev.organic.jdbc.internal.store;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Namesakes;
import dev.organic.chemical.internal.RestoredChemical;

/**
 * Applies the overrides of the store's rows again, oldest first, by the rule that the
 * store has in memory.
 */
final class OverriddenRows {

	private final Map<Long, ReadRow> standing = new LinkedHashMap<>();

	/** By type, and then by what they override. */
	private final Map<String, Map<@Nullable Long, List<ReadRow>>> shelves = new HashMap<>();

	private final List<Long> overridden = new ArrayList<>();

	/** Takes a row, with a null chemical if that cannot be read. */
	void add(StoreRow row, @Nullable RestoredChemical chemical) {
		Map<@Nullable Long, List<ReadRow>> shelf = shelves.computeIfAbsent(row.type(), (type) -> new HashMap<>());
		Long overrides = row.overrides();
		List<ReadRow> own = shelf.computeIfAbsent(overrides, (key) -> new ArrayList<>(1));
		if (overrides != null) {
			((overrides == StoreRow.WHOLE_TYPE) ? shelf.values() : List.of(own))
				.forEach((older) -> removeFrom(older, chemical));
		}
		ReadRow read = new ReadRow(row.id(), chemical, row.storedAt(), row.expiresAt());
		own.add(read);
		standing.put(row.id(), read);
	}

	private void removeFrom(List<ReadRow> older, @Nullable Object newer) {
		older.removeIf((each) -> {
			boolean replaced = replaces(newer, each.chemical());
			if (replaced) {
				standing.remove(each.id());
				overridden.add(each.id());
			}
			return replaced;
		});
	}

	static boolean replaces(@Nullable Object newer, @Nullable Object older) {
		return older == null || newer == null || !Namesakes.differ(older, newer);
	}

	Collection<ReadRow> standing() {
		return standing.values();
	}

	List<Long> overridden() {
		return overridden;
	}

	record ReadRow(long id, @Nullable RestoredChemical chemical, Instant storedAt, @Nullable Instant expiresAt) {
	}

}
