package dev.organic.plasma.internal.monitor;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;

/** Stands around every call of a reaction. */
public interface Interceptor {

	/** Sees a chemical before any reaction does. */
	default void emitted(Object chemical, Participant sender) {
	}

	/** Writes down what of this thread must go with work that is handed over. */
	default void handOver(Map<String, String> context) {
	}

	@Nullable Object around(Hop hop, ReactionCall next) throws Throwable;

	/**
	 * One chemical on its way to one reaction.
	 *
	 * @param context null inside the emit; else what was handed over
	 */
	record Hop(ReactionInfo reaction, Object chemical, Participant sender, @Nullable Map<String, String> context) {

		/** Whether the reaction does not run now, but is only handed the chemical. */
		public boolean isHandover() {
			return context == null && reaction.isDeferred();
		}

	}

}
