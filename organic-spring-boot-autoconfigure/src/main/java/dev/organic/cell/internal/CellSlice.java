package dev.organic.cell.internal;

import java.util.Map;

import dev.organic.dna.internal.Placement;

/**
 * Limits a test's cell to some classes. DNA entries for other organelles are passed over.
 *
 * @param beans the classes, by the names that they are registered under
 */
public record CellSlice(Map<String, Class<?>> beans) {

	public static final String BEAN_NAME = "organicSlice";

	boolean includes(Placement entry) {
		String source = entry.source();
		return (source == null) ? beans.keySet().stream().anyMatch(entry::resembles)
				: beans.values().stream().anyMatch((type) -> SourceDefinitions.names(source, type.getName()));
	}

}
