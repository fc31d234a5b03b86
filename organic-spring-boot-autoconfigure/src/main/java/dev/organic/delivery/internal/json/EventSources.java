package dev.organic.delivery.internal.json;

import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.Collection;
import java.util.EventObject;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableTypeProvider;

/**
 * The {@code source} of an application event is usually the bean that published it, with
 * all that the bean holds, so it is left out. It is kept only where the event's
 * constructor declares it as data: with a class that is no bean's.
 *
 * @param beans finds a bean of a class, if there is one
 */
record EventSources(Function<Class<?>, @Nullable Object> beans) {

	static final String SOURCE = "source";

	/** Whether a property of a class says how it is published, and not what happened. */
	boolean leavesOut(Class<?> owner, String property) {
		if (property.equals("resolvableType")) {
			return ResolvableTypeProvider.class.isAssignableFrom(owner);
		}
		return property.equals(SOURCE) && EventObject.class.isAssignableFrom(owner)
				&& Stream.of(owner.getDeclaredConstructors())
					.flatMap((constructor) -> Stream.of(constructor.getParameters()))
					.noneMatch((parameter) -> isSource(parameter) && isData(parameter.getType()));
	}

	private static boolean isSource(Parameter parameter) {
		JsonProperty named = parameter.getAnnotation(JsonProperty.class);
		return SOURCE.equals((named != null && !named.value().isEmpty()) ? named.value() : parameter.getName());
	}

	private boolean isData(Class<?> type) {
		return type != Object.class && (ValueType.of(type) != null || type.isSealed()
				|| Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type)
				|| (!Modifier.isAbstract(type.getModifiers()) && beans.apply(type) == null));
	}

	/** Returns what a constructor gets in place of a source that was left out. */
	@Nullable Object standIn(Class<?> declared) {
		return declared.isInstance(StandIn.LEFT_OUT) ? StandIn.LEFT_OUT : beans.apply(declared);
	}

	private enum StandIn {

		LEFT_OUT

	}

}
