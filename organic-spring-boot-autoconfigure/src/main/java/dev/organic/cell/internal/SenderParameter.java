package dev.organic.cell.internal;

import dev.organic.cell.Sender;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.reaction.internal.ContextParameter;

/** Gives a reaction its {@link Sender}. */
public final class SenderParameter implements ContextParameter {

	private final PlasmaCore core;

	public SenderParameter(Plasma plasma) {
		core = PlasmaCore.of(plasma);
	}

	@Override
	public Class<?> type() {
		return Sender.class;
	}

	@Override
	public Object value() {
		return new Sender(core.sender().name());
	}

}
