package dev.organic.test;

import java.util.List;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.Receiver;
import dev.organic.reaction.internal.ChemicalJson;
import dev.organic.reaction.internal.DurableDelivery;

/**
 * Stands in for the outbox in a slice. The trip through JSON shows a chemical that could
 * not be stored.
 */
final class InlineDurableDelivery implements DurableDelivery {

	private final ChemicalJson json;

	InlineDurableDelivery(ChemicalJson json) {
		this.json = json;
	}

	@Override
	public Receiver register(DurableDelivery.Registration reaction) {
		Receiver call = (received) -> reaction.call()
			.receive((reaction.join() != null) ? ((List<?>) received).stream().map(this::restore).toList()
					: restore(received));
		JoinRule rule = reaction.join();
		Receiver target = (rule != null) ? reaction.core().keyedJoin(rule, call) : call;
		reaction.info().joinedBy(target);
		return (chemical) -> {
			FieldPath key = reaction.key();
			if (key != null) {
				ChemicalKeys.require(chemical, key);
			}
			reaction.core().call(reaction.info(), reaction.core().handOver(), target, chemical);
			return null;
		};
	}

	private Object restore(Object chemical) {
		return json.read(Chemicals.typeOf(chemical), json.write(chemical));
	}

}
