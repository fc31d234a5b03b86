package dev.organic.plasma.internal.dispatch;

import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * A reaction that is replaced atomically. It keeps its place in the order for as long as
 * its id stays in the set.
 *
 * @param overrides the id of the reaction in the set that does not run where this one
 * matches
 * @param overridesFor narrows the chemicals for which that holds
 */
public record ReplaceableReaction(ReactionInfo info, Selector selector, ReactionCall call, @Nullable String overrides,
		Predicate<Object> overridesFor) {
}
