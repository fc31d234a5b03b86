package dev.organic.reaction.internal;

import java.lang.invoke.MethodHandle;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.LinkingCall;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.monitor.MethodInfo;

/**
 * Calls a reaction method on one bean. The first class of chemical that it takes as it is
 * goes by a {@link DirectCall} from then on.
 */
final class MethodCall extends LinkingCall {

	private final Object bean;

	private final MethodLinker linker;

	private final ReactionSignature signature;

	private final MethodInfo described;

	MethodCall(MethodInfo described, MethodLinker linker, ReactionSignature signature) {
		this.described = described;
		this.bean = described.bean();
		this.linker = linker;
		this.signature = signature;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		DirectCall quick = direct();
		return (quick != null) ? quick.receive(chemical) : prepare(chemical);
	}

	private @Nullable Object prepare(Object chemical) throws Throwable {
		MethodHandle handle = linker.link();
		ChemicalParameter only = signature.only();
		if (only != null && !(chemical instanceof FieldCarrier && chemical instanceof Bindable)) {
			Object argument = only.argument(chemical);
			if (argument == chemical && direct() == null) {
				link(linker.directCall(bean, chemical.getClass(), this::prepare));
			}
			return (Object) handle.invokeExact(bean, argument);
		}
		PendingFeedback feedback = signature.takesFeedback() ? new PendingFeedback() : null;
		@Nullable Object[] arguments = signature.arguments(chemical, feedback, described);
		Object result = (arguments.length == 1) ? (Object) handle.invokeExact(bean, arguments[0])
				: (Object) handle.invokeExact(bean, arguments);
		return (feedback != null) ? feedback.result() : result;
	}

}
