package dev.organic.plasma.internal.dispatch;

import dev.organic.plasma.internal.monitor.Participant;

/**
 * The call of a reaction that this thread is in. Outside one, both are the application.
 */
public interface CurrentCall {

	/** Who sent the chemical. */
	Participant sender();

	/** Whose reaction it is. */
	Participant running();

}
