package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.env.PropertySourceInfo;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.StringUtils;

/**
 * Reads {@code organic.dna} from the property sources, lowest first. Boot's binder cannot
 * be the reader: it turns lists into maps and strips punctuation from keys.
 */
public final class DnaReader {

	private DnaReader() {
	}

	/**
	 * Reads the tree. An unresolved placeholder is left in it, to fail whoever reads that
	 * value.
	 */
	public static DnaTree read(ConfigurableEnvironment environment) {
		List<EnumerablePropertySource<?>> sources = new ArrayList<>();
		environment.getPropertySources().forEach((source) -> collect(source, sources));
		Collections.reverse(sources);
		Node tree = Node.Branch.EMPTY;
		for (EnumerablePropertySource<?> source : sources) {
			tree = overlay(source, tree).over(tree);
		}
		if (!(tree instanceof Node.Branch root)) {
			throw new WiringException("organic.dna" + tree.where() + " is not a map.",
					"Put branches such as membrane and plasma under it.");
		}
		return new DnaTree("", new Resolution(root, environment).resolve(), environment::resolveRequiredPlaceholders);
	}

	private static void collect(PropertySource<?> source, List<EnumerablePropertySource<?>> sources) {
		if (source instanceof CompositePropertySource composite) {
			composite.getPropertySources().forEach((part) -> collect(part, sources));
		}
		else if (source instanceof EnumerablePropertySource<?> enumerable) {
			sources.add(enumerable);
		}
	}

	private static Overlay overlay(EnumerablePropertySource<?> source, Node lower) {
		Spellings spellings = new Spellings(source);
		Overlay overlay = new Overlay("", spellings.isYaml());
		boolean variables = source instanceof SystemEnvironmentPropertySource;
		String[] names = source.getPropertyNames().clone();
		if (variables || source.getSource() instanceof Properties) {
			// These have no order of their own, and the cell must be the same on every
			// start.
			Arrays.sort(names);
		}
		for (String name : names) {
			List<Segment> segments = (variables && name.indexOf('.') < 0) ? variable(name, source, lower)
					: property(spellings.name(name));
			if (segments != null) {
				overlay.put(segments, spellings.node(name));
			}
		}
		return overlay;
	}

	private static @Nullable List<Segment> property(String name) {
		if (!name.regionMatches(true, 0, "organic", 0, "organic".length())) {
			return null;
		}
		List<Segment> segments = Segment.parse(name);
		boolean dna = segments.size() >= 2 && segments.get(0).key().equalsIgnoreCase("organic")
				&& segments.get(1).key().equalsIgnoreCase("dna");
		return dna ? segments.subList(2, segments.size()) : null;
	}

	/**
	 * A variable's name has lost case and punctuation, so it takes the spelling of the
	 * keys that it overrides.
	 */
	private static @Nullable List<Segment> variable(String name, PropertySource<?> source, Node lower) {
		String custom = (source instanceof PropertySourceInfo info) ? info.getPrefix() : null;
		String prefix = ((custom != null) ? custom.replaceAll("[.-]", "_") + "_" : "") + "ORGANIC_DNA_";
		if (!name.regionMatches(true, 0, prefix, 0, prefix.length())) {
			return null;
		}
		List<String> words = List
			.of(StringUtils.tokenizeToStringArray(name.substring(prefix.length()).toLowerCase(Locale.ROOT), "_"));
		List<Segment> segments = new ArrayList<>();
		Node guide = lower;
		for (int start = 0; start < words.size();) {
			Segment segment = new Segment(words.get(start), Segment.isIndex(words.get(start)));
			int end = start + 1;
			for (int last = words.size(); guide instanceof Node.Branch branch && last > start; last--) {
				String joined = String.join("", words.subList(start, last));
				Optional<String> key = branch.children()
					.keySet()
					.stream()
					.filter((other) -> Names.uniform(other).equals(joined))
					.findFirst();
				if (key.isPresent()) {
					segment = new Segment(key.get(), false);
					end = last;
					break;
				}
			}
			segments.add(segment);
			guide = (guide != null) ? guide.child((guide instanceof Node.Items) ? "0" : segment.key()) : null;
			start = end;
		}
		return segments;
	}

}
