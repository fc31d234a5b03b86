package dev.organic.delivery.internal;

import java.time.Duration;

import org.springframework.beans.factory.BeanFactory;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.Emission;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.KeyedJoins;

/**
 * Stands in for the outbox in a test's slice that has no database. The trip through JSON
 * shows a chemical that could not be stored.
 */
public final class InlineDurableDelivery implements DurableDelivery {

	private final ChemicalJson json;

	private final KeyedJoins joins;

	private final BeanFactory beans;

	public InlineDurableDelivery(ChemicalJson json, Plasma plasma, BeanFactory beans) {
		this.beans = beans;
		this.json = json;
		this.joins = PlasmaParts.of(plasma).keyedJoins();
	}

	@Override
	public ReactionCall register(DurableDelivery.Registration reaction) {

		JoinSpec spec = reaction.join();
		ReactionCall target = (spec != null) ? joins.before(spec, reaction.call()) : reaction.call();
		reaction.info().joinedBy(target);
		return (chemical) -> {
			FieldPath key = reaction.key();
			if (key != null) {
				ChemicalKeys.require(chemical, key);
			}
			reaction.calls().call(reaction.info(), reaction.calls().handOver(), target, restore(chemical, reaction));
			return null;
		};
	}

	/**
	 * It waits in memory, and then runs with its policy as an {@code ASYNC} call would.
	 */
	@Override
	public ReactionWaits register(DurableDelivery.Registration reaction, WaitRule rule) {
		FieldPath key = reaction.key();
		DeferredCall deferred = new DeferredCall(reaction.info(), PreparedCall::new, reaction.calls(),
				reaction.announcer(), beans.getBean(Transactions.class), () -> DeclaredTransaction.NONE,
				(chemical) -> (key != null) ? ChemicalKeys.require(chemical, key) : null);
		ReactionWaits waits = AsyncWaits.of(beans.getBean(MemoryWaits.class), rule, key, reaction.join(), joins,
				new AsyncCall(deferred, reaction.call(), reaction.policy(), beans.getBean(AsyncQueue.class)));
		return new ReactionWaits() {

			@Override
			public Emission emission() {
				return waits.emission();
			}

			@Override
			public void start(Object chemical, Emission emission, boolean cancelling) {
				waits.start(restore(chemical, reaction), emission, cancelling);
			}

			@Override
			public void cancel(Object cancelled, Object chemical, Emission emission) {
				waits.cancel(cancelled, chemical, emission);
			}

			@Override
			public boolean takesRestored() {
				return false;
			}

			@Override
			public void close() {
				waits.close();
			}

		};
	}

	@Override
	public boolean keepsWaits() {
		return true;
	}

	/** Only a synapse with a database has a relay, and a slice has no tables for one. */
	@Override
	public ReactionCall register(DurableDelivery.Registration reaction, Relay relay) {
		throw new IllegalStateException("A slice has no outbox for " + reaction.id()
				+ ". Set database: false in the synapse's DNA, or use @SpringBootTest.");
	}

	/** A failure goes to the test that emitted. */
	@Override
	public Backoff defaultBackoff() {
		return new Backoff(1, Duration.ZERO, Duration.ZERO);
	}

	@Override
	public boolean hasRows(String reaction, Object key) {
		return false;
	}

	private Object restore(Object chemical, DurableDelivery.Registration reaction) {
		return json.read(Chemicals.typeOf(chemical),
				json.packer().forCall(chemical, reaction.arguments(), Long.MAX_VALUE), Source.CALL);
	}

}
