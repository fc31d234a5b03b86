package dev.organic.reaction.internal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;

/**
 * The properties under {@code organic.reactions}. An id in brackets is taken as it
 * stands. Any other has lost its punctuation, and as an environment variable its letter
 * case, so it is compared by its letters and digits.
 */
final class PolicyProperties {

	private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("organic.reactions");

	/** In the order of their sources, so that the first one counts. */
	private final List<Property> all = new ArrayList<>();

	private final Set<Property> used = ConcurrentHashMap.newKeySet();

	private final Binder binder;

	PolicyProperties(Environment environment) {
		this.binder = Binder.get(environment);
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
			if (source instanceof IterableConfigurationPropertySource names) {
				names.stream().filter(ROOT::isAncestorOf).map(PolicyProperties::parse).distinct().forEach(all::add);
			}
		}
	}

	private static Property parse(ConfigurationPropertyName name) {
		int size = name.getNumberOfElements();
		ConfigurationPropertyName whole = name.isNumericIndex(size - 1) ? name.chop(size - 1) : name;
		List<String> elements = IntStream.range(ROOT.getNumberOfElements(), whole.getNumberOfElements())
			.mapToObj((i) -> whole.getElement(i, ConfigurationPropertyName.Form.ORIGINAL))
			.toList();
		boolean exact = elements.size() > 1 && whole.chop(ROOT.getNumberOfElements() + 1).isLastElementIndexed();
		// A variable may spell max-backoff as MAX_BACKOFF.
		for (int first = 1; first < elements.size(); first++) {
			String last = letters(String.join("", elements.subList(first, elements.size())));
			for (PolicyAttribute attribute : PolicyAttribute.values()) {
				if (letters(attribute.label()).equals(last)) {
					return new Property(whole, String.join(".", elements.subList(0, first)), exact, attribute);
				}
			}
		}
		return new Property(whole, "", exact, null);
	}

	private static String letters(String text) {
		return text.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
	}

	/** Returns the properties of a reaction, one for each attribute that has any. */
	Collection<Property> of(String reaction) {
		Map<@Nullable PolicyAttribute, Property> found = new LinkedHashMap<>();
		for (Property each : all) {
			if (each.attribute() != null && (each.exact() ? each.reaction().equals(reaction)
					: letters(each.reaction()).equals(letters(reaction)))) {
				used.add(each);
				found.putIfAbsent(each.attribute(), each);
			}
		}
		return found.values();
	}

	String textOf(Property property) {
		return (property.attribute() == PolicyAttribute.NO_RETRY_FOR)
				? String.join(",", binder.bind(property.name(), Bindable.listOf(String.class)).orElseGet(List::of))
				: binder.bind(property.name(), Bindable.of(String.class)).orElseGet(() -> "").strip();
	}

	/** Lists those that no reaction has asked for. */
	List<Property> unused() {
		return all.stream().filter((each) -> !used.contains(each)).distinct().toList();
	}

	/**
	 * One property.
	 *
	 * @param attribute null if it names none
	 */
	record Property(ConfigurationPropertyName name, String reaction, boolean exact,
			@Nullable PolicyAttribute attribute) {
	}

}
