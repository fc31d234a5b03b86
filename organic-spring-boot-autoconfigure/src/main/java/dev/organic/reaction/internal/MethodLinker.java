package dev.organic.reaction.internal;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

import org.springframework.core.NativeDetector;

import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Calls one method, on any bean that has it. It links on the first call, which keeps that
 * out of start-up. Beans share it: the JVM compiles code for each handle that is called
 * often, and a thousand of those would crowd the processor's caches.
 */
final class MethodLinker {

	private static final byte @Nullable [] TEMPLATE = NativeDetector.inNativeImage() ? null : readTemplate();

	private final Method method;

	private volatile @Nullable MethodHandle linked;

	private volatile @Nullable Constructor<?> constant;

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
		return calling(method, (bean, arguments) -> proxied.invoke(arguments));
	}

	/** Returns one that leaves each call to an invoker. */
	static MethodLinker calling(Method method, Invoker invoker) {
		try {
			MethodHandle call = MethodHandles.lookup()
				.findVirtual(Invoker.class, "invoke", MethodType.methodType(Object.class, Object.class, Object[].class))
				.bindTo(invoker);
			MethodLinker linker = new MethodLinker(method);
			linker.linked = (KotlinMethods.parameterCount(method) == 1) ? call.asCollector(Object[].class, 1) : call;
			return linker;
		}
		catch (ReflectiveOperationException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/**
	 * Returns a handle that takes the bean, and then the one argument or an array of any
	 * other number.
	 */
	MethodHandle link() throws IllegalAccessException {
		MethodHandle found = linked;
		if (found == null) {
			method.setAccessible(true);
			int count = method.getParameterCount();
			MethodHandle handle = MethodHandles.lookup()
				.unreflect(method)
				.asFixedArity()
				.asType(MethodType.genericMethodType(count + 1));
			found = (count == 1) ? handle : handle.asSpreader(Object[].class, count);
			linked = found;
		}
		return found;
	}

	/**
	 * Makes a {@link ConstantCall}, for a method with one parameter. Where no class can
	 * be defined, as in a native image, the same is done with a plain handle.
	 */
	DirectCall directCall(Object bean, Class<?> fitting, ReactionCall others) throws ReflectiveOperationException {
		MethodHandle handle = link();
		if (TEMPLATE == null) {
			return new DirectCall() {
				@Override
				public @Nullable Object receive(Object chemical) throws Throwable {
					return (chemical.getClass() == fitting) ? (Object) handle.invokeExact(bean, chemical)
							: others.receive(chemical);
				}
			};
		}
		Constructor<?> copy = constant;
		if (copy == null) {
			copy = MethodHandles.lookup()
				.defineHiddenClassWithClassData(TEMPLATE, handle, true)
				.lookupClass()
				.getDeclaredConstructor(Object.class, Class.class, ReactionCall.class);
			constant = copy;
		}
		return (DirectCall) copy.newInstance(bean, fitting, others);
	}

	private static byte @Nullable [] readTemplate() {
		try (InputStream bytes = MethodLinker.class.getResourceAsStream("ConstantCall.class")) {
			return (bytes != null) ? bytes.readAllBytes() : null;
		}
		catch (IOException ex) {
			return null;
		}
	}

	/** Calls the method in a way of its own. */
	interface Invoker {

		@Nullable Object invoke(Object bean, @Nullable Object[] arguments) throws Throwable;

	}

}
