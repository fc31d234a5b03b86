package dev.organic.chemical;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Carrier;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * An immutable chemical without a schema: a type and named fields. It is either made from
 * fields, or a view of a record or bean.
 * <p>
 * Like a record, it holds its values as they were given and does not copy what is inside
 * them. Two chemicals are equal when their types and fields are.
 */
public final class Chemical extends Carrier {

	private Chemical(String type, @Nullable Map<String, @Nullable Object> fields, @Nullable Object source) {
		super(type, fields, source);
	}

	/**
	 * Makes a chemical with no fields.
	 * @param type text that is not blank
	 * @return the chemical
	 */
	public static Chemical of(String type) {
		return new Chemical(Chemicals.checkType(type), Map.of(), null);
	}

	/**
	 * Makes a chemical from a copy of the given fields, in their order.
	 * @param type text that is not blank
	 * @param fields the fields; values may be null. One named {@code type} is an ordinary
	 * field, reached as {@code fields.type}.
	 * @return the chemical
	 */
	public static Chemical of(String type, Map<String, ? extends @Nullable Object> fields) {
		return new Chemical(Chemicals.checkType(type), new LinkedHashMap<>(fields), null);
	}

	/**
	 * Views any chemical as a {@code Chemical}. Emitting, storing or trashing the view is
	 * the same as doing so with the original.
	 * @param chemical a record, a bean, a map with a {@code type} entry, a string or a
	 * {@code Chemical}
	 * @return the view, or the argument if it is a {@code Chemical}
	 * @throws IllegalArgumentException for a map with no type, or a blank string
	 */
	public static Chemical from(Object chemical) {
		return (chemical instanceof Chemical same) ? same : new Chemical(Chemicals.typeOf(chemical), null, chemical);
	}

	/**
	 * Returns the type.
	 * @return text that is not blank
	 */
	public String type() {
		return Chemicals.typeOf(this);
	}

	/**
	 * Returns the fields, without the type. For a view this calls every getter.
	 * @return an unmodifiable map, whose values may be null
	 */
	public Map<String, @Nullable Object> fields() {
		return Collections.unmodifiableMap(Chemicals.fieldsOf(this));
	}

	/**
	 * Returns a copy with one field added or replaced. The copy is no longer a view.
	 * @param name the field's name, taken as it is
	 * @param value its value
	 * @return the copy
	 */
	public Chemical with(String name, @Nullable Object value) {
		Map<String, @Nullable Object> copy = new LinkedHashMap<>(Chemicals.fieldsOf(this));
		copy.put(Objects.requireNonNull(name, "A field's name must not be null"), value);
		return new Chemical(type(), copy, null);
	}

	/**
	 * Reads a field.
	 * @param path a name, or names and list positions joined by dots, such as
	 * {@code items.0.sku}
	 * @return the value, or null when it is absent
	 */
	public @Nullable Object get(String path) {
		Object self = FieldCarrier.unwrap(this);
		Object value = FieldPath.of(path).read(self, true);
		if (value == PlainValues.MISSING && path.indexOf('.') >= 0) {
			value = new FieldStep(path).read(self, true);
		}
		return (value != PlainValues.MISSING) ? value : null;
	}

	/**
	 * Reads a field as the given class. Numbers convert where nothing is lost, and text
	 * converts to and from enums, UUIDs and {@code java.time} values.
	 * @param <T> the value's class
	 * @param path as for {@link #get(String)}
	 * @param type the value's class
	 * @return the value, or null when it is absent
	 * @throws IllegalArgumentException if the value is of another kind
	 */
	public <T> @Nullable T get(String path, Class<T> type) {
		Object value = get(path);
		if (value == null) {
			return null;
		}
		T converted = Coercion.to(type, value);
		if (converted == null) {
			throw new IllegalArgumentException("Field '%s' of chemical '%s' holds a %s that cannot be read as %s."
				.formatted(path, type(), value.getClass().getSimpleName(), type.getSimpleName()));
		}
		return converted;
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return this == other
				|| (other instanceof Chemical that && type().equals(that.type()) && fields().equals(that.fields()));
	}

	@Override
	public int hashCode() {
		// Only plain values take part, so that a chemical that contains itself has a
		// hash.
		int hash = type().hashCode();
		for (Map.Entry<String, @Nullable Object> field : Chemicals.fieldsOf(this).entrySet()) {
			hash += Objects.hashCode(field.getKey()) ^ Objects.hashCode(PlainValues.key(field.getValue()));
		}
		return hash;
	}

	/**
	 * Prints the chemical on one line, shortened where it is huge or contains itself.
	 */
	@Override
	public String toString() {
		return Notation.print(Outline.withType(this));
	}

}
