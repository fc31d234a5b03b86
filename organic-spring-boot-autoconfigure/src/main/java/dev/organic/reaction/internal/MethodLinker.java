package dev.organic.reaction.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.LambdaFactory;

/**
 * Calls one method, on any bean that has it. It links on the first call, which keeps that
 * out of start-up. Beans share it: the JVM compiles code for each handle that is called
 * often, and a thousand of those would crowd the processor's caches.
 */
final class MethodLinker {

	private static final MethodType ERASED = MethodType.genericMethodType(2);

	private final Method method;

	private volatile @Nullable Linked linked;

	MethodLinker(Method method) {
		this.method = method;
	}

	Method method() {
		return method;
	}

	/**
	 * Returns one that makes each call through a proxy's advice, whatever bean it is
	 * given.
	 */
	MethodLinker through(ProxiedMethod proxied) {
		try {
			MethodHandle call = MethodHandles.lookup()
				.findVirtual(ProxiedMethod.class, "invoke", MethodType.methodType(Object.class, Object[].class))
				.bindTo(proxied);
			MethodLinker linker = new MethodLinker(method);
			linker.linked = new Linked(null, null, MethodHandles.dropArguments(
					(method.getParameterCount() == 1) ? call.asCollector(Object[].class, 1) : call, 0, Object.class));
			return linker;
		}
		catch (ReflectiveOperationException ex) {
			throw new IllegalStateException(ex);
		}
	}

	@SuppressWarnings("unchecked")
	Linked link() throws IllegalAccessException {
		Linked found = linked;
		if (found == null) {
			method.setAccessible(true);
			int count = method.getParameterCount();
			boolean answers = method.getReturnType() != void.class;
			Object consumer = (count == 1 && !answers)
					? LambdaFactory.implement(BiConsumer.class, "accept", ERASED.changeReturnType(void.class), method)
					: null;
			Object function = (count == 1 && answers)
					? LambdaFactory.implement(BiFunction.class, "apply", ERASED, method) : null;
			MethodHandle handle = MethodHandles.lookup()
				.unreflect(method)
				.asFixedArity()
				.asType(MethodType.genericMethodType(count + 1));
			found = new Linked((BiConsumer<Object, Object>) consumer,
					(BiFunction<Object, Object, @Nullable Object>) function,
					(count == 1) ? handle : handle.asSpreader(Object[].class, count));
			linked = found;
		}
		return found;
	}

	/**
	 * The ways to call it. Each takes the bean, and then the one argument or an array of
	 * any other number.
	 *
	 * @param consumer for a void method with one parameter, where {@link LambdaFactory}
	 * can make it
	 * @param function the same for a method that answers
	 */
	record Linked(@Nullable BiConsumer<Object, Object> consumer,
			@Nullable BiFunction<Object, Object, @Nullable Object> function, MethodHandle handle) {
	}

}
