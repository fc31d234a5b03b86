package dev.organic.reaction.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.delivery.internal.json.ChemicalJson;

/**
 * Whether a chemical has the type arguments that a parameter such as
 * {@code Changed<User>} declares.
 * <p>
 * Where the chemical tells its arguments, by its class or as a
 * {@link ResolvableTypeProvider}, Spring decides as it does for an event listener. Where
 * they are erased, Spring calls no such listener. That would lose the chemical, so its
 * values decide.
 */
final class TypeArguments implements Predicate<Object> {

	private static final int MAX_DEPTH = 4;

	private final Map<Class<?>, Verdict> byClass = new ConcurrentHashMap<>();

	private final ResolvableType declared;

	private final ChemicalJson json;

	private TypeArguments(ResolvableType declared, ChemicalJson json) {
		this.declared = declared;
		this.json = json;
	}

	/** Returns null for a type that any instance of its class has. */
	static @Nullable TypeArguments of(ResolvableType declared, ChemicalJson json) {
		boolean narrows = !Chemicals.isSchemaless(declared.toClass()) && declared.hasGenerics()
				&& declared.getType() instanceof ParameterizedType generic
				&& Stream.of(generic.getActualTypeArguments()).anyMatch((argument) -> !isAny(argument));
		return narrows ? new TypeArguments(declared, json) : null;
	}

	private static boolean isAny(Type argument) {
		return argument instanceof TypeVariable<?> || (argument instanceof WildcardType wildcard
				&& wildcard.getLowerBounds().length == 0 && wildcard.getUpperBounds()[0] == Object.class);
	}

	/** What is no instance of the class at all passes: it is converted, or refused. */
	@Override
	public boolean test(Object chemical) {
		if (chemical instanceof RestoredChemical restored) {
			return json.hasTypeArguments(restored, declared, this, this::mayFit);
		}
		if (!declared.toClass().isInstance(chemical)) {
			return true;
		}
		ResolvableType provided = (chemical instanceof ResolvableTypeProvider provider) ? provider.getResolvableType()
				: null;
		if (provided != null) {
			return declared.isAssignableFrom(provided);
		}
		Verdict verdict = byClass.computeIfAbsent(chemical.getClass(), this::judge);
		return verdict.possible() && holds(verdict.fields(), chemical, 0, false);
	}

	private boolean mayFit(Object chemical) {
		Verdict verdict = byClass.computeIfAbsent(chemical.getClass(), this::judge);
		return verdict.possible() && holds(verdict.fields(), chemical, 0, true)
				&& !holds(verdict.fields(), chemical, 0, false);
	}

	private Verdict judge(Class<?> type) {
		ResolvableType actual = ResolvableType.forClass(type);
		if (declared.isAssignableFrom(actual)) {
			return new Verdict(true, Map.of());
		}
		ResolvableType[] own = actual.as(declared.toClass()).getGenerics();
		boolean erased = actual.hasUnresolvableGenerics() && IntStream.range(0, own.length)
			.allMatch((i) -> own[i].getType() instanceof TypeVariable<?> || own[i].hasUnresolvableGenerics()
					|| declared.getGeneric(i).isAssignableFrom(own[i]));
		return new Verdict(erased, erased ? fieldsOf(type, declared) : Map.of());
	}

	/** Returns the fields whose types depend on the arguments, with those filled in. */
	private static Map<Field, ResolvableType> fieldsOf(Class<?> type, ResolvableType wanted) {
		TypeVariable<?>[] variables = type.getTypeParameters();
		ResolvableType[] inherited = ResolvableType.forClass(type).as(wanted.toClass()).getGenerics();
		ResolvableType[] arguments = new ResolvableType[variables.length];
		for (int i = 0; i < variables.length; i++) {
			arguments[i] = ResolvableType.forClass(Object.class);
			for (int j = 0; j < inherited.length; j++) {
				if (inherited[j].getType().equals(variables[i])) {
					arguments[i] = wanted.getGeneric(j);
				}
			}
		}
		ResolvableType owner = ResolvableType.forClassWithGenerics(type, arguments);
		Map<Field, ResolvableType> fields = new LinkedHashMap<>();
		ReflectionUtils.doWithFields(type, (field) -> fields.put(field, ResolvableType.forField(field, owner)),
				(field) -> !Modifier.isStatic(field.getModifiers()) && !(field.getGenericType() instanceof Class<?>)
						&& field.trySetAccessible());
		return fields;
	}

	private static boolean holds(Map<Field, ResolvableType> fields, Object owner, int depth, boolean anyMap) {
		for (Map.Entry<Field, ResolvableType> field : fields.entrySet()) {
			if (!holds(field.getValue(), ReflectionUtils.getField(field.getKey(), owner), depth, anyMap)) {
				return false;
			}
		}
		return true;
	}

	/**
	 * A container is judged by its first value, so that the cost does not grow with it.
	 */
	private static boolean holds(ResolvableType wanted, @Nullable Object value, int depth, boolean anyMap) {
		if (value == null || depth > MAX_DEPTH) {
			return true;
		}
		if (!wanted.toClass().isInstance(value)) {
			return anyMap && value instanceof Map<?, ?>;
		}
		if (!wanted.hasGenerics()) {
			return true;
		}
		if (value instanceof Class<?> token) {
			return wanted.getGeneric().toClass().isAssignableFrom(token);
		}
		if (value instanceof Optional<?> optional) {
			return holds(wanted.getGeneric(), optional.orElse(null), depth + 1, anyMap);
		}
		if (value instanceof Collection<?> elements) {
			return holds(wanted.as(Iterable.class).getGeneric(), first(elements), depth + 1, anyMap);
		}
		if (value instanceof Map<?, ?> map) {
			return holds(wanted.asMap().getGeneric(0), first(map.keySet()), depth + 1, anyMap)
					&& holds(wanted.asMap().getGeneric(1), first(map.values()), depth + 1, anyMap);
		}
		return holds(fieldsOf(value.getClass(), wanted), value, depth + 1, anyMap);
	}

	private static @Nullable Object first(Collection<?> values) {
		return values.stream().filter(Objects::nonNull).findFirst().orElse(null);
	}

	/** What a class allows, and the fields whose values decide the rest. */
	private record Verdict(boolean possible, Map<Field, ResolvableType> fields) {
	}

}
