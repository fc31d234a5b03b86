package dev.organic.delivery.internal.json;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonBackReference;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Nullness;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.field.ClassShape;

/**
 * A field that holds part of an object's state.
 *
 * @param name as a pattern knows it
 * @param accessor its getter, in either style, if it has one
 * @param passing whether it is marked as not lasting, by {@code transient} or by a
 * {@code @Transient}
 * @param ignored whether it is marked {@code @JsonIgnore}
 */
record StateField(String name, Field field, @Nullable Method accessor, boolean passing, boolean ignored) {

	private static final Map<Class<?>, List<StateField>> FIELDS = new ConcurrentReferenceHashMap<>();

	/** Lists those of a class and its superclasses, but for the JDK's. */
	static List<StateField> of(Class<?> type) {
		List<StateField> known = FIELDS.get(type);
		if (known == null) {
			List<StateField> found = new ArrayList<>();
			ReflectionUtils.doWithFields(type, (field) -> found.add(of(type, field)),
					(field) -> !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic()
							&& !ClassMark.isJdk(field.getDeclaringClass()) && field.trySetAccessible());
			known = List.copyOf(found);
			FIELDS.put(type, known);
		}
		return known;
	}

	private static StateField of(Class<?> type, Field field) {
		// Kotlin keeps a delegated property in a field with this suffix.
		String name = field.getName().replaceFirst("(?<=.)\\$delegate$", "");
		Method accessor = Stream.of(name, "get" + StringUtils.capitalize(name), "is" + StringUtils.capitalize(name))
			.map((each) -> ReflectionUtils.findMethod(type, each))
			.filter((method) -> method != null && method.getReturnType() != void.class
					&& !Modifier.isStatic(method.getModifiers()) && !Modifier.isPrivate(method.getModifiers())
					&& method.getDeclaringClass() != Object.class && method.trySetAccessible())
			.findFirst()
			.orElse(null);
		Set<String> marks = Stream.concat(Stream.of(field), Stream.<AnnotatedElement>ofNullable(accessor))
			.flatMap((member) -> Stream.of(member.getAnnotations()))
			.map((annotation) -> annotation.annotationType().getSimpleName())
			.collect(Collectors.toSet());
		return new StateField(name, field, accessor,
				Modifier.isTransient(field.getModifiers()) || marks.contains("Transient"),
				marks.contains("JsonIgnore"));
	}

	/** Whether a class looks like an entity. */
	static boolean hasId(Class<?> type) {
		return of(type).stream()
			.anyMatch((each) -> each.name.equals("id") || Stream.of(each.field.getAnnotations())
				.anyMatch((annotation) -> annotation.annotationType().getSimpleName().matches("(Embedded)?Id")));
	}

	static @Nullable StateField named(Class<?> type, String name) {
		return of(type).stream().filter((field) -> field.name.equals(name)).findFirst().orElse(null);
	}

	/** Returns the name of the field that {@code @JsonProperty} gives another. */
	static @Nullable String annotatedAs(Class<?> type, String jsonName) {
		return of(type).stream()
			.filter((field) -> jsonName.equals(field.jsonName()))
			.map(StateField::name)
			.findFirst()
			.orElse(null);
	}

	@Nullable String jsonName() {
		JsonProperty named = field.getAnnotation(JsonProperty.class);
		named = (named == null && accessor != null) ? accessor.getAnnotation(JsonProperty.class) : named;
		return (named != null) ? named.value() : null;
	}

	/** Differs from its name in such as {@code boolean isActive}. */
	@Nullable String getterName() {
		return (accessor != null) ? ClassShape.propertyOf(accessor) : null;
	}

	/** One that no constructor or setter takes may be worked out from the others. */
	boolean isGivenTo(Class<?> owner) {
		return Stream.of(owner.getDeclaredConstructors())
			.flatMap((each) -> Stream.of(each.getParameters()))
			.anyMatch((parameter) -> parameter.getName().equals(name))
				|| ClassUtils.hasAtLeastOneMethodWithName(owner, "set" + StringUtils.capitalize(name));
	}

	/**
	 * Whether the JSON must have it. One that is ignored need not, in a class whose own
	 * {@code equals} may do without it.
	 */
	boolean isDueIn(Class<?> owner) {
		return !passing && !refersBack() && !(ignored && !owner.isRecord() && StateComparison.hasEquals(owner));
	}

	/** Whether Jackson fills it with the object that holds its owner. */
	private boolean refersBack() {
		return field.isAnnotationPresent(JsonBackReference.class)
				|| (accessor != null && accessor.isAnnotationPresent(JsonBackReference.class));
	}

	/** Whether code outside its class can read it. */
	boolean isVisible() {
		return accessor != null || Modifier.isPublic(field.getModifiers());
	}

	/** Whether its declaration says that it may be absent. */
	boolean isOptional() {
		return passing || ignored || field.getType().getName().startsWith("java.util.Optional")
				|| Nullness.forField(field) == Nullness.NULLABLE
				|| (accessor != null && Nullness.forMethodReturnType(accessor) == Nullness.NULLABLE);
	}

	@Nullable Object read(Object owner) {
		return ReflectionUtils.getField(field, owner);
	}

	/** Whether it holds what a field holds before anything is assigned to it. */
	boolean isUnsetIn(Object owner) {
		Object value = read(owner);
		return value == null
				|| (field.getType().isPrimitive() && value.equals(Array.get(Array.newInstance(field.getType(), 1), 0)));
	}

}
