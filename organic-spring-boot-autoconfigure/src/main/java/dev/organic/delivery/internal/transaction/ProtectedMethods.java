package dev.organic.delivery.internal.transaction;

import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

import org.springframework.util.ReflectionUtils;

/**
 * Calls a method that Spring offers only to subclasses. Each is named in
 * {@code DeliveryHints} too.
 */
public final class ProtectedMethods {

	private ProtectedMethods() {
	}

	/** Takes an object, or a class for a static method. */
	public static @Nullable Object invoke(Object target, String name, @Nullable Object... arguments) {
		Class<?> type = (target instanceof Class<?> owner) ? owner : target.getClass();
		Method method = find(type, name, arguments.length);

		ReflectionUtils.makeAccessible(method);
		return ReflectionUtils.invokeMethod(method, target, arguments);
	}

	static Method find(Class<?> type, String name, int parameters) {
		for (Class<?> each = type; each != null; each = each.getSuperclass()) {
			for (Method method : ReflectionUtils.getDeclaredMethods(each)) {
				if (method.getName().equals(name) && method.getParameterCount() == parameters) {
					return method;
				}
			}
		}
		throw new IllegalStateException(type.getName() + " has no method " + name + " in this version of Spring.");
	}

}
