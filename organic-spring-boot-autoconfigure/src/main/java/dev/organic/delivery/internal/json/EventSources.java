package dev.organic.delivery.internal.json;

import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.Collection;
import java.util.EventObject;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.SpringProxy;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableTypeProvider;

/**
 * The {@code source} of an application event is usually the bean that published it, with
 * all that the bean holds, so it is left out. It is kept only where the event's
 * constructor declares it as data: with a class that is no bean's.
 */
final class EventSources {

	static final String SOURCE = "source";

	private final Map<Class<?>, Optional<Object>> beansByClass = new ConcurrentHashMap<>();

	private final ConfigurableListableBeanFactory beans;

	EventSources(ConfigurableListableBeanFactory beans) {
		this.beans = beans;
	}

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
				|| (!Modifier.isAbstract(type.getModifiers()) && beanOf(type) == null));
	}

	/** Returns what a constructor gets in place of a source that was left out. */
	@Nullable Object standIn(Class<?> declared) {
		return declared.isInstance(StandIn.LEFT_OUT) ? StandIn.LEFT_OUT : beanOf(declared);
	}

	/** Also finds one that a JDK proxy hides. */
	private @Nullable Object beanOf(Class<?> type) {
		Optional<Object> known = beansByClass.get(type);
		if (known == null) {
			known = beans.getBeanProvider(type)
				.stream()
				.<Object>map(Function.identity())
				.findFirst()
				.or(() -> Stream.of(beans.getSingletonNames())
					.map(beans::getSingleton)
					.filter(SpringProxy.class::isInstance)
					.map(Proxies::target)
					.filter(type::isInstance)
					.findFirst());
			beansByClass.put(type, known);
		}
		return known.orElse(null);
	}

	private enum StandIn {

		LEFT_OUT

	}

}
