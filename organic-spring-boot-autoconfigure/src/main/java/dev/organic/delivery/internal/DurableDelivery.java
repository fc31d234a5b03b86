package dev.organic.delivery.internal;

import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * What runs {@code DURABLE} reactions. An application with a database has one.
 */
public interface DurableDelivery {

	/** Takes a reaction on, and returns the call that records its chemicals. */
	ReactionCall register(Registration reaction);

	/**
	 * A durable reaction.
	 *
	 * @param call takes a chemical, or a join's list of parts
	 * @param join null unless it is a join
	 * @param ready whether its rows are worth trying now
	 */
	record Registration(ReactionInfo info, @Nullable FieldPath key, @Nullable JoinSpec join, ReactionCall call,
			HandedOverCalls calls, Announcer announcer, BooleanSupplier ready) {

		public String id() {
			return info.id();
		}

	}

}
