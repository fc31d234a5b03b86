package dev.organic.reaction.internal.check;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.reaction.internal.check.Kind.Certainty;

/** The classes of an application's chemicals, and which of them a pattern can meet. */
final class DeclaredChemicals {

	private final Map<String, Set<Class<?>>> byType = new ConcurrentHashMap<>();

	private final ApplicationClasses application;

	DeclaredChemicals(ApplicationClasses application) {
		this.application = application;
	}

	/** Takes note of a reaction's parameter. */
	void declare(ResolvableType parameter) {
		for (ResolvableType each : Kinds.casesOf(parameter)) {
			if (hasFields(each.toClass()) && isConcrete(each.toClass())) {
				byType.computeIfAbsent(ClassShape.of(each.toClass()).type(), (type) -> new CopyOnWriteArraySet<>())
					.add(each.toClass());
			}
		}
	}

	private static boolean hasFields(Class<?> type) {
		return type != Object.class && !type.isPrimitive() && !type.isArray() && !Chemicals.isSchemaless(type)
				&& !PlainValues.isText(type) && !Iterable.class.isAssignableFrom(type);
	}

	private static boolean isConcrete(Class<?> type) {
		return !Modifier.isAbstract(type.getModifiers());
	}

	/**
	 * Returns the forms of a pattern's chemicals.
	 * @param untaken how far to trust a class that is not the pattern's own parameter
	 * @param schemaless whether a type is known to come without its class too
	 */
	List<ChemicalForm> formsOf(PatternUse use, Certainty untaken, Predicate<String> schemaless) {
		ChemicalPattern pattern = use.pattern();
		ResolvableType parameter = use.parameter();
		List<ResolvableType> cases = (parameter != null) ? Kinds.casesOf(parameter) : List.of();
		if (!cases.stream().allMatch((each) -> hasFields(each.toClass()))) {
			cases = List.of();
		}
		List<ChemicalForm> forms = new ArrayList<>();
		Set<String> named = new TreeSet<>(PatternScope.types(pattern));
		for (String type : named) {
			forms.addAll(formsOf(type, cases, untaken, schemaless));
		}
		for (ResolvableType each : named.isEmpty() ? cases : List.<ResolvableType>of()) {
			String type = ClassShape.of(each.toClass()).type();
			if (isConcrete(each.toClass()) && PatternScope.admits(pattern, type)) {
				forms.addAll(formsOf(type, List.of(each), untaken, schemaless));
			}
			if (Kinds.fieldsOf(each).certainty() == Certainty.SUBTYPE) {
				forms.add(new ChemicalForm(null, Kinds.fieldsOf(each)));
				subclassesOf(each.toClass())
					.forEach((subclass) -> forms.add(new ChemicalForm(null, exactly(subclass))));
			}
		}
		if (forms.isEmpty()) {
			return viewsOf(null, cases);
		}
		// A class with no @ChemicalType also takes the chemicals that have no fields.
		if (named.isEmpty() && parameter != null && !ClassShape.of(parameter.toClass()).isNamed()) {
			forms.add(new ChemicalForm(null, Kind.MISSING));
		}
		return forms;
	}

	private List<ChemicalForm> formsOf(String type, List<ResolvableType> cases, Certainty untaken,
			Predicate<String> schemaless) {
		Collection<Class<?>> taken = byType.get(type);
		List<ResolvableType> classes = ((taken != null) ? taken : application.named(type)).stream()
			.map((declared) -> cases.stream()
				.filter((each) -> each.toClass() == declared)
				.findFirst()
				.orElseGet(() -> ResolvableType.forClass(declared)))
			// A fault is told of the first, which should be the parameter's own.
			.sorted((one, other) -> Boolean.compare(cases.contains(other), cases.contains(one)))
			.toList();
		if (classes.isEmpty() || schemaless.test(type)) {
			return viewsOf(type, classes.isEmpty() ? cases : classes);
		}
		return classes.stream()
			.map((each) -> new ChemicalForm(type,
					new Kind.Fields(each, cases.contains(each) ? Certainty.EXACT : untaken)))
			.toList();
	}

	private static List<ChemicalForm> viewsOf(@Nullable String type, List<ResolvableType> classes) {
		return classes.isEmpty() ? List.of(new ChemicalForm(type, Kinds.UNKNOWN))
				: classes.stream()
					.map((each) -> new ChemicalForm(type, new Kind.Fields(each, Certainty.VIEW)))
					.toList();
	}

	private Stream<Class<?>> subclassesOf(Class<?> type) {
		return byType.values().stream().flatMap(Set::stream).filter(type::isAssignableFrom);
	}

	static Kind exactly(Class<?> type) {
		return new Kind.Fields(ResolvableType.forClass(type), Certainty.EXACT);
	}

}
