package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** One reaction's part in a {@link SelectiveEmitter#offer}. */
public record ReactionResult(Selector selector, ReactionInfo reaction, @Nullable Object answer,
		@Nullable DeferredOutcome deferred) {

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
