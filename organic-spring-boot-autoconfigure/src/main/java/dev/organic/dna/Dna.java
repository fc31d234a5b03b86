package dev.organic.dna;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.dna.internal.DnaTree;

/**
 * An immutable branch of the configuration under {@code organic.dna}. An organelle's
 * constructor gets its own branch; any other bean gets the root.
 * <p>
 * A path joins keys and list positions with dots ({@code servers.0.host}); a key that has
 * a dot goes in brackets ({@code hosts[example.com]}). A key that is not there as spelled
 * is looked for without regard to case, dashes and underscores.
 */
public interface Dna {

	/**
	 * Makes DNA from maps, lists and values, to test an organelle without Spring.
	 * @param values copied as they are; placeholders and references are not resolved
	 * @return the tree
	 */
	static Dna of(Map<String, ? extends @Nullable Object> values) {
		return DnaTree.of(values);
	}

	/**
	 * Reads a value.
	 * @param path where it is
	 * @return text, a number, a boolean, or an unmodifiable list or map; null when it is
	 * absent
	 */
	@Nullable Object get(String path);

	/**
	 * Reads a value as a class, converted as configuration properties are. {@code Dna}
	 * and {@code ChemicalPattern} work too.
	 * @param <T> the class
	 * @param path where it is
	 * @param type the class
	 * @return the value, or null when it is absent
	 * @throws IllegalArgumentException if it does not convert; the message says where it
	 * was written
	 */
	<T> @Nullable T get(String path, Class<T> type);

	/**
	 * Moves down the tree.
	 * @param path where to
	 * @return that branch, which is empty when it is absent
	 * @throws IllegalArgumentException if a list or a value is there
	 */
	Dna branch(String path);

	/**
	 * Returns this branch as plain data.
	 * @return an unmodifiable map, in the order and the spelling written
	 */
	Map<String, @Nullable Object> asMap();

}
