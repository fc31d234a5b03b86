package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.Placement;

/**
 * Limits a test's cell to the beans that the test has. DNA entries for other organelles
 * are passed over.
 *
 * @param beans classes that count as organelles, by the names that they are registered
 * under
 */
public record CellSlice(Map<String, Class<?>> beans) {

	public static final String BEAN_NAME = "organicSlice";

	/** Returns the beans of the slice that an entry is for. */
	static List<String> beansOf(Placement entry, Set<String> organelles, ConfigurableListableBeanFactory factory) {
		if (entry.dna().node().child("source") instanceof DnaNode.Leaf source) {
			return Arrays.stream(factory.getBeanDefinitionNames())
				.filter((name) -> SourceDefinitions.names(source.text(),
						String.valueOf(factory.getBeanDefinition(name).getBeanClassName())))
				.toList();
		}
		return organelles.stream().filter(entry::resembles).toList();
	}
}
