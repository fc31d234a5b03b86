package dev.organic.gene.internal;

import java.time.Clock;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.expression.ExpressionException;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.ReplaceableReaction;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.join.LatestMatchJoin;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.plasma.internal.store.StoredChemicals;
import dev.organic.reaction.Delivery;

/** Carries out one version of one gene. */
final class GeneReaction {

	private final GeneDefinition definition;

	private final Plasma plasma;

	private final Selector selector;

	private final ReactionCall call;

	private final Delivery delivery;

	private boolean priming;

	GeneReaction(GeneDefinition definition, Plasma plasma, PatternMatching matching, Clock clock,
			GeneDeliveries deliveries) {
		GeneWait wait = definition.waiting();
		this.delivery = (wait != null) ? deliveries.choose(definition.name(), wait) : Delivery.INLINE;
		this.definition = definition;
		this.plasma = plasma;
		List<Selector> parts = definition.triggers().stream().map(Selector::of).toList();
		selector = new Selector(definition.triggers(),
				(definition.expiresAt() != null) ? (chemical) -> definition.isLive(clock) : null);
		call = (parts.size() == 1) ? (chemical) -> run(List.of(chemical))
				: new LatestMatchJoin(matching.testsFor(parts), (joined) -> priming ? null : run((List<?>) joined));
	}

	GeneDefinition definition() {
		return definition;
	}

	Delivery delivery() {
		return delivery;
	}

	Selector selector() {
		return selector;
	}

	/** For one that does not wait. */
	ReplaceableReaction asReaction(ReactionInfo info, @Nullable String overrides) {
		info.joinedBy(call);
		info.keyedBy(null);
		// Calls of an earlier version may still wait.
		info.waitsBy(null, info.waits());
		return new ReplaceableReaction(info, selector, call, overrides, (chemical) -> true);
	}

	/**
	 * Gives a join that replaces another its stored parts, without firing for them again.
	 * Called before it is installed.
	 */
	void prime(StoredChemicals store) {
		if (call instanceof LatestMatchJoin join) {
			priming = true;
			for (StoredChemical stored : store.all(selector)) {
				try {
					join.receive(stored.chemical());
				}
				catch (Throwable ex) {
					throw Failures.unchecked(ex, definition.name(), stored.chemical());
				}
			}
			priming = false;
		}
	}

	@Nullable Object run(List<?> received) {
		List<Chemical> triggers = received.stream().map(Chemical::from).toList();
		if (definition.action() == GeneDefinition.Action.ANSWER) {
			return fill(definition.values().get(0), triggers);
		}
		// All are made before any is sent, so a failing expression leaves no half of the
		// work.
		for (Object chemical : definition.values()
			.stream()
			.map((value) -> chemical(fill(value, triggers), triggers))
			.toList()) {
			if (definition.action() == GeneDefinition.Action.STORE) {
				plasma.store(chemical);
			}
			else if (definition.to() != null) {
				plasma.to(definition.to()).emit(chemical);
			}
			else {
				plasma.emit(chemical);
			}
		}
		return null;
	}

	private @Nullable Object fill(ValueTemplate value, List<Chemical> triggers) {
		try {
			return value.fill(triggers);
		}
		catch (ExpressionException | ArithmeticException ex) {
			throw new IllegalArgumentException(
					"Gene %s cannot evaluate an expression for %s: %s. Narrow its triggers, or allow for a missing field with ?:."
						.formatted(definition.name(), Failures.quoteType(triggers.get(0)),
								Notation.oneLine(String.valueOf(ex.getMessage()))),
					ex);
		}
	}

	private Object chemical(@Nullable Object value, List<Chemical> triggers) {
		if (value == null || !Chemicals.isChemical(value)) {
			throw new IllegalArgumentException("Gene %s made a chemical with no type from %s. Narrow its triggers."
				.formatted(definition.name(), Failures.quoteType(triggers.get(0))));
		}
		return (value instanceof Map<?, ?>) ? Chemical.of(Chemicals.typeOf(value), Chemicals.fieldsOf(value)) : value;
	}

}
