package dev.organic.plasma.internal.call;

import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Subscription;

/** The one form that every kind of reaction takes inside the plasma. */
@FunctionalInterface
public interface ReactionCall {

	/** The result of a call that declined: to the emit it did not match. */
	Object SKIPPED = new Object();

	/**
	 * Reacts.
	 * @param chemical the chemical, never a view; behind a join, the list of parts
	 * @return an answer, a {@code Halt}, a {@code CompletionStage}, null or
	 * {@link #SKIPPED}
	 */
	@Nullable Object receive(Object chemical) throws Throwable;

	/** Whether it gets, by replay, the chemicals that were stored before a restart. */
	default boolean takesRestored() {
		return true;
	}

	/** Called just before it gets a stored chemical by replay. */
	default void replaying(Object chemical, Instant storedAt) {
	}

	/** Called when its subscription has ended. It must not run a user's code. */
	default void closed() {
	}

	/** Lets one call through, and then ends the subscription. */
	static ReactionCall once(ReactionCall target, Subscription subscription) {
		AtomicBoolean used = new AtomicBoolean();
		return (chemical) -> {
			if (!used.compareAndSet(false, true)) {
				return SKIPPED;
			}
			subscription.close();
			return target.receive(chemical);
		};
	}

}
