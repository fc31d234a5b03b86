package dev.organic.reaction.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.PendingFeedback;
import dev.organic.plasma.internal.Receiver;

/**
 * Calls a reaction method. The method handle is made on the first call, which keeps it
 * out of start-up.
 */
final class MethodCall implements Receiver {

	private static final MethodType ONE_ARGUMENT = MethodType.genericMethodType(2);

	private final Object bean;

	private final Method method;

	private final Signature signature;

	private final @Nullable ChemicalParameter only;

	/** A race only makes it twice. */
	private @Nullable MethodHandle handle;

	MethodCall(Object bean, Method method, Signature signature) {
		this.bean = bean;
		this.method = method;
		this.signature = signature;
		this.only = signature.only();

	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		MethodHandle target = (handle != null) ? handle : link();
		if (only != null) {
			return (Object) target.invokeExact(bean, only.argument(chemical));
		}
		PendingFeedback feedback = signature.takesFeedback() ? new PendingFeedback() : null;
		Object result = (Object) target.invokeExact(bean, signature.arguments(chemical, feedback));
		return (feedback != null) ? feedback.result() : result;
	}

	private MethodHandle link() throws IllegalAccessException {
		method.setAccessible(true);
		MethodHandle direct = MethodHandles.lookup().unreflect(method).asFixedArity();
		int count = method.getParameterCount();
		MethodHandle linked = (only != null) ? direct.asType(ONE_ARGUMENT)
				: direct.asType(MethodType.genericMethodType(count + 1)).asSpreader(Object[].class, count);
		handle = linked;
		return linked;
	}

}
