package dev.organic.gene.internal;

import java.time.Clock;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.internal.check.PatternOwner;
import dev.organic.reaction.internal.check.PatternUse;

/**
 * A gene, read and checked.
 *
 * @param values the chemicals to emit or store, or the one answer
 * @param waiting null if it runs in the emit
 */
record GeneDefinition(String name, DnaTree dna, boolean fromDna, List<ChemicalPattern> triggers, Action action,
		List<ValueTemplate> values, @Nullable String to, @Nullable String overrides, @Nullable Instant expiresAt,
		@Nullable GeneWait waiting) {

	private static final int MAX_NAME = 200;

	/** Reads one that was given at run time. */
	static GeneDefinition read(String name, Map<String, ?> definition) {
		return read(name, DnaTree.of("genes." + Notation.oneLine(Outline.shorten(name, 200)), definition), false);
	}

	static GeneDefinition read(String name, DnaTree dna, boolean fromDna) {
		if (name.isBlank() || name.length() > MAX_NAME || !Notation.oneLine(name).equals(name)) {
			throw new WiringException(
					"A gene's name is blank, longer than " + MAX_NAME + " characters, or has a control character.",
					"Give it a plain name.");
		}
		dna.allowOnly("triggers", "emit", "store", "answer", "to", "overrides", "expires-at", "enabled", "after", "at",
				"unless", "debounce", "key", "within", "delivery");
		List<ChemicalPattern> triggers = dna.patterns("triggers", dna.describe("triggers"));
		if (triggers.isEmpty()) {
			throw new WiringException(dna.describe("triggers") + " is missing or empty.",
					"Give the pattern that the gene reacts to.");
		}
		List<Action> actions = Arrays.stream(Action.values())
			.filter((action) -> dna.node(action.key()) != null)
			.toList();
		if (actions.size() != 1) {
			throw new WiringException("Gene " + name + dna.node().where() + " has " + actions.size() + " actions.",
					"Give it exactly one of emit, store and answer.");
		}
		Action action = actions.get(0);
		String to = dna.get("to", String.class);
		if (to != null && action != Action.EMIT) {
			throw new WiringException(dna.describe("to")
					+ " goes only with emit: what is stored is there for all, and an answer goes to the emitter.",
					"Remove it.");
		}
		return new GeneDefinition(name, dna, fromDna, triggers, action, values(dna, action), to,
				dna.get("overrides", String.class), expiry(dna),
				GeneWait.read(name, dna, triggers.size() > 1, action == Action.ANSWER));
	}

	private static List<ValueTemplate> values(DnaTree dna, Action action) {
		Object written = dna.get(action.key());
		String where = dna.describe(action.key());
		if (action == Action.ANSWER) {
			return List.of(ValueTemplate.of(written, where));
		}
		List<?> chemicals = (written instanceof List<?> list) ? list : Collections.singletonList(written);
		if (chemicals.isEmpty() || !chemicals.stream()
			.allMatch((each) -> (each instanceof String || each instanceof Map<?, ?>) && Chemicals.isChemical(each))) {
			throw new WiringException(where + " holds something that is no chemical.",
					"Write a type, a map that has one, or a list of those.");
		}
		if (chemicals.stream().anyMatch((each) -> each instanceof String text && text.stripLeading().startsWith("{"))) {
			throw new WiringException(where + " holds a map in quotes, which would be the chemical's type.",
					"Remove the quotes around the braces.");
		}
		return chemicals.stream().map((each) -> ValueTemplate.of(each, where)).toList();
	}

	private static @Nullable Instant expiry(DnaTree dna) {
		Object written = dna.get("expires-at");
		try {
			return (written != null) ? ZonedDateTime.parse(written.toString().strip()).toInstant() : null;
		}
		catch (DateTimeParseException ex) {
			throw new WiringException(dna.describe("expires-at") + " is no instant.",
					"Write it with its offset, as in 2027-01-31T18:00:00Z.", ex);
		}
	}

	boolean isEnabled() {
		return !Boolean.FALSE.equals(dna.get("enabled", Boolean.class));
	}

	boolean isLive(Clock clock) {
		return expiresAt == null || clock.instant().isBefore(expiresAt);
	}

	/** The types that it emits, as far as no expression decides them. */
	Stream<String> emittedTypes() {
		return (action == Action.EMIT) ? madeTypes() : Stream.empty();
	}

	/** As {@link #emittedTypes}, with those that it stores. */
	Stream<String> madeTypes() {
		return (action != Action.ANSWER) ? values.stream().map(ValueTemplate::fixedType).filter(Objects::nonNull)
				: Stream.empty();
	}

	/** Returns what it says about its chemicals, for a check against their classes. */
	PatternOwner asOwner() {
		return new PatternOwner("Gene " + name + dna.node().where(), uses("triggers", triggers),
				(waiting != null) ? uses("unless", waiting.rule().unless()) : List.of(),
				(waiting != null) ? waiting.key() : null, true, (waiting != null) ? waiting.rule().at() : null);
	}

	private List<PatternUse> uses(String key, List<ChemicalPattern> patterns) {
		return PatternUse.of(dna.describe(key), patterns);
	}

	enum Action {

		EMIT, STORE, ANSWER;

		String key() {
			return name().toLowerCase(Locale.ROOT);
		}

	}

}
