package dev.organic.delivery.internal.json;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.PlainValues;

/** Compares collections, arrays and maps by what they hold, whatever their classes. */
record ContainerComparison(StateComparison values) {

	/** Of a set whose elements have no stable JSON either. */
	private static final int MAX_SEARCH = 2000;

	void compare(Object sent, Object arrived, boolean loose) {
		if (isSorted(arrived) && comparatorOf(sent) != null && comparatorOf(arrived) == null) {
			throw new Misfit("its comparator would be lost. Send a List, or let the constructor sort it.");
		}
		List<?> elements = PlainValues.elements(arrived);
		if (sent instanceof Map<?, ?> one && arrived instanceof Map<?, ?> other) {
			compareMaps(one, other, loose);
		}
		else if (elements != null && !(sent instanceof Map<?, ?>)) {
			StateComparison.requireClass(loose || (sent.getClass().isArray() ? arrived.getClass().isArray()
					: (sent instanceof Set<?>) == (arrived instanceof Set<?>)), sent, arrived);
			compareElements(Objects.requireNonNull(PlainValues.elements(sent)), elements, sent instanceof Set<?>,
					loose);
		}
		else {
			StateComparison.requireClass(loose, sent, arrived);
		}
		if (sent.getClass() == arrived.getClass() && !loose && hasJdkCollectionAbove(sent.getClass())) {
			values.compareState(sent, arrived);
		}
	}

	private static boolean isSorted(Object container) {
		return container instanceof SortedSet<?> || container instanceof SortedMap<?, ?>;
	}

	private static @Nullable Comparator<?> comparatorOf(Object container) {
		Comparator<?> comparator = (container instanceof SortedSet<?> set) ? set.comparator()
				: (container instanceof SortedMap<?, ?> map) ? map.comparator() : null;
		return Comparator.naturalOrder().equals(comparator) ? null : comparator;
	}

	/** Then the fields of its own are what it adds to the elements. */
	private static boolean hasJdkCollectionAbove(Class<?> type) {
		Class<?> level = type;
		while (!ClassMark.isJdk(level) && !level.isArray()) {
			level = level.getSuperclass();
		}
		return level != type && level != Object.class && KnownClasses.isConcrete(level);
	}

	private void compareMaps(Map<?, ?> sent, Map<?, ?> arrived, boolean loose) {
		StateComparison.require(sent.size() == arrived.size());
		Map<?, ?> byKey = new HashMap<>(arrived);
		Iterator<? extends Map.Entry<?, ?>> inOrder = arrived.entrySet().iterator();
		for (Map.Entry<?, ?> entry : sent.entrySet()) {
			Map.Entry<?, ?> next = inOrder.next();
			String step = FieldStep.nameOf(entry.getKey());
			boolean found = byKey.containsKey(entry.getKey());
			if (!found && !(loose && next.getKey() instanceof String)) {
				values.compareAt(step, entry.getKey(), next.getKey(), loose);
			}
			values.compareAt(step, entry.getValue(), found ? byKey.get(entry.getKey()) : next.getValue(), loose);
		}
	}

	private void compareElements(List<?> sent, List<?> arrived, boolean unordered, boolean loose) {
		StateComparison.require(sent.size() == arrived.size());
		Iterator<?> others = arrived.iterator();
		int index = 0;
		try {
			for (Object element : sent) {
				values.compareAt(index++, element, others.next(), loose);
			}
		}
		catch (Misfit ex) {
			if (!unordered || !pairOff(sent, arrived, loose)) {
				throw ex;
			}
		}
	}

	/**
	 * Finds each element's partner by its JSON, and searches only for those left over.
	 */
	private boolean pairOff(List<?> sent, List<?> arrived, boolean loose) {
		Map<String, List<@Nullable Object>> byJson = new HashMap<>();
		arrived.forEach(
				(element) -> byJson.computeIfAbsent(values.written(element), (json) -> new ArrayList<>()).add(element));
		List<?> unpaired = sent.stream()
			.filter((element) -> !takePartner(element, byJson.getOrDefault(values.written(element), List.of()), loose))
			.toList();
		List<@Nullable Object> left = new ArrayList<>();
		byJson.values().forEach(left::addAll);
		return unpaired.size() <= MAX_SEARCH
				&& unpaired.stream().allMatch((element) -> takePartner(element, left, loose));
	}

	private boolean takePartner(@Nullable Object element, List<@Nullable Object> candidates, boolean loose) {
		for (Iterator<@Nullable Object> next = candidates.iterator(); next.hasNext();) {
			if (values.isSame(element, next.next(), loose)) {
				next.remove();
				return true;
			}
		}
		return false;
	}

}
