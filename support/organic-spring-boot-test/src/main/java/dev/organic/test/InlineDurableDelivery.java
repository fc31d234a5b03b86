package dev.organic.test;

import java.time.Duration;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.Relay;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.Source;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.KeyedJoins;

/**
 * Stands in for the outbox in a slice. The trip through JSON shows a chemical that could
 * not be stored.
 */
final class InlineDurableDelivery implements DurableDelivery {

	private final ChemicalJson json;

	private final KeyedJoins joins;

	InlineDurableDelivery(ChemicalJson json, Plasma plasma) {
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
