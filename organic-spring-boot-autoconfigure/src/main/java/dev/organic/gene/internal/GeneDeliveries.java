package dev.organic.gene.internal;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.AsyncCall;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.AsyncWaits;
import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DeferredCall;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;

/**
 * What keeps the waits of genes. Each is looked up only for a gene that waits.
 *
 * @param durable gives null in an application with no database
 */
public record GeneDeliveries(Supplier<@Nullable DurableDelivery> durable, Supplier<MemoryWaits> memory,
		Supplier<AsyncQueue> queue, Supplier<Transactions> transactions) {

	/** Tells where a gene will wait, or refuses it. */
	Delivery choose(String name, GeneWait wait) {
		if (wait.delivery() == Delivery.ASYNC) {
			return Delivery.ASYNC;
		}
		DurableDelivery found = durable.get();
		if (found != null && found.keepsWaits()) {
			return Delivery.DURABLE;
		}
		if (wait.delivery() == Delivery.DURABLE) {
			throw new WiringException(
					"Gene " + name
							+ " is durable, and the application has no database with the library's current tables.",
					"Add one and run the library's migration, or write delivery: async.");
		}
		return Delivery.ASYNC;
	}

	/**
	 * Opens the waits of one version.
	 * @param action takes a chemical, or a join's parts
	 */
	ReactionWaits open(PlasmaParts plasma, ReactionInfo info, Delivery delivery, GeneWait wait, @Nullable JoinSpec join,
			ReactionCall action) {
		FieldPath key = wait.key();
		if (delivery == Delivery.DURABLE) {
			DurableDelivery outbox = Objects.requireNonNull(durable.get());
			return outbox.register(new DurableDelivery.Registration(info, key, join, action,
					(chemical) -> Map.of(0, Chemical.from(chemical)), plasma.calls(), plasma.announcer(),
					() -> DeclaredTransaction.DEFAULT, () -> true, CallPolicy.of(info.id(), outbox.defaultBackoff())),
					wait.rule());
		}
		DeferredCall deferred = new DeferredCall(info, PreparedCall::new, plasma.calls(), plasma.announcer(),
				transactions.get(), () -> DeclaredTransaction.NONE,
				(chemical) -> (key != null) ? ChemicalKeys.require(chemical, key) : null);
		return AsyncWaits.of(memory.get(), wait.rule(), key, join, plasma.keyedJoins(), new AsyncCall(deferred, action,
				CallPolicy.of(info.id(), new Backoff(1, Duration.ZERO, Duration.ZERO)), queue.get()));
	}

}
