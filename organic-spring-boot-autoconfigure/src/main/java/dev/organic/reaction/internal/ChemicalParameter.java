package dev.organic.reaction.internal;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.annotation.JsonDeserialize;

import org.springframework.beans.BeanUtils;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.JsonNames;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.index.Selector;

/**
 * A parameter that takes a chemical: which chemicals fit it, and how one becomes its
 * argument.
 */
final class ChemicalParameter {

	private static final int MAX_DEPTH = 8;

	private final Class<?> type;

	private final Type genericType;

	private final @Nullable TypeArguments arguments;

	private final ChemicalConverter converter;

	ChemicalParameter(ResolvableType type, ChemicalJson json) {
		ResolvableType resolved = resolve(type, 0);
		this.type = type.toClass();
		this.genericType = resolved.getType();
		this.arguments = TypeArguments.of(resolved, json);
		this.converter = json;
	}

	/** Puts what the bean's own type arguments say in place of its type variables. */
	private static ResolvableType resolve(ResolvableType type, int depth) {
		Class<?> plain = type.toClass();
		ResolvableType[] generics = type.getGenerics();
		if (depth > MAX_DEPTH || generics.length == 0 || type.getType() instanceof Class<?>) {
			return ResolvableType.forClass(plain);
		}
		ResolvableType[] resolved = new ResolvableType[generics.length];
		for (int i = 0; i < generics.length; i++) {
			boolean open = generics[i].getType() instanceof WildcardType
					|| (generics[i].getType() instanceof TypeVariable<?> && !isBound(type, i));
			resolved[i] = open ? generics[i] : resolve(generics[i], depth + 1);
		}
		return ResolvableType.forClassWithGenerics(plain, resolved);
	}

	/**
	 * A variable that nothing binds resolves to its upper bound, and admits all below
	 * that.
	 */
	private static boolean isBound(ResolvableType type, int argument) {
		return !ResolvableType.forClassWithGenerics(List.class, type.getGeneric(argument)).hasUnresolvableGenerics();
	}

	Object argument(Object chemical) {
		if (type.isInstance(chemical) && !(chemical instanceof RestoredChemical) && !(chemical instanceof Bindable)) {
			return chemical;
		}
		if (type == Object.class && chemical instanceof RestoredChemical) {
			return RestoredChemical.asSent(chemical);
		}
		if (type == Chemical.class || type == Object.class) {
			return Chemical.from(chemical);
		}
		if (type == Map.class) {
			return Collections.unmodifiableMap(Chemicals.asMap(chemical));
		}
		if (type == String.class) {
			return Chemicals.typeOf(chemical);
		}
		Set<String> wanted = ClassShape.of(type).names();
		if (!Chemicals.isSchemaless(chemical.getClass()) && !wanted.isEmpty()
				&& Collections.disjoint(wanted, ClassShape.of(chemical.getClass()).names())) {
			throw new IllegalArgumentException(
					"Chemical %s is a %s, which shares no field with the reaction's parameter of type %s."
						.formatted(Failures.quoteType(chemical), chemical.getClass().getName(), type.getName()));
		}
		return converter.convert(chemical, genericType);
	}

	/** As {@link #argument}, but a map of the fields stays the chemical that it shows. */
	Object argumentToCompare(Object chemical) {
		return (type == Map.class) ? Chemical.from(chemical) : argument(chemical);
	}

	/** Selects by the parameter's class alone. */
	Selector selector(String id) {
		if (type.isPrimitive()) {
			throw neverFits(id, "any pattern", "no chemical is a primitive", "Take a record, a Chemical or a Map.");
		}
		return narrowed(Selector.convertibleTo(takesAnything() ? Object.class : type));
	}

	private Selector narrowed(Selector selector) {
		Predicate<Object> guard = selector.guard();
		return (arguments == null) ? selector
				: new Selector(selector.patterns(), (guard != null) ? guard.and(arguments) : arguments);
	}

	/**
	 * Selects what matches a pattern and fits the parameter, or refuses a pair that
	 * nothing can satisfy.
	 */
	Selector selector(ChemicalPattern pattern, String id) {
		if (takesAnything()) {
			return Selector.of(pattern);
		}
		if (type == String.class) {
			if (!PatternScope.fields(pattern).isEmpty()) {
				throw neverFits(id, quote(pattern), "a String is a chemical with no fields",
						"Take a record, a Chemical or a Map.");
			}
			return Selector.of(pattern);
		}
		if (isValue(type)) {
			if (type.isEnum() && PatternScope.admits(pattern, ClassShape.of(type).type())) {
				return new Selector(List.of(pattern), type::isInstance);
			}
			throw neverFits(id, quote(pattern), "a parameter gets the whole chemical, not one of its fields",
					"Take a record, a Chemical or a Map. For a route, you may also mark it @RequestParam or @PathVariable.");
		}
		return narrowed(ClassShape.of(type).isNamed() ? forNamedClass(pattern, id) : forPlainClass(pattern));
	}

