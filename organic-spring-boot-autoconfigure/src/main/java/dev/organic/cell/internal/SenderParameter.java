package dev.organic.cell.internal;

import dev.organic.cell.Sender;
import dev.organic.plasma.internal.dispatch.CurrentCall;
import dev.organic.reaction.internal.ContextParameter;

/** Gives a reaction its {@link Sender}. */
public final class SenderParameter implements ContextParameter {

	private final CurrentCall call;

	public SenderParameter(CurrentCall call) {
		this.call = call;
	}

	@Override
	public Class<?> type() {
		return Sender.class;
	}

	@Override
	public Object value() {
		return new Sender(call.sender().name());
	}

}
