package dev.organic.plasma.internal.dispatch;

import java.util.function.BiPredicate;
import java.util.function.Function;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** Subscribes the reactions that the library finds or makes. */
public interface ReactionRegistry {

	/**
	 * Subscribes a reaction, and replays the store to it.
	 * @param factory makes its call from the subscription that ends it
	 */
	Subscription subscribe(ReactionInfo info, Selector selector, Function<Subscription, ReactionCall> factory);

	/**
	 * Adds a pipe for some chemicals. Unlike a plain pipe, it counts as their handler.
	 */
	Subscription tap(ReactionInfo info, Selector selector, ReactionCall tap);

	/**
	 * Gives a chemical to some of the reactions that match, and logs those that fail. No
	 * pipe sees it.
	 */
	void noticeOnly(Chemical chemical, BiPredicate<Subscription, Participant> chosen);

}
