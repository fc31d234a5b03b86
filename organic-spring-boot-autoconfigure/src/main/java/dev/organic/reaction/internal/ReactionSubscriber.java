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
import dev.organic.delivery.internal.AsyncWaits;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DeferredCall;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.delivery.internal.wait.WaitingCall;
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
		info.keyedBy(reaction.attributes().key());
		List<Selector> parts = reaction.signature().selectors();
		Selector triggers = reaction.signature().isJoin() ? plasma.matching().anyOf(parts) : parts.get(0);
		WaitRule rule = reaction.attributes().waitRule();
		if (rule == null) {
			return plasma.registry()
				.subscribe(info, triggers,
						(subscription) -> boundFirst(reaction, stepsBefore(reaction, info, subscription)));
		}
		Selector unless = new Selector(rule.unless(), null);
		return plasma.registry()
			.subscribe(info, WaitingCall.selector(plasma, triggers, unless),
					(subscription) -> new WaitingCall(plasma, triggers, unless, rule, reaction.attributes().key(),
							waitsOf(reaction, rule, info, subscription), (chemical) -> bound(reaction, chemical))
						.open(info));
	}

	private static ReactionCall boundFirst(BeanReaction reaction, ReactionCall target) {
		return (reaction.described().fromRequest().isEmpty() || reaction.attributes().delivery() == Delivery.INLINE)
				? target : new ReactionCall() {

					@Override
					public @Nullable Object receive(Object chemical) throws Throwable {
						return target.receive(bound(reaction, chemical));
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

	/**
	 * A request is bound while it can still be refused, and only its record goes on to a
	 * deferred reaction.
	 */
	private static Object bound(BeanReaction reaction, Object chemical) throws Exception {
		MethodInfo method = reaction.described();
		if (method.fromRequest().isEmpty() || !(chemical instanceof Bindable request)) {
			return chemical;
		}
		@Nullable Object[] arguments = new Object[method.method().getParameterCount()];
		request.fill(method, arguments);
		return Objects.requireNonNull(arguments[method.fromRequest().get(0)],
				() -> "The request has nothing for the parameter of reaction " + reaction.id());
	}

	private ReactionCall stepsBefore(BeanReaction reaction, ReactionInfo info, Subscription subscription) {
		Delivery delivery = reaction.attributes().delivery();
		if (delivery == Delivery.DURABLE) {
			return durable(reaction.id()).register(registration(reaction, info));
		}
		ReactionCall call = lastSteps(reaction, subscription);
		if (reaction.signature().isJoin()) {
			JoinSpec spec = joinOf(reaction);
			call = (spec != null) ? plasma.keyedJoins().before(spec, call)
					: new LatestMatchJoin(partsOf(reaction), call);
			info.joinedBy(call);
		}
		if (delivery == Delivery.INLINE) {
			return call;
		}
		return (delivery == Delivery.ASYNC) ? async(reaction, info, call) : deferred(reaction, info, call);
	}

	private ReactionWaits waitsOf(BeanReaction reaction, WaitRule rule, ReactionInfo info, Subscription subscription) {
		return (reaction.attributes().delivery() == Delivery.DURABLE)
				? durable(reaction.id()).register(registration(reaction, info), rule)
				: AsyncWaits.of(beans.getBean(MemoryWaits.class), rule, reaction.attributes().key(), joinOf(reaction),
						plasma.keyedJoins(), async(reaction, info, lastSteps(reaction, subscription)));
	}

	private static ReactionCall lastSteps(BeanReaction reaction, Subscription subscription) {
		ReactionCall last = (reaction.attributes().delivery() == Delivery.ASYNC) ? PreparedCall::new : reaction.call();
		return reaction.attributes().once() ? ReactionCall.once(last, subscription) : last;
	}

	private AsyncCall async(BeanReaction reaction, ReactionInfo info, ReactionCall target) {
		return new AsyncCall(deferred(reaction, info, target), reaction.call(), policyOf(reaction),
				beans.getBean(AsyncQueue.class));
	}

	private DeferredCall deferred(BeanReaction reaction, ReactionInfo info, ReactionCall target) {
		FieldPath key = reaction.attributes().key();
		// "The first" and "the latest" need an order, so such a reaction has one lane
		// even without a key.
		Object lane = (reaction.signature().isJoin() || reaction.attributes().once()) ? reaction.id() : null;
		return new DeferredCall(info, target, plasma.calls(), plasma.announcer(), beans.getBean(Transactions.class),
				reaction.transaction(), (chemical) -> (key != null) ? ChemicalKeys.require(chemical, key) : lane);
	}

	private DurableDelivery.Registration registration(BeanReaction reaction, ReactionInfo info) {
		List<Predicate<Object>> parts = partsOf(reaction);
		return new DurableDelivery.Registration(info, reaction.attributes().key(), joinOf(reaction), reaction.call(),
				(chemical) -> arguments(reaction.signature(), parts, chemical), plasma.calls(), plasma.announcer(),
				reaction.transaction(), () -> true, policyOf(reaction));
	}

	/** The tests for a join's parts, or none. */
	private List<Predicate<Object>> partsOf(BeanReaction reaction) {
		return reaction.signature().isJoin() ? plasma.matching().testsFor(reaction.signature().selectors()) : List.of();
	}

	private @Nullable JoinSpec joinOf(BeanReaction reaction) {
		FieldPath key = reaction.attributes().key();
		return (reaction.signature().isJoin() && key != null) ? new JoinSpec(reaction.id(), partsOf(reaction),
				reaction.signature().patterns().stream().map(ChemicalPattern::toString).toList(), key,
				reaction.attributes().within()) : null;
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
