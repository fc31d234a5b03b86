package dev.organic.chemical;

import java.util.Collections;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.CompiledPattern;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.PatternCompiler;
import dev.organic.chemical.internal.pattern.PatternSpelling;

/**
 * A compiled, immutable test of a chemical's type and fields, such as {@code {type:
 * order.placed, total: {$gt: 150}}}.
 * <p>
 * A pattern that is malformed, longer than 65,536 characters or nested deeper than 32
 * levels is refused when it is made. Matching never throws for a field that is missing,
 * null or of another kind.
 */
public final class ChemicalPattern extends CompiledPattern {

	private ChemicalPattern(Condition condition) {
		super(condition);
	}

	/**
	 * Parses a pattern.
	 * @param text a type such as {@code order.*}, or fields in braces
	 * @return the pattern
	 * @throws IllegalArgumentException if it is malformed; the message gives the position
	 */
	public static ChemicalPattern of(String text) {
		return new ChemicalPattern(PatternCompiler.compile(text));
	}

	/**
	 * Makes a pattern from the map that its text would spell. Text inside the map is a
	 * value and is never parsed.
	 * @param fields paths or operators, with their values
	 * @return the pattern
	 * @throws IllegalArgumentException if it is malformed; the message gives the key
	 */
	public static ChemicalPattern of(Map<String, ? extends @Nullable Object> fields) {
		return new ChemicalPattern(PatternCompiler.compile(fields));
	}

	/**
	 * Makes a pattern for the instances of a class, its subclasses and implementations.
	 * @param type the class; {@code Chemical} and {@code Object} match everything
	 * @return the pattern
	 */
	public static ChemicalPattern of(Class<?> type) {
		if (type.isPrimitive()) {
			throw new IllegalArgumentException("No chemical is a primitive " + type + ". Use a record or a class.");
		}
		return new ChemicalPattern(
				(type == Chemical.class || type == Object.class) ? Condition.ANYTHING : new Condition.InstanceOf(type));
	}

	/**
	 * Narrows this pattern. This is the safe way to match a value that a user supplied.
	 * @param path the field
	 * @param value what it must equal, or a map of operators or nested fields
	 * @return a pattern that matches when both this one and the new condition do
	 */
	public ChemicalPattern where(String path, @Nullable Object value) {
		return new ChemicalPattern(PatternCompiler.narrow(conditionOf(this), path, value));
	}

	/**
	 * Tests a chemical.
	 * @param chemical any chemical
	 * @return whether it matches
	 */
	public boolean matches(Object chemical) {
		return conditionOf(this).test(FieldCarrier.unwrap(chemical), true);
	}

	/**
	 * Spells the pattern as data, for a custom matcher to read. Nested fields appear as
	 * dotted paths, and a class under the key {@code $class}.
	 * @return an unmodifiable map
	 */
	public Map<String, @Nullable Object> asMap() {
		return Collections.unmodifiableMap(PatternSpelling.of(conditionOf(this)));
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return this == other || (other instanceof ChemicalPattern that && asMap().equals(that.asMap()));
	}

	@Override
	public int hashCode() {
		return asMap().hashCode();
	}

	@Override
	public String toString() {
		return PatternSpelling.text(conditionOf(this));
	}

}
