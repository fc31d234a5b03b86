package dev.organic.chemical.internal.pattern;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.pattern.Condition.All;
import dev.organic.chemical.internal.pattern.Condition.Any;
import dev.organic.chemical.internal.pattern.Condition.At;

/** What can be told about a pattern without a chemical. */
public final class PatternScope {

	/** A type that no one names, so only a pattern for all types admits it. */
	public static final String UNNAMED = "\0";

	private PatternScope() {
	}

	/** Whether some chemical of this type might match. */
	public static boolean admits(ConditionCarrier pattern, String type) {
		return mayBe(true, ConditionCarrier.conditionOf(pattern), type);
	}

	/** Whether a condition may have an outcome for some chemical of a type. */
	private static boolean mayBe(boolean outcome, Condition condition, String type) {
		if (condition instanceof Condition.Not not) {
			return mayBe(!outcome, not.condition(), type);
		}
		if (condition instanceof All || condition instanceof Any) {
			Stream<Condition> operands = Condition.operandsOf(condition).stream();
			return ((condition instanceof All) == outcome) ? operands.allMatch((each) -> mayBe(outcome, each, type))
					: operands.anyMatch((each) -> mayBe(outcome, each, type));
		}
		return !(condition instanceof At at && at.path().isType()) || condition.test(type, true) == outcome;
	}

	/**
	 * Returns the types that the pattern names, or none if it also admits types that it
	 * does not name.
	 */
	public static Set<String> types(ConditionCarrier pattern) {
		return types(ConditionCarrier.conditionOf(pattern), false);
	}

	private static Set<String> types(Condition condition, boolean atType) {
		if (condition instanceof All all) {
			return all.parts()
				.stream()
				.map((part) -> types(part, atType))
				.filter((types) -> !types.isEmpty())
				.findFirst()
				.orElse(Set.of());
		}
		if (condition instanceof Any any) {
			List<Set<String>> choices = any.choices().stream().map((choice) -> types(choice, atType)).toList();
			return choices.contains(Set.<String>of()) ? Set.of()
					: choices.stream().flatMap(Set::stream).collect(Collectors.toSet());
		}
		if (condition instanceof At at) {
			return at.path().isType() ? types(at.condition(), true) : Set.of();
		}
		if (atType && condition instanceof Condition.Among among) {
			return among.keys().stream().map(Object::toString).collect(Collectors.toSet());
		}
		return (atType && condition instanceof Condition.Equal equal) ? Set.of(equal.key().toString()) : Set.of();
	}

	/** Returns the text that the pattern's types must begin with, if it gives one. */
	public static @Nullable String prefix(ConditionCarrier pattern) {
		return Condition.partsOf(ConditionCarrier.conditionOf(pattern))
			.stream()
			.flatMap((part) -> (part instanceof At at && at.path().isType()
					&& at.condition() instanceof Condition.Prefix prefix && !prefix.text().isEmpty())
							? Stream.of(prefix.text()) : Stream.empty())
			.findFirst()
			.orElse(null);
	}

	/** Returns the names of the chemical's own fields that the pattern reads. */
	public static Set<String> fields(ConditionCarrier pattern) {
		return fields(ConditionCarrier.conditionOf(pattern)).collect(Collectors.toCollection(TreeSet::new));
	}

	private static Stream<String> fields(Condition condition) {
		if (condition instanceof At at && !at.path().isType()) {
			String step = at.path().steps().get(0).step();
			return Stream.of(step.equals(FieldStep.OWN_TYPE) ? Chemicals.TYPE : step);
		}
		return Condition.operandsOf(condition).stream().flatMap(PatternScope::fields);
	}

	/** Returns the type of a class, and those of the subclasses that it permits. */
	public static Set<String> typesOf(Class<?> type) {
		Set<String> types = new TreeSet<>(Set.of(ClassShape.of(type).type()));
		if (type.isSealed()) {
			Arrays.stream(type.getPermittedSubclasses()).map(PatternScope::typesOf).forEach(types::addAll);
		}
		return types;
	}

	/**
	 * As {@link #admits}, but a class admits only the types that are known to be its own.
	 */
	public static boolean takes(ConditionCarrier pattern, String type) {
		return admits(pattern, type) && Condition.partsOf(ConditionCarrier.conditionOf(pattern))
			.stream()
			.allMatch((part) -> !(part instanceof Condition.InstanceOf instance)
					|| typesOf(instance.type()).contains(type));
	}

}