	private Selector forNamedClass(ChemicalPattern pattern, String id) {
		String name = ClassShape.of(type).type();
		if (Modifier.isFinal(type.getModifiers()) && !PatternScope.admits(pattern, name)) {
			throw neverFits(id, quote(pattern), "its @ChemicalType is '" + name + "'",
					"Correct the type in the pattern, or take another class.");
		}
		if (PatternScope.types(pattern).equals(Set.of(name))) {
			return Selector.of(pattern);
		}
		return new Selector(List.of(pattern),
				(chemical) -> Chemicals.typeOf(chemical).equals(name) || RestoredChemical.isOrWas(type, chemical));
	}

	/**
	 * A pattern that names its types asks for all of them. A wider one takes only what
	 * can sensibly be this class.
	 */
	private Selector forPlainClass(ChemicalPattern pattern) {
		if (!PatternScope.types(pattern).isEmpty()) {
			return Selector.of(pattern);
		}
		boolean converts = !Modifier.isAbstract(type.getModifiers()) && !pattern.toString().equals("*");
		// A pattern of negations holds for all that lacks its fields, such as cell/born.
		JsonNames names = (converts && pattern.matches(Chemical.of(PatternScope.UNNAMED))) ? JsonNames.of(type) : null;
		return new Selector(List.of(pattern), (chemical) -> RestoredChemical.isOrWas(type, chemical)
				|| (converts && isSchemaless(chemical) && (names == null || names.takesFrom(chemical))));
	}

	private boolean isSchemaless(Object chemical) {
		return (chemical instanceof RestoredChemical restored) ? restored.ancestry().isSchemalessFor(type)
				: Chemicals.isSchemaless(chemical.getClass());
	}

	/**
	 * Refuses a key that the parameter's record lacks, where that record is the chemical
	 * and not a part of it.
	 */
	void checkKey(FieldPath key, boolean isPattern, String id) {
		String field = key.steps().get(0).step();
		if (type.isRecord() && (isPattern || ClassShape.of(type).isNamed()) && !field.endsWith("type")
				&& !ClassShape.of(type).names().contains(field)) {
			throw new WiringException(
					"Reaction %s has the key '%s', which %s does not have.".formatted(id, key, type.getSimpleName()),
					RelaxedNames.suggestion(field, ClassShape.of(type).names()) + "Name one of its fields.");
		}
	}

	void checkStorable(String id) {
		boolean mapped = AnnotatedElementUtils.hasAnnotation(type, JsonTypeInfo.class)
				|| AnnotatedElementUtils.hasAnnotation(type, JsonDeserialize.class)
				|| AnnotatedElementUtils.hasAnnotation(type, JsonSubTypes.class);
		if (Modifier.isAbstract(type.getModifiers()) && !type.isSealed() && !takesAnything() && !mapped) {
			throw new WiringException(
					"Reaction %s is DURABLE and takes the abstract type %s, which cannot be made from stored JSON."
						.formatted(id, type.getSimpleName()),
					"Take a record, a sealed type or a Chemical.");
		}
	}

	/** The class that a chemical is converted to, if any. */
	@Nullable Type ownType() {
		return (takesAnything() || type == String.class) ? null : genericType;
	}

	Class<?> type() {
		return type;
	}

	boolean takesAnything() {
		return takesAnything(type);
	}

	private static boolean takesAnything(Class<?> type) {
		return type == Chemical.class || type == Map.class || type == Object.class;
	}

	private static boolean isValue(Class<?> type) {
		return BeanUtils.isSimpleValueType(type) || type.isArray() || Collection.class.isAssignableFrom(type);
	}

	/** Whether a chemical's fields can be made into a class. */
	static boolean isMadeOfFields(Class<?> type) {
		return !takesAnything(type) && !isValue(type);
	}

	private static String quote(ChemicalPattern pattern) {
		return "the pattern \"" + pattern + "\"";
	}

	private WiringException neverFits(String id, String pattern, String reason, String action) {
		return new WiringException("Reaction %s has a parameter of type %s that can never fit %s: %s.".formatted(id,
				type.getSimpleName(), pattern, reason), action);
	}

}
