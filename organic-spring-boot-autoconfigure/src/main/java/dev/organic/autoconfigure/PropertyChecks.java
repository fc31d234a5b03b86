package dev.organic.autoconfigure;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.pattern.MalformedPatternException;
import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.internal.check.PatternChecks;
import dev.organic.reaction.internal.check.PatternOwner;

/** Checks the values of properties, and names the property when one is wrong. */
final class PropertyChecks {

	private PropertyChecks() {
	}

	static void positive(String property, int value) {
		require(value > 0, property, value);
	}

	static void positive(String property, Duration value) {
		require(!value.isNegative() && !value.isZero(), property, value);
	}

	private static void require(boolean positive, String property, Object value) {
		if (!positive) {
			throw new WiringException("The property " + property + " is " + value + ".", "Set it to more than zero.");
		}
	}

	/**
	 * Parses a list of patterns. Boot splits one line of text at every comma, so pieces
	 * are joined until their braces close.
	 */
	static List<ChemicalPattern> patterns(String property, List<String> pieces) {
		List<ChemicalPattern> patterns = new ArrayList<>();
		StringJoiner text = new StringJoiner(", ");
		for (int i = 0; i < pieces.size(); i++) {
			String joined = text.add(pieces.get(i)).toString();
			try {
				patterns.add(ChemicalPattern.of(joined));
				text = new StringJoiner(", ");
			}
			catch (MalformedPatternException ex) {
				if (i == pieces.size() - 1
						|| StringUtils.countOccurrencesOf(joined, "{") <= StringUtils.countOccurrencesOf(joined, "}")) {
					throw new WiringException("The property " + property + " has the pattern " + ex.detail(),
							"Correct the pattern.", ex);
				}
			}
		}
		return patterns;
	}

	/**
	 * Refuses a pattern in YAML that lacks its quotes: Boot would bind that map to an
	 * empty list, and say nothing. The others are checked against their classes.
	 */
	static List<ChemicalPattern> patterns(String property, List<String> pieces, Environment environment,
			PatternChecks checks) {
		if (pieces.isEmpty() && hasKeysBelow(property, environment)) {
			throw new WiringException("The property " + property + " holds a map where text belongs.",
					"Quote the pattern, as in \"{type: order, region: eu}\".");
		}
		List<ChemicalPattern> patterns = patterns(property, pieces);
		checks.check(List.of(PatternOwner.of("The property " + property + where(property, environment), patterns)));
		return patterns;
	}

	private static String where(String property, Environment environment) {
		return StreamSupport.stream(ConfigurationPropertySources.get(environment).spliterator(), false)
			.flatMap((source) -> Stream.of(property, property + "[0]")
				.map((name) -> source.getConfigurationProperty(ConfigurationPropertyName.of(name))))
			.filter(Objects::nonNull)
			.map((found) -> DnaNode.where(found.getOrigin()))
			.findFirst()
			.orElse("");
	}

	static boolean hasKeysBelow(String property, Environment environment) {
		ConfigurationPropertyName name = ConfigurationPropertyName.of(property);
		return StreamSupport.stream(ConfigurationPropertySources.get(environment).spliterator(), false)
			.anyMatch((source) -> source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT);
	}

	static WiringException needsDatabase(String property) {
		return new WiringException(
				property + " is set, and the application has no DataSource, or several and none is primary.",
				"Add spring-boot-starter-jdbc and a PostgreSQL, MySQL, MariaDB or H2 database, or remove the property.");
	}

}
