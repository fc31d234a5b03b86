package dev.organic.chemical.internal.field;

import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

/**
 * Shows a pattern the fields of a chemical through a mask. It reads only as deep as the
 * pattern asks, so nothing has to be cut, and a pattern means what it does with no mask.
 */
public final class MaskedFields {

	private final Outline.Mask mask;

	private MaskedFields(Outline.Mask mask) {
		this.mask = mask;
	}

	public static Map<String, @Nullable Object> of(Object chemical, Outline.Mask mask) {
		return new MaskedFields(mask).members("", chemical, true);
	}

	private Map<String, @Nullable Object> members(String path, Object owner, boolean root) {
		Map<String, @Nullable Object> members = new LinkedHashMap<>();
		for (String name : Chemicals.namesIn(owner)) {
			FieldStep step = new FieldStep((root && name.equals(Chemicals.TYPE)) ? FieldStep.OWN_TYPE : name);
			Object value = masked(path.isEmpty() ? name : path + "." + name, () -> step.read(owner, root));
			if (value != PlainValues.MISSING) {
				members.put(name, value);
			}
		}
		return members;
	}

	private @Nullable Object masked(String path, Supplier<@Nullable Object> reader) {
		try {
			Object given = PlainValues.present(reader.get());
			Object value = (given != PlainValues.MISSING) ? mask.show(path, given) : given;
			if (value == null || value == PlainValues.MISSING || PlainValues.key(value) != null) {
				return value;
			}
			List<?> elements = PlainValues.elements(value);
			return (elements != null) ? new Elements(path, elements) : new Members(path, value);
		}
		catch (RuntimeException | AssertionError | LinkageError | StackOverflowError ex) {
			return Outline.unreadable(ex);
		}
	}

	private final class Members extends AbstractMap<String, @Nullable Object> {

		private final String path;

		private final Object owner;

		Members(String path, Object owner) {
			this.path = path;
			this.owner = owner;
		}

		@Override
		public @Nullable Object get(@Nullable Object name) {
			Object value = read(name);
			return (value != PlainValues.MISSING) ? value : null;
		}

		@Override
		public boolean containsKey(@Nullable Object name) {
			return read(name) != PlainValues.MISSING;
		}

		private @Nullable Object read(@Nullable Object name) {
			return masked(path + "." + name, () -> new FieldStep(Objects.toString(name)).read(owner, false));
		}

		/** A step asks this before each name, and no other getter is to run for it. */
		@Override
		public boolean isEmpty() {
			return false;
		}

		@Override
		public Set<String> keySet() {
			return Set.copyOf(Chemicals.namesIn(owner));
		}

		@Override
		public Set<Entry<String, @Nullable Object>> entrySet() {
			return members(path, owner, false).entrySet();
		}

	}

	private final class Elements extends AbstractList<@Nullable Object> {

		private final String path;

		private final @Nullable Object[] elements;

		Elements(String path, List<?> elements) {
			this.path = path;
			this.elements = elements.toArray();
		}

		@Override
		public @Nullable Object get(int index) {
			return masked(path + "[" + index + "]", () -> elements[index]);
		}

		@Override
		public int size() {
			return elements.length;
		}

	}

}
