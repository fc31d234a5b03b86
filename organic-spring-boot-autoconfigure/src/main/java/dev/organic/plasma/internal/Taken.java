package dev.organic.plasma.internal;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.pattern.PatternScope;

/** One reaction's part in an {@link PlasmaCore#offer}. */
public record Taken(Selector selector, ReactionInfo reaction, @Nullable Object answer, @Nullable Deferred deferred) {

	/**
	 * Whether its pattern names this very type, and it ran inside the emit. One that
	 * takes a range of types may only be watching.
	 */
	public boolean ranFor(String type) {
		return !reaction.isDeferred()
				&& selector.patterns().stream().anyMatch((pattern) -> PatternScope.types(pattern).contains(type));
	}

	/** Whether it takes chemicals of every type. */
	public boolean takesAnything() {
		return selector.patterns().stream().anyMatch((pattern) -> PatternScope.admits(pattern, PatternScope.UNNAMED));
	}

}
