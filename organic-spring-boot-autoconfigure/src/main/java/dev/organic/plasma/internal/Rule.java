package dev.organic.plasma.internal;

import org.jspecify.annotations.Nullable;

/**
 * A reaction that is replaced atomically. It keeps its place in the order for as long as
 * its id stays in the set.
 *
 * @param overrides the id of the rule that does not run where this one matches
 */
public record Rule(ReactionInfo info, Selector selector, Receiver receiver, @Nullable String overrides) {
}
