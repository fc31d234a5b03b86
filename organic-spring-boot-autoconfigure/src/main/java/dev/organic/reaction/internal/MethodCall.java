package dev.organic.reaction.internal;

import java.util.function.BiConsumer;
import java.util.function.BiFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.MethodInfo;

/**
 * Calls a reaction method on one bean. A chemical of the class that came first goes
 * straight to the method.
 */
final class MethodCall implements ReactionCall {

	private final Object bean;

	private final MethodLinker invoker;

	private final ReactionSignature signature;

	private final MethodInfo described;

	// These three are written without a lock. Whatever mix of them a thread sees is
	// valid.

	private @Nullable Class<?> fitting;

	private @Nullable BiConsumer<Object, Object> consumer;

	private @Nullable BiFunction<Object, Object, @Nullable Object> function;

	MethodCall(MethodInfo described, MethodLinker invoker, ReactionSignature signature) {
		this.described = described;
		this.bean = described.bean();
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
		if (only != null && !(chemical instanceof FieldCarrier && chemical instanceof Bindable)) {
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
		@Nullable Object[] arguments = signature.arguments(chemical, feedback, described);
		Object result = (arguments.length == 1) ? (Object) linked.handle().invokeExact(bean, arguments[0])
				: (Object) linked.handle().invokeExact(bean, arguments);
		return (feedback != null) ? feedback.result() : result;
	}

}
