package dev.organic.reaction.internal;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.AsyncCall;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DeferredCall;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.LatestMatchJoin;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;

/**
 * Puts the steps that its attributes ask for before a reaction's method. The delivery
 * comes first, so that a join counts only parts that were committed.
 */
record ReactionSubscriber(PlasmaParts plasma, BeanFactory beans, Map<String, CallPolicy> policies) {

	Subscription subscribe(BeanReaction reaction, Participant participant) {
		ReactionInfo info = participant.reaction(reaction.id())
			.describe(new ReactionInfo.Description(reaction.signature().patterns(),
					reaction.attributes().delivery().name(), reaction.order()));
		info.declaredBy(reaction.described());
		List<Selector> parts = reaction.signature().selectors();
		return plasma.registry()
			.subscribe(info, reaction.signature().isJoin() ? plasma.matching().anyOf(parts) : parts.get(0),
					(subscription) -> boundFirst(reaction, stepsBefore(reaction, info, subscription)));
	}

	/**
	 * A request is bound while it can still be refused, and only its record goes on to a
	 * deferred reaction.
	 */
	private static ReactionCall boundFirst(BeanReaction reaction, ReactionCall target) {
		MethodInfo method = reaction.described();
		return (method.fromRequest().isEmpty() || reaction.attributes().delivery() == Delivery.INLINE) ? target
				: new ReactionCall() {

					@Override
					public @Nullable Object receive(Object chemical) throws Throwable {
						if (!(chemical instanceof Bindable request)) {
							return target.receive(chemical);
						}
						@Nullable Object[] arguments = new Object[method.method().getParameterCount()];
						request.fill(method, arguments);
						return target.receive(Objects.requireNonNull(arguments[method.fromRequest().get(0)],
								() -> "The request has nothing for the parameter of reaction " + reaction.id()));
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

	private ReactionCall stepsBefore(BeanReaction reaction, ReactionInfo info, Subscription subscription) {
		DeliveryAttributes attributes = reaction.attributes();
		FieldPath key = attributes.key();
		boolean join = reaction.signature().isJoin();
		List<Predicate<Object>> parts = join ? plasma.matching().testsFor(reaction.signature().selectors()) : List.of();
		JoinSpec spec = (join && key != null) ? new JoinSpec(reaction.id(), parts,
				reaction.signature().patterns().stream().map(ChemicalPattern::toString).toList(), key,
				attributes.within()) : null;
		if (attributes.delivery() == Delivery.DURABLE) {
			return durable(reaction.id()).register(new DurableDelivery.Registration(info, key, spec, reaction.call(),
					(chemical) -> arguments(reaction.signature(), parts, chemical), plasma.calls(), plasma.announcer(),
					reaction.transaction(), () -> true, policyOf(reaction)));
		}
		ReactionCall last = (attributes.delivery() == Delivery.ASYNC) ? PreparedCall::new : reaction.call();
		ReactionCall call = attributes.once() ? ReactionCall.once(last, subscription) : last;
		if (join) {
			call = (spec != null) ? plasma.keyedJoins().before(spec, call) : new LatestMatchJoin(parts, call);
			info.joinedBy(call);
		}
		if (attributes.delivery() == Delivery.INLINE) {
			return call;
		}
		// "The first" and "the latest" need an order, so such a reaction has one lane
		// even without a key.
		Object lane = (join || attributes.once()) ? reaction.id() : null;
		DeferredCall deferred = new DeferredCall(info, call, plasma.calls(), plasma.announcer(),
				beans.getBean(Transactions.class), reaction.transaction(),
				(chemical) -> (key != null) ? ChemicalKeys.require(chemical, key) : lane);
		return (attributes.delivery() == Delivery.ASYNC)
				? new AsyncCall(deferred, reaction.call(), policyOf(reaction), beans.getBean(AsyncQueue.class))
				: deferred;
	}

	private CallPolicy policyOf(BeanReaction reaction) {
		return Objects.requireNonNull(policies.get(reaction.id()));
	}

	private static Map<Integer, Object> arguments(ReactionSignature signature, List<Predicate<Object>> parts,
			Object chemical) {
		return parts.isEmpty() ? Map.of(0, signature.argumentAt(0, chemical))
				: LatestMatchJoin.filledBy(chemical, parts)
					.stream()
					.boxed()
					.collect(Collectors.toMap((part) -> part, (part) -> signature.argumentAt(part, chemical)));
	}

	private DurableDelivery durable(String id) {
		return beans.getBeanProvider(DurableDelivery.class).getIfAvailable(() -> {
			throw new WiringException(
					"Reaction " + id
							+ " is DURABLE, and the application has no DataSource, or several and none is primary.",
					"Add spring-boot-starter-jdbc and a PostgreSQL, MySQL, MariaDB or H2 database, or choose another delivery.");
		});
	}

}
