package dev.organic.delivery.internal.json;

import java.lang.reflect.Method;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.SpringProxy;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Sees through Hibernate's lazy proxies and Spring's AOP proxies. */
final class Proxies {

	private static final String HIBERNATE = "org.hibernate.proxy.HibernateProxy";

	private Proxies() {
	}

	static boolean isProxy(Class<?> type) {
		return SpringProxy.class.isAssignableFrom(type) || hibernateInterface(type) != null;
	}

	private static @Nullable Class<?> hibernateInterface(Class<?> type) {
		return !type.getName().contains("$HibernateProxy") ? null
				: Stream.of(type.getInterfaces())
					.filter((each) -> each.getName().equals(HIBERNATE))
					.findAny()
					.orElse(null);
	}

	/** Returns the object behind a proxy, which loads a lazy entity; or the argument. */
	static Object target(Object value) {
		if (value instanceof SpringProxy) {
			Object target = AopProxyUtils.getSingletonTarget(value);
			return (target != null) ? target(target) : value;
		}
		Class<?> hibernate = hibernateInterface(value.getClass());
		if (hibernate == null) {
			return value;
		}
		Method initializer = ClassUtils.getMethod(hibernate, "getHibernateLazyInitializer");
		return Objects.requireNonNull(
				ReflectionUtils.invokeMethod(ClassUtils.getMethod(initializer.getReturnType(), "getImplementation"),
						ReflectionUtils.invokeMethod(initializer, value)));
	}

}
