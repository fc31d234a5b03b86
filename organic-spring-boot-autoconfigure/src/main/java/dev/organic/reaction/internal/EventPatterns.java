package dev.organic.reaction.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.util.ConcurrentReferenceHashMap;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.reaction.internal.check.ClassNames;

/**
 * One list under {@code organic.spring-events}. Where a pattern names a type, that may
 * also be the simple or the full name of the chemical's class or of a supertype. A prefix
 * may be the start of the full name of its class.
 */
final class EventPatterns {

	private final List<Entry> entries;

	private final ClassNames classes;

	EventPatterns(List<ChemicalPattern> patterns, PatternMatching matching, ClassNames classes) {
		this.classes = classes;
		this.entries = patterns.stream()
			.map((pattern) -> new Entry(pattern, new ConcurrentReferenceHashMap<>(),
					matching.testFor(Selector.of(pattern)), PatternScope.types(pattern), PatternScope.prefix(pattern),
					PatternScope.fields(pattern)))
			.toList();
	}

	/**
	 * Whether only its patterns as they stand can match, so that an index finds them all.
	 */
	boolean namesNoClass() {
		return entries.stream()
			.allMatch(
					(entry) -> entry.prefix() == null && entry.types().stream().noneMatch(ClassNames::looksLikeAClass));
	}

	/** Under {@code out} it sees every emit, so it is plain loops. */
	boolean matches(Object chemical) {
		for (Entry entry : entries) {
			if (matches(entry, chemical)) {
				return true;
			}
		}
		return false;
	}

	/** As {@link #matches}, but only by the patterns that name their types. */
	boolean names(Object chemical) {
		return entries.stream().anyMatch((entry) -> !entry.types().isEmpty() && matches(entry, chemical));
	}

	private boolean matches(Entry entry, Object chemical) {
		if (entry.test().test(chemical)) {
			return true;
		}
		for (String name : otherNames(entry, chemical)) {
			if (entry.test().test(Chemical.of(name, fields(chemical, entry.fields())))) {
				return true;
			}
		}
		return false;
	}

	private List<String> otherNames(Entry entry, Object chemical) {
		if (chemical instanceof RestoredChemical restored) {
			return entry.types()
				.stream()
				.filter(ClassNames::looksLikeAClass)
				.filter((name) -> classes.resolve(name).stream().anyMatch(restored.ancestry()::isA))
				.toList();
		}
		List<String> names = entry.namesByClass().get(chemical.getClass());
		if (names == null) {
			names = otherNamesOf(chemical.getClass(), entry)
				.filter((name) -> PatternScope.admits(entry.pattern(), name))
				.toList();
			entry.namesByClass().put(chemical.getClass(), names);
		}
		return names;
	}

	private static Stream<String> otherNamesOf(Class<?> type, Entry entry) {
		if (Chemicals.isSchemaless(type)) {
			return Stream.empty();
		}
		return (entry.prefix() != null) ? Stream.of(ClassShape.of(type).writtenClass().getName().replace('$', '.'))
				: ClassNames.supertypesOf(type).stream().flatMap(ClassNames::namesOf).filter(entry.types()::contains);
	}

	/** It calls no getter that the pattern does not need. */
	private static Map<String, @Nullable Object> fields(Object chemical, Set<String> names) {
		Map<String, @Nullable Object> fields = new HashMap<>();
		for (String name : names) {
			Object value = new FieldStep(name.equals(Chemicals.TYPE) ? FieldStep.OWN_TYPE : name).read(chemical, true);
			if (value != PlainValues.MISSING) {
				fields.put(name, value);
			}
		}
		return fields;
	}

	/**
	 * Lists the entries that can match nothing.
	 * @param wanted the types that reactions name, which may come without a class
	 * @param anyWord whether a type that is not written as a class may be anything
	 */
	List<WiringException> faults(String property, Predicate<String> reactedTo, Set<String> wanted, boolean anyWord) {
		List<WiringException> faults = new ArrayList<>();
		for (Entry entry : entries) {
			for (String type : new TreeSet<>(entry.types())) {
				boolean plausible = wanted.contains(type)
						|| (!ClassNames.looksLikeAClass(type) && (anyWord || reactedTo.test(type)));
				if (!plausible && classes.resolve(type).isEmpty()) {
					faults.add(fault(property, type, RelaxedNames.suggestion(type,
							Stream.concat(wanted.stream(), classes.candidates()).distinct().toList())));
				}
			}
			String prefix = entry.prefix();
			if (prefix != null && !anyWord && wanted.stream().noneMatch((type) -> type.startsWith(prefix))
					&& !reactedTo.test(prefix + PatternScope.UNNAMED) && !classes.anyBeginsWith(prefix)) {
				faults.add(fault(property, prefix + "*", ""));
			}
		}
		return faults;
	}

	private static WiringException fault(String property, String name, String suggestion) {
		return new WiringException(
				"The property %s names %s, which can match nothing: no class and no reaction has that name."
					.formatted(property, Notation.oneLine(Outline.shorten(name, 200))),
				suggestion
						+ "Give a class's @ChemicalType, or the simple or the full name of a class or an interface.");
	}

	private record Entry(ChemicalPattern pattern, Map<Class<?>, List<String>> namesByClass, Predicate<Object> test,
			Set<String> types, @Nullable String prefix, Set<String> fields) {
	}

}
