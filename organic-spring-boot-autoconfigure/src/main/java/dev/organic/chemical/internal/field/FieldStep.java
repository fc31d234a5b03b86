package dev.organic.chemical.internal.field;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;

import org.jspecify.annotations.Nullable;

/** One step of a path: reads a name from a chemical, map, record, bean or list. */
public final class FieldStep {

	/** The step that {@code fields.type} stands for. */
	public static final String OWN_TYPE = "fields.type";

	private final String step;

	private final String name;

	private final boolean chemicalType;

	/** The last class read. A race only repeats the look-up. */
	private @Nullable Binding last;

	public FieldStep(String step) {
		this.step = step;
		this.name = step.equals(OWN_TYPE) ? Chemicals.TYPE : step;
		this.chemicalType = step.equals(Chemicals.TYPE);
	}

	public String step() {
		return step;
	}

	/** Returns the steps that read the given name. */
	public static List<String> stepsFor(String name) {
		return name.equals(Chemicals.TYPE) ? List.of(name, OWN_TYPE) : List.of(name);
	}

	/**
	 * Reads this field.
	 * @param target where to read it
	 * @param root whether the target is the chemical itself, and not a value inside it
	 * @return the value, or {@link PlainValues#MISSING}
	 */
	public @Nullable Object read(@Nullable Object target, boolean root) {
		if (target == null || target == PlainValues.MISSING) {
			return PlainValues.MISSING;
		}
		Binding binding = last;
		if (binding != null && binding.owner() == target.getClass()) {
			return PlainValues.present(binding.getter().read(target));
		}
		if (target instanceof FieldCarrier carrier && carrier.fields != null && !chemicalType) {
			Object value = carrier.fields.get(name);
			return (value != null || carrier.fields.containsKey(name)) ? PlainValues.present(value)
					: PlainValues.MISSING;
		}
		return readUnbound(target, root);
	}

	private @Nullable Object readUnbound(Object target, boolean root) {
		if (chemicalType && (root || target instanceof FieldCarrier)) {
			return Chemicals.typeOf(target);
		}
		if (target instanceof FieldCarrier) {
			return read(FieldCarrier.unwrap(target), true);
		}
		if (target instanceof Map<?, ?> map) {
			return (root && step.equals(OWN_TYPE)) ? PlainValues.MISSING : PlainValues.present(entry(map, name));
		}
		List<?> elements = PlainValues.elements(target);
		if (elements != null) {
			int index = position(name);
			return (index >= 0 && index < elements.size()) ? PlainValues.present(elements.get(index))
					: PlainValues.MISSING;
		}
		if (PlainValues.key(target) != null) {
			return PlainValues.MISSING;
		}
		ClassShape shape = ClassShape.of(target.getClass());
		PropertyGetter getter = shape.getter(name);
		if (getter == null) {
			return (chemicalType && shape.isNamed()) ? shape.type() : PlainValues.MISSING;
		}
		if (!chemicalType) {
			last = new Binding(target.getClass(), getter);
		}
		return PlainValues.present(getter.read(target));
	}

	/** Looks a name up in a map, whose keys may also be numbers, enums or UUIDs. */
	static @Nullable Object entry(Map<?, ?> map, String name) {
		if (map.isEmpty()) {
			return PlainValues.MISSING;
		}
		// A sorted map throws when it is asked for a key of another class.
		if (!(map instanceof SortedMap<?, ?> sorted) || sorted.firstKey() instanceof String) {
			Object value = map.get(name);
			if (value != null || map.containsKey(name)) {
				return value;
			}
			if (map.keySet().iterator().next() instanceof String) {
				return PlainValues.MISSING;
			}
		}
		for (Map.Entry<?, ?> entry : map.entrySet()) {
			if (nameOf(entry.getKey()).equals(name)) {
				return entry.getValue();
			}
		}
		return PlainValues.MISSING;
	}

	public static String nameOf(@Nullable Object mapKey) {
		Object key = PlainValues.key(mapKey);
		return (key != null) ? key.toString() : Outline.describe(Objects.requireNonNull(mapKey));
	}

	/** Returns the place in a list that a name stands for, or -1. */
	public static int position(String name) {
		boolean digits = !name.isEmpty() && name.length() <= 9 && name.chars().allMatch((c) -> c >= '0' && c <= '9');
		return (digits && (name.length() == 1 || name.charAt(0) != '0')) ? Integer.parseInt(name) : -1;
	}

	private record Binding(Class<?> owner, PropertyGetter getter) {
	}

}
