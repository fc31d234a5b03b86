package dev.organic.chemical.internal.field;

import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

/**
 * Shows a pattern a chemical through a mask. It reads only as far as the pattern asks, so
 * nothing large has to be cut.
 * <p>
 * A mask may go by a value's path, so no value must be reachable by a path that an
 * {@link Outline} does not show: by another spelling of a key, round a cycle, or inside
 * an object that is shown as text.
 */
public final class MaskedValue {

	private final Outline.Mask mask;

	/** Null for the chemical itself. */
	private final @Nullable MaskedValue parent;

	private final String path;

	private final Object value;

	private MaskedValue(Outline.Mask mask, @Nullable MaskedValue parent, String path, Object value) {
		this.mask = mask;
		this.parent = parent;
		this.path = path;
		this.value = value;
	}

	public static Map<String, @Nullable Object> fieldsOf(Object chemical, Outline.Mask mask) {
		return new MaskedValue(mask, null, "", chemical).new Members();
	}

	private @Nullable Object child(String at, Supplier<@Nullable Object> reader) {
		try {
			Object given = PlainValues.present(reader.get());
			Object shown = (given != PlainValues.MISSING) ? mask.show(at, given) : given;
			if (shown == null || shown == PlainValues.MISSING || PlainValues.key(shown) != null) {
				return shown;
			}
			if (isWithin(FieldCarrier.unwrap(shown))) {
				return Outline.CYCLE;
			}
			MaskedValue child = new MaskedValue(mask, this, at, shown);
			List<?> elements = PlainValues.elements(shown);
			return (elements != null) ? child.new Elements(elements.toArray())
					: Outline.isOpaque(shown) ? Outline.shorten(Outline.describe(shown)) : child.new Members();
		}
		catch (RuntimeException | AssertionError | LinkageError | StackOverflowError ex) {
			return Outline.unreadable(ex);
		}
	}

	@SuppressWarnings("ReferenceEquality")
	private boolean isWithin(Object other) {
		return FieldCarrier.unwrap(value) == other || (parent != null && parent.isWithin(other));
	}

	private final class Members extends AbstractMap<String, @Nullable Object> {

		private final Collection<String> names = Chemicals.namesIn(value);

		@Override
		public @Nullable Object get(@Nullable Object name) {
			Object found = read(name);
			return (found != PlainValues.MISSING) ? found : null;
		}

		@Override
		public boolean containsKey(@Nullable Object name) {
			return read(name) != PlainValues.MISSING;
		}

		private @Nullable Object read(@Nullable Object key) {
			if (!(key instanceof String name) || !names.contains(name)) {
				return PlainValues.MISSING;
			}
			boolean root = parent == null;
			// A map that ignores letter case must not answer for a type that it lacks.
			if (name.equals(Chemicals.TYPE) && value instanceof Map<?, ?> map
					&& map.keySet().stream().map(FieldStep::nameOf).noneMatch(name::equals)) {
				return PlainValues.MISSING;
			}
			FieldStep step = new FieldStep((root && name.equals(Chemicals.TYPE)) ? FieldStep.OWN_TYPE : name);
			return child(root ? name : path + "." + name, () -> step.read(value, root));
		}

		/**
		 * A step asks this and the next for each name, and no getter is to run for it.
		 */
		@Override
		public boolean isEmpty() {
			return false;
		}

		@Override
		public Set<String> keySet() {
			return Set.copyOf(names);
		}

		@Override
		public Set<Entry<String, @Nullable Object>> entrySet() {
			Map<String, @Nullable Object> all = new LinkedHashMap<>();
			names.forEach((name) -> all.put(name, read(name)));
			all.values().removeIf((each) -> each == PlainValues.MISSING);
			return all.entrySet();
		}

	}

	private final class Elements extends AbstractList<@Nullable Object> {

		private final @Nullable Object[] elements;

		Elements(@Nullable Object[] elements) {
			this.elements = elements;
		}

		@Override
		public @Nullable Object get(int index) {
			return child(path + "[" + index + "]", () -> elements[index]);
		}

		@Override
		public int size() {
			return elements.length;
		}

	}

}
