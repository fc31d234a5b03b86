package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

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
	 * Reads the tree before there are beans, so that it binds as Boot does by default.
	 */
	public static DnaTree read(ConfigurableEnvironment environment) {
		return read(environment, () -> DnaBinding.Context.PLAIN);
	}

	/**
	 * Reads the tree. An unresolved placeholder is left in it, to fail whoever reads that
	 * value.
	 */
	public static DnaTree read(ConfigurableEnvironment environment, Supplier<DnaBinding.Context> binding) {
		List<EnumerablePropertySource<?>> sources = new ArrayList<>();
		environment.getPropertySources().forEach((source) -> collect(source, sources));
		Collections.reverse(sources);
		DnaNode tree = DnaNode.Branch.EMPTY;
		List<PropertySpellings> all = new ArrayList<>();
		for (EnumerablePropertySource<?> source : sources) {
			PropertySpellings spellings = new PropertySpellings(source);
			all.add(spellings);
			tree = overlay(source, spellings, tree).over(tree);
		}
		UnaryOperator<String> placeholders = (written) -> {
			String text = environment.resolveRequiredPlaceholders(written);
			for (PropertySpellings spellings : all) {
				text = spellings.decode(text);
			}
			return text;
		};
		if (!(tree instanceof DnaNode.Branch root)) {
			throw new WiringException("organic.dna" + tree.where() + " is not a map.",
					"Put branches such as membrane and plasma under it.");
		}
		return new DnaTree("", new ReferenceResolver(root, placeholders).resolve(), placeholders, binding,
				new DnaPatterns());
	}

	private static void collect(PropertySource<?> source, List<EnumerablePropertySource<?>> sources) {
		if (source instanceof CompositePropertySource composite) {
			composite.getPropertySources().forEach((part) -> collect(part, sources));
		}
		else if (source instanceof EnumerablePropertySource<?> enumerable) {
			sources.add(enumerable);
		}
	}

	private static SourceOverlay overlay(EnumerablePropertySource<?> source, PropertySpellings spellings,
			DnaNode lower) {
		SourceOverlay overlay = new SourceOverlay("", spellings.isYaml());
		boolean variables = source instanceof SystemEnvironmentPropertySource;
		String[] names = source.getPropertyNames().clone();
		if (variables || source.getSource() instanceof Properties) {
			// These have no order of their own, and the cell must be the same on every
			// start.
			Arrays.sort(names);
		}
		for (String name : names) {
			List<NameSegment> segments = (variables && name.indexOf('.') < 0) ? variable(name, source, lower)
					: property(spellings.name(name));
			if (segments != null) {
				overlay.put(segments, spellings.node(name));
			}
		}
		return overlay;
	}

	private static @Nullable List<NameSegment> property(String name) {
		if (!name.regionMatches(true, 0, "organic", 0, "organic".length())) {
			return null;
		}
		List<NameSegment> segments = NameSegment.parse(name);
		boolean dna = segments.size() >= 2 && segments.get(0).key().equalsIgnoreCase("organic")
				&& segments.get(1).key().equalsIgnoreCase("dna");
		return dna ? segments.subList(2, segments.size()) : null;
	}

	/**
	 * A variable's name has lost case and punctuation, so it takes the spelling of the
	 * keys that it overrides.
	 */
	private static @Nullable List<NameSegment> variable(String name, PropertySource<?> source, DnaNode lower) {
		String custom = (source instanceof PropertySourceInfo info) ? info.getPrefix() : null;
		String prefix = ((custom != null) ? custom.replaceAll("[.-]", "_") + "_" : "") + "ORGANIC_DNA_";
		if (!name.regionMatches(true, 0, prefix, 0, prefix.length())) {
			return null;
		}
		List<String> words = List
			.of(StringUtils.tokenizeToStringArray(name.substring(prefix.length()).toLowerCase(Locale.ROOT), "_"));
		return spell(words, lower).segments();
	}

	/**
	 * Finds the reading of the words that follows existing keys furthest. Among equals,
	 * one word for each key wins, as in Boot.
	 */
	private static Reading spell(List<String> words, @Nullable DnaNode guide) {
		Reading best = new Reading(
				words.stream().map((word) -> new NameSegment(word, NameSegment.isIndex(word))).toList(), 0);
		if (guide instanceof DnaNode.Items && !words.isEmpty()) {
			return spell(words.subList(1, words.size()), guide.child("0")).after(best.segments().get(0), 1);
		}
		for (int used = 1; guide instanceof DnaNode.Branch branch
				&& used <= Math.min(words.size(), DnaNode.MAX_DEPTH); used++) {
			String joined = String.join("", words.subList(0, used));
			for (String key : branch.children().keySet()) {
				if (RelaxedNames.uniform(key).equals(joined)) {
					Reading reading = spell(words.subList(used, words.size()), branch.child(key))
						.after(new NameSegment(key, false), used);
					best = (reading.known() > best.known()) ? reading : best;
				}
			}
		}
		return best;
	}

	/** A variable's name as keys, and how many of its words name existing ones. */
	private record Reading(List<NameSegment> segments, int known) {

		Reading after(NameSegment first, int words) {
			return new Reading(Stream.concat(Stream.of(first), segments.stream()).toList(), known + words);
		}

	}

}
