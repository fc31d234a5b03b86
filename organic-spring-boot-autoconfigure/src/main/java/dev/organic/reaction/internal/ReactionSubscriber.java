package dev.organic.reaction.internal;

import java.lang.reflect.Type;
import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.Join;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Selector;
import dev.organic.reaction.Delivery;

/**
 * Puts the steps that its attributes ask for before a reaction's method. The delivery
 * comes first, so that a join counts only parts that were committed.
 */
record ReactionSubscriber(PlasmaCore core, BeanFactory beans) {

	Subscription subscribe(BeanReaction reaction, Actor actor) {
		ReactionInfo info = actor.reaction(reaction.id())
			.describe(new ReactionInfo.Description(reaction.signature().patterns(), reaction.timing().delivery().name(),
					reaction.order()));
		boolean answers = reaction.timing().delivery() == Delivery.INLINE;
		info.typed(new ReactionInfo.Types(reaction.signature().ownType(), reaction.signature().takesFeedback()
				? Object.class : answers ? reaction.method().method().getGenericReturnType() : void.class));
		List<Selector> parts = reaction.signature().selectors();
		return core.subscribe(info, reaction.signature().isJoin() ? Selector.anyOf(parts, core) : parts.get(0),
				(subscription) -> boundFirst(reaction, receiver(reaction, info, subscription)));
	}

	/**
	 * A request is bound while it can still be refused, and only its record goes on to a
	 * deferred reaction.
	 */
	private static Receiver boundFirst(BeanReaction reaction, Receiver target) {
		Type own = reaction.signature().ownType();
		return (own == null || reaction.timing().delivery() == Delivery.INLINE) ? target : new Receiver() {

			@Override
			public @Nullable Object receive(Object chemical) throws Throwable {
				return target.receive((chemical instanceof Bindable request) ? request.bind(own) : chemical);
			}

			@Override
			public boolean takesRestored() {
				return target.takesRestored();
			}

			@Override
			public void closed() {
				target.closed();
			}

		};
	}

	private Receiver receiver(BeanReaction reaction, ReactionInfo info, Subscription subscription) {
		DeliveryAttributes timing = reaction.timing();
		FieldPath key = timing.key();
		boolean join = reaction.signature().isJoin();
		List<Predicate<Object>> parts = join ? reaction.signature().selectors().stream().map(core::testFor).toList()
				: List.of();
		JoinRule rule = (join && key != null) ? new JoinRule(reaction.id(), parts,
				reaction.signature().patterns().stream().map(ChemicalPattern::toString).toList(), key, timing.within())
				: null;
		if (timing.delivery() == Delivery.DURABLE) {
			return durable(reaction.id())
				.register(new DurableDelivery.Registration(info, key, rule, reaction.call(), core, () -> true));
		}
		Receiver receiver = timing.once() ? Receiver.once(reaction.call(), subscription) : reaction.call();
		if (join) {
			receiver = (rule != null) ? core.keyedJoin(rule, receiver) : new Join(parts, receiver);
			info.joinedBy(receiver);
		}
		if (timing.delivery() == Delivery.INLINE) {
			return receiver;
		}
		// "The first" and "the latest" need an order, so such a reaction has one lane
		// even without a key.
		Object lane = (join || timing.once()) ? reaction.id() : null;
		return new DeferredCall(info, receiver, core, beans.getBean(Transactions.class),
				(timing.delivery() == Delivery.ASYNC) ? beans.getBean(AsyncQueue.class) : null,
				(chemical) -> (key != null) ? ChemicalKeys.require(chemical, key) : lane);
	}

	private DurableDelivery durable(String id) {
		return beans.getBeanProvider(DurableDelivery.class).getIfAvailable(() -> {
			throw new WiringException(
					"Reaction " + id
							+ " is DURABLE, and the application has no DataSource, or several and none is primary.",
					"Add spring-boot-starter-jdbc and a PostgreSQL or H2 database, or choose another delivery.");
		});
	}

}
