package dev.organic.delivery.internal;

import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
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
	 * As {@link #register}, for a reaction whose rows go to a relay and not to its call.
	 */
	ReactionCall register(Registration reaction, Relay relay);

	/** Takes on a reaction whose calls wait. */
	ReactionWaits register(Registration reaction, WaitRule rule);

	/** Whether it can keep waits as the database stands. */
	boolean keepsWaits();

	/** The retries of a reaction that has no policy of its own. */
	Backoff defaultBackoff();

	/** Whether a key has a committed row that will run with no one's help. */
	boolean hasRows(String reaction, Object key);

	/** Tells of each reaction that has rows, now or when it is registered. */
	default void onReaction(Consumer<ReactionInfo> listener) {
	}

	/** Reads the ids of the reactions that are paused. */
	default Set<String> paused() {
		return Set.of();
	}

	/**
	 * A durable reaction.
	 *
	 * @param call takes a chemical, or a join's list of parts
	 * @param arguments gives what the method would get of a chemical, by the parts that
	 * it fills, so that its trip can be checked
	 * @param join null unless it is a join
	 * @param transaction what its method asks of the transaction
	 * @param ready whether its rows are worth trying now
	 */
	record Registration(ReactionInfo info, @Nullable FieldPath key, @Nullable JoinSpec join, ReactionCall call,
			Function<Object, Map<Integer, Object>> arguments, HandedOverCalls calls, Announcer announcer,
			Supplier<DeclaredTransaction> transaction, BooleanSupplier ready, CallPolicy policy) {

		public String id() {
			return info.id();
		}

	}

}
