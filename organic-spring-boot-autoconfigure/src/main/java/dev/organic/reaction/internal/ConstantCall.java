package dev.organic.reaction.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Passes the chemicals of one class straight to a method of one bean.
 * <p>
 * This is a template. The JVM inlines a method handle only if it is a constant, so the
 * {@link MethodLinker} defines a hidden copy of this class for each method. Unlike a
 * lambda, that works for a bean of any class loader.
 */
final class ConstantCall extends DirectCall {

	private static final MethodHandle METHOD = classData();

	private final Object bean;

	private final Class<?> fitting;

	private final ReactionCall others;

	ConstantCall(Object bean, Class<?> fitting, ReactionCall others) {
		this.bean = bean;
		this.fitting = fitting;
		this.others = others;
	}

	private static MethodHandle classData() {
		try {
			return MethodHandles.classData(MethodHandles.lookup(), "_", MethodHandle.class);
		}
		catch (IllegalAccessException ex) {
			throw new IllegalStateException(ex);
		}
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		return (chemical.getClass() == fitting) ? (Object) METHOD.invokeExact(bean, chemical)
				: others.receive(chemical);
	}

}
