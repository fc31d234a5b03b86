package dev.organic.reaction.internal;

import java.util.Comparator;
import java.util.List;

import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.Join;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Selector;

/**
 * One reaction method of one bean, checked and ready to subscribe.
 *
 * @param id {@code bean#method}
 * @param position the bean's position in DNA
 */
record BeanReaction(String id, String beanName, ReactionMethod method, int order, int position, Signature signature,
		Receiver call) {

	static final Comparator<BeanReaction> IN_ORDER = Comparator.comparingInt(BeanReaction::order)
		.thenComparingInt(BeanReaction::position)
		.thenComparing(BeanReaction::beanName)
		.thenComparing((reaction) -> reaction.method().name());

	Subscription subscribe(PlasmaCore core) {
		List<Selector> parts = signature.selectors();
		return core.subscribe(id, signature.isJoin() ? Selector.anyOf(parts) : parts.get(0), (subscription) -> {
			Receiver receiver = method.annotation().once() ? Receiver.once(call, subscription) : call;
			return signature.isJoin() ? new Join(parts.stream().map(core::testFor).toList(), receiver) : receiver;
		});
	}

}
