package dev.organic.chemical.internal.field;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalType;

/** The type and the readable properties of a class, worked out once. */
public final class ClassShape {

	private static final ClassValue<ClassShape> SHAPES = new ClassValue<>() {
		@Override
		protected ClassShape computeValue(Class<?> type) {
			return new ClassShape(type);
		}
	};

	/**
	 * Shapes of the JDK's and the container's classes. A {@link ClassValue} would attach
	 * our objects to a class that outlives us, and so pin this class loader.
	 */
	private static final Map<Class<?>, ClassShape> LONG_LIVED = new ConcurrentHashMap<>();

	private final Class<?> owner;

	private final Class<?> writtenClass;

	private final String type;

	private final boolean named;

	private volatile @Nullable Map<String, PropertyGetter> getters;

	private volatile @Nullable Map<String, String> kotlinNames;

	private ClassShape(Class<?> owner) {
		Class<?> written = owner;
		while ((written.isAnonymousClass() || isGenerated(written)) && written.getSuperclass() != null) {
			written = written.getSuperclass();
		}
		ChemicalType annotation = written.getAnnotation(ChemicalType.class);
		if (annotation != null && annotation.value().isBlank()) {
			throw new IllegalArgumentException("@ChemicalType on " + written.getName() + " is blank. Give it a name.");
		}
		this.owner = isGenerated(owner) ? written : owner;
		this.writtenClass = written;
		this.named = annotation != null;
		this.type = (annotation != null) ? annotation.value() : written.getSimpleName();
	}

	public static ClassShape of(Class<?> type) {
		return outlivesUs(type.getClassLoader()) ? LONG_LIVED.computeIfAbsent(type, ClassShape::new) : SHAPES.get(type);
	}

	private static boolean outlivesUs(@Nullable ClassLoader loader) {
		for (ClassLoader ours = ClassShape.class.getClassLoader(); ours != null; ours = ours.getParent()) {
			if (ours.getParent() == loader) {
				return true;
			}
		}
		return false;
	}

	private static boolean isGenerated(Class<?> type) {
		return type.getName().contains("$$") || type.getName().contains("$HibernateProxy");
	}

	public String type() {
		return type;
	}

	/** The class behind a proxy or an anonymous subclass, which gives it its type. */
	public Class<?> writtenClass() {
		return writtenClass;
	}

	/** Whether the type comes from {@link ChemicalType}. */
	public boolean isNamed() {
		return named;
	}

	public Set<String> names() {
		return getters().keySet();
	}

	Map<String, PropertyGetter> getters() {
		Map<String, PropertyGetter> found = getters;
		if (found == null) {
			found = findGetters();
			getters = found;
		}
		return found;
	}

	/** Returns the getter of one of its {@link #names} or {@link #kotlinNames}. */
	@Nullable PropertyGetter getter(String name) {
		PropertyGetter getter = getters().get(name);
		return (getter != null) ? getter : getters().get(kotlinNames().getOrDefault(name, name));
	}

	/**
	 * Maps the names that Kotlin's source gives to properties to those of their getters,
	 * where the two differ: {@code isGift} is {@code gift}, and the getter of a value
	 * class has a hash after its name.
	 */
	public Map<String, String> kotlinNames() {
		Map<String, String> found = kotlinNames;
		if (found == null) {
			found = new TreeMap<>();
			if (Arrays.stream(owner.getAnnotations())
				.anyMatch((each) -> each.annotationType().getName().equals("kotlin.Metadata"))) {
				for (String name : names()) {
					String member = memberOf(name).getName();
					found.put((member.startsWith("is") ? member : name).replaceFirst("-.*", ""), name);
				}
				found.keySet().removeAll(names());
			}
			kotlinNames = found;
		}
		return found;
	}

	private Map<String, PropertyGetter> findGetters() {
		if (owner.isRecord()) {
			Map<String, PropertyGetter> found = new LinkedHashMap<>();
			for (RecordComponent component : owner.getRecordComponents()) {
				add(found, component.getName(), component.getAccessor());
			}
			return found;
		}
		// Reflection has no stable order, so a bean's properties are sorted.
		Map<String, PropertyGetter> found = new TreeMap<>();
		if (owner == String.class) {
			return found;
		}
		List<Method> methods = new ArrayList<>(List.of(owner.getMethods()));
		for (Class<?> level = owner; level != null
				&& !Modifier.isPublic(level.getModifiers()); level = level.getSuperclass()) {
			methods.addAll(List.of(level.getDeclaredMethods()));
		}
		for (Method method : methods) {
			String name = propertyOf(method);
			if (name != null) {
				add(found, name, method);
			}
		}
		for (Field field : owner.getFields()) {
			if (!Modifier.isStatic(field.getModifiers())) {
				add(found, field.getName(), field);
			}
		}
		return new LinkedHashMap<>(found);
	}

	private void add(Map<String, PropertyGetter> found, String name, AccessibleObject member) {
		if (found.containsKey(name)) {
			return;
		}
		if (member.trySetAccessible()) {
			found.put(name, new PropertyGetter(name, member));
		}
		else if (owner.isRecord()) {
			throw new IllegalArgumentException(
					"The fields of %s cannot be read. Open its package to Organic in module-info.java."
						.formatted(owner.getName()));
		}
	}

	/** Returns the method or the field behind one of its {@link #names}. */
	public Member memberOf(String name) {
		return Objects.requireNonNull(getters().get(name)).member();
	}

	/** Reads one of its {@link #names} from an instance. */
	public @Nullable Object read(String name, Object instance) {
		return Objects.requireNonNull(getters().get(name)).read(instance);
	}

	/** Returns the name that a method has as a bean's getter, if it is one. */
	public static @Nullable String propertyOf(Method method) {
		int modifiers = method.getModifiers();
		Class<?> result = method.getReturnType();
		if (Modifier.isStatic(modifiers) || Modifier.isPrivate(modifiers) || method.getParameterCount() != 0
				|| result == void.class || method.getDeclaringClass() == Object.class) {
			return null;
		}
		String name = method.getName();
		int start = name.startsWith("get") ? 3
				: (name.startsWith("is") && (result == boolean.class || result == Boolean.class)) ? 2 : 0;
		if (start == 0 || name.length() == start || Character.isLowerCase(name.charAt(start))) {
			return null;
		}
		// As in JavaBeans, getURL() is the property URL.
		boolean acronym = name.length() > start + 1 && Character.isUpperCase(name.charAt(start + 1));
		return acronym ? name.substring(start) : Character.toLowerCase(name.charAt(start)) + name.substring(start + 1);
	}

}
