package dev.organic.delivery.internal.json;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.annotation.JsonDeserialize;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.ChemicalType;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * The classes that stored data may choose among. None is ever loaded by a name from data.
 * <p>
 * A class is <em>declared</em> if a reaction method takes it, or a declared class leads
 * to it by a field, a type argument, {@code permits}, {@code @JsonSubTypes} or
 * {@code @JsonDeserialize(as)}. That is the same after each start, so an emit may rely on
 * it. A class is <em>met</em> once any call has named it; that only helps to tell what a
 * restored chemical is.
 */
final class KnownClasses {

	private static final int MAX_WARNINGS = 1000;

	private static final Log logger = LogFactory.getLog(ChemicalType.class);

	private final Map<Class<?>, ClassMark> marks = new ConcurrentHashMap<>();

	private final Map<Type, Map<String, Class<?>>> reaches = new ConcurrentHashMap<>();

	/** Worked in when first needed, since most applications never store a chemical. */
	private final Queue<Type> pending = new ConcurrentLinkedQueue<>();

	private final Set<Type> declaredTypes = ConcurrentHashMap.newKeySet();

	private final Set<Class<?>> parameters = ConcurrentHashMap.newKeySet();

	private final Map<String, Class<?>> declared = new ConcurrentHashMap<>();

	private final Map<String, Class<?>> met = new ConcurrentHashMap<>();

	private final Map<String, Set<Class<?>>> metByType = new ConcurrentHashMap<>();

	private final Set<Class<?>> named = ConcurrentHashMap.newKeySet();

	private final Set<String> warnings = ConcurrentHashMap.newKeySet();

	ClassMark markOf(Class<?> type) {
		ClassMark known = marks.get(type);
		return (known != null) ? known : marks.computeIfAbsent(type, ClassMark::of);
	}

	/** Finds a class that has been written or met here. It is never one to make. */
	@Nullable Class<?> markedAs(String id) {
		return marks.entrySet()
			.stream()
			.filter((entry) -> entry.getValue().id().equals(id))
			.<Class<?>>map(Map.Entry::getKey)
			.findAny()
			.orElse(null);
	}

	/** Names a class as fully as this application can. */
	String nameOf(ClassMark mark) {
		Class<?> type = markedAs(mark.id());
		return (type != null) ? type.getName() : mark.name();
	}

	void declare(Type parameter) {
		parameters.add(ResolvableType.forType(parameter).toClass());
		if (declaredTypes.add(parameter)) {
			pending.add(parameter);
		}
	}

	/** The classes of the reactions' parameters. */
	Set<Class<?>> parameters() {
		return parameters;
	}

	/** By id. */
	Map<String, Class<?>> declared() {
		// Removed only when done, so that no thread sees half of a type's classes.
		for (Type next = pending.peek(); next != null; next = pending.peek()) {
			declared.putAll(reach(next));
			reach(next).values().forEach(this::meet);
			pending.remove(next);
		}
		return declared;
	}

	/**
	 * Also takes note of the other cases of its sealed types, so as to tell them apart.
	 */
	void meet(Class<?> type) {
		if (!named.contains(type)) {
			Stream.concat(Stream.of(type), ClassMark.supertypes(type).filter(Class::isSealed))
				.flatMap((each) -> reach(each).values().stream())
				.forEach((each) -> {
					metByType.computeIfAbsent(ClassShape.of(each).type(), (name) -> ConcurrentHashMap.newKeySet())
						.add(each);
					met.put(markOf(each).id(), each);
				});
			named.add(type);
		}
	}

	boolean isDeclared(Class<?> type) {
		return declared().containsKey(markOf(type).id());
	}

	@Nullable Class<?> met(String id) {
		Class<?> own = declared().get(id);
		return (own != null) ? own : met.get(id);
	}

	/** Returns the met classes whose instances have a type. */
	List<Class<?>> metAs(String type) {
		declared();
		return metByType.getOrDefault(type, Set.of()).stream().filter(KnownClasses::isConcrete).toList();
	}

	static boolean isConcrete(Class<?> type) {
		return type.isEnum() || !Modifier.isAbstract(type.getModifiers());
	}

	/** Returns the classes that a type leads to, itself included, by id. */
	Map<String, Class<?>> reach(Type type) {
		Map<String, Class<?>> known = reaches.get(type);
		if (known == null) {
			Set<Class<?>> found = new LinkedHashSet<>();
			Set<Type> visited = new HashSet<>();
			for (Queue<Type> next = new ArrayDeque<>(List.of(type)); !next.isEmpty();) {
				Type each = next.remove();
				if (visited.add(each)) {
					next.addAll(leadsTo(each, found));
				}
			}
			known = found.stream()
				.collect(Collectors.toUnmodifiableMap((each) -> markOf(each).id(), (each) -> each,
						(first, second) -> first));
			reaches.put(type, known);
		}
		return known;
	}

	private static List<Type> leadsTo(Type type, Set<Class<?>> found) {
		List<Type> next = new ArrayList<>();
		if (type instanceof ParameterizedType generic) {
			next.add(generic.getRawType());
			next.addAll(List.of(generic.getActualTypeArguments()));
		}
		else if (type instanceof WildcardType wildcard) {
			next.addAll(List.of(wildcard.getUpperBounds()));
		}
		else if (type instanceof TypeVariable<?> variable) {
			next.addAll(List.of(variable.getBounds()));
		}
		else if (type instanceof GenericArrayType array) {
			next.add(array.getGenericComponentType());
		}
		else if (type instanceof Class<?> plain && plain.isArray()) {
			next.add(plain.getComponentType());
		}
		else if (type instanceof Class<?> plain && plain.isEnum()) {
			found.add(plain);
		}
		else if (type instanceof Class<?> plain && !ClassMark.isJdk(plain) && !Chemicals.isSchemaless(plain)) {
			found.add(plain);
			addParts(plain, next);
		}
		return next;
	}

	private static void addParts(Class<?> type, List<Type> next) {
		try {
			next.addAll(type.isSealed() ? List.of(type.getPermittedSubclasses()) : List.of());
			Stream.concat(Stream.of(type), ClassMark.supertypes(type))
				.map((level) -> level.getAnnotation(JsonSubTypes.class))
				.filter(Objects::nonNull)
				.forEach((listed) -> Stream.of(listed.value()).map(JsonSubTypes.Type::value).forEach(next::add));
			JsonDeserialize made = type.getAnnotation(JsonDeserialize.class);
			next.add((made != null) ? made.as() : Void.class);
			for (Class<?> level = type; level != null; level = level.getSuperclass()) {
				if (level.getGenericSuperclass() instanceof ParameterizedType generic) {
					next.addAll(List.of(generic.getActualTypeArguments()));
				}
			}
			// The framework's own fields lead to its machinery, which no data may choose.
			StateField.of(type)
				.stream()
				.filter((field) -> !field.passing() && !field.ignored()
						&& !field.field().getDeclaringClass().getName().startsWith("org.springframework."))
				.forEach((field) -> next.add(field.field().getGenericType()));
		}
		catch (LinkageError | TypeNotPresentException | IllegalStateException ex) {
			logger.debug("Cannot look into " + type.getName(), ex);
		}
	}

	/** Logs each warning once. */
	void warn(String warning) {
		if (warnings.size() >= MAX_WARNINGS) {
			warnings.clear();
		}
		if (warnings.add(warning)) {
			logger.warn(Notation.oneLine(Outline.shorten(warning, 1000)));
		}
	}

}
