package dev.organic.reaction.internal;

import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.Receiver;
import dev.organic.reaction.Delivery;

/**
 * What runs {@link Delivery#DURABLE} reactions. An application with a database has one.
 */
public interface DurableDelivery {

	/** Takes a reaction on, and returns the receiver that records its chemicals. */
	Receiver register(Registration reaction);

	/**
	 * A durable reaction.
	 *
	 * @param call takes a chemical, or a join's list of parts
	 * @param join null unless it is a join
	 * @param ready whether its rows are worth trying now
	 */
	record Registration(ReactionInfo info, @Nullable FieldPath key, @Nullable JoinRule join, Receiver call,
			PlasmaCore core, BooleanSupplier ready) {

		public String id() {
			return info.id();
		}

	}

}
