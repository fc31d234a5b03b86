package dev.organic.reaction.internal;

import java.util.List;
import java.util.function.Supplier;

import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.reaction.internal.check.PatternOwner;
import dev.organic.reaction.internal.check.PatternUse;

/**
 * One reaction method of one bean, checked and ready to subscribe.
 *
 * @param id by default {@code bean#method}
 * @param position the bean's position in DNA
 */
record BeanReaction(String id, String beanName, ReactionMethod method, int order, int position,
		ReactionSignature signature, MethodInfo described, DeliveryAttributes attributes, ReactionCall call,
		Supplier<DeclaredTransaction> transaction) {

	/** Returns what it says about its chemicals, for a check against their classes. */
	PatternOwner asOwner(ReactionPatterns patterns) {
		WaitRule wait = attributes.waitRule();
		return new PatternOwner("Reaction " + id,
				signature.uses(patterns.placeOf(method.annotation().pattern(), beanName, id)),
				(wait == null) ? List.of()
						: PatternUse.of(patterns.placeOf(method.annotation().unless(), beanName, id), wait.unless()),
				attributes.key(), true, (wait != null) ? wait.at() : null);
	}

	/** Written out, because each lambda of a comparator chain costs start-up time. */
	static int compare(BeanReaction a, BeanReaction b) {
		int order = Integer.compare(a.order, b.order);
		order = (order != 0) ? order : Integer.compare(a.position, b.position);
		order = (order != 0) ? order : a.beanName.compareTo(b.beanName);
		return (order != 0) ? order : a.method.name().compareTo(b.method.name());
	}

}
