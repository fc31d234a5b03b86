package dev.organic.reaction.internal;

import java.util.function.BiConsumer;
import java.util.function.BiFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Calls a reaction method on one bean. A chemical of the class that came first goes
 * straight to the method.
 */
final class MethodCall implements ReactionCall {

	private final Object bean;

	private final MethodLinker invoker;

	private final ReactionSignature signature;

	// These three are written without a lock. Whatever mix of them a thread sees is
	// valid.

	private @Nullable Class<?> fitting;

	private @Nullable BiConsumer<Object, Object> consumer;

	private @Nullable BiFunction<Object, Object, @Nullable Object> function;

	MethodCall(Object bean, MethodLinker invoker, ReactionSignature signature) {
		this.bean = bean;
		this.invoker = invoker;
		this.signature = signature;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		return (chemical.getClass() == fitting) ? call(chemical) : prepare(chemical);
	}

	private @Nullable Object call(Object argument) throws Throwable {
		if (consumer != null) {
			consumer.accept(bean, argument);
			return null;
		}
		return (function != null) ? function.apply(bean, argument)
				: (Object) invoker.link().handle().invokeExact(bean, argument);
	}

	private @Nullable Object prepare(Object chemical) throws Throwable {
		MethodLinker.Linked linked = invoker.link();
		ChemicalParameter only = signature.only();
		if (only != null) {
			Object argument = only.argument(chemical);
			// Written once, so that threads with chemicals of different classes share no
			// writes.
			if (fitting == null) {
				consumer = linked.consumer();
				function = linked.function();
				fitting = (argument == chemical) ? chemical.getClass() : Void.class;
			}
			return call(argument);
		}
		PendingFeedback feedback = signature.takesFeedback() ? new PendingFeedback() : null;
		@Nullable Object[] arguments = signature.arguments(chemical, feedback);
		Object result = (arguments.length == 1) ? (Object) linked.handle().invokeExact(bean, arguments[0])
				: (Object) linked.handle().invokeExact(bean, arguments);
		return (feedback != null) ? feedback.result() : result;
	}

}
