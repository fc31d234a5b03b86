package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * One subscription, and whether an emit of some chemical would call it.
 *
 * @param isFunction whether a call of the plasma made it, so that its pattern may hold
 * anyone's data
 * @param overriddenBy the id of the reaction that runs in its place
 * @param join null unless it is one
 */
public record Prospect(ReactionInfo info, Selector selector, boolean isFunction, boolean reached,
		@Nullable String overriddenBy, @Nullable HeldCalls join) {

	/** The field that its chemicals must have. */
	public @Nullable FieldPath key() {
		return (isFunction && join != null) ? join.key() : info.principal().key();
	}

}
