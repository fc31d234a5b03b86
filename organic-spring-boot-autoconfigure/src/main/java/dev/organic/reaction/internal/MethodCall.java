package dev.organic.reaction.internal;

import java.lang.invoke.MethodHandle;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.PendingFeedback;
import dev.organic.plasma.internal.Receiver;

/** Calls a reaction method on one bean. */
final class MethodCall implements Receiver {

	private final Object bean;

	private final ReactionMethod.Handle source;

	private final Signature signature;

	/**
	 * The class of the method's only parameter, if it has just that. Its instances need
	 * no other step.
	 */
	private final @Nullable Class<?> direct;

	/** A race only asks for it twice. */
	private @Nullable MethodHandle handle;

	MethodCall(Object bean, ReactionMethod.Handle source, Signature signature) {
		this.bean = bean;
		this.source = source;
		this.signature = signature;
		ChemicalParameter only = signature.only();
		this.direct = (only != null && only.type() != Object.class) ? only.type() : null;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		MethodHandle target = handle;
		if (target != null && direct != null && direct.isInstance(chemical)) {
			return (Object) target.invokeExact(bean, chemical);
		}
		return receiveAny(chemical);
	}

	private @Nullable Object receiveAny(Object chemical) throws Throwable {
		ChemicalParameter only = signature.only();
		MethodHandle target = handle;
		if (target == null) {
			target = source.get(only == null);
			handle = target;
		}
		if (only != null) {
			return (Object) target.invokeExact(bean, only.argument(chemical));
		}
		PendingFeedback feedback = signature.takesFeedback() ? new PendingFeedback() : null;
		Object result = (Object) target.invokeExact(bean, signature.arguments(chemical, feedback));
		return (feedback != null) ? feedback.result() : result;
	}

}
