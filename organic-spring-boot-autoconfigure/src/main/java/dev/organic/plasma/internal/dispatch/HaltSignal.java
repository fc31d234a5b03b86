package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

/**
 * The state of a {@code Halt}. It lives here so that an emit can reach it without a
 * public method on that class.
 */
public abstract class HaltSignal {

	protected final @Nullable Object answer;

	protected HaltSignal(@Nullable Object answer) {
		this.answer = answer;
	}

}
