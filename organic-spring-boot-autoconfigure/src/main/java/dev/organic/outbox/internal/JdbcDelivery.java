package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

import jakarta.servlet.Registration;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.delivery.internal.transaction.SpringTransactions;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.store.TimeOrder;

/**
 * Records the chemicals of durable reactions, and runs the {@link OutboxWorkers} while
 * the application does.
 */
public final class JdbcDelivery implements DurableDelivery, SmartLifecycle {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final Map<String, Registration> reactions = new ConcurrentHashMap<>();

	private final TimeOrder unkeyed = new TimeOrder();

	private final RowRunner runner;

	private volatile @Nullable OutboxWorkers workers;

	private volatile boolean running;

	public JdbcDelivery(Database database, Payloads payloads, OutboxSettings settings, Clock clock) {
		runner = new RowRunner(new OutboxTable(database), new DurableJoins(database, payloads, settings.maxOpenJoins()),
				payloads, settings, clock, reactions);
	}

	RowRunner runner() {
		return runner;
	}

	@Override
	public ReactionCall register(Registration reaction) {
		runner.table().database().require("The DURABLE reaction " + reaction.id());
		reactions.put(reaction.id(), reaction);
		reaction.info().countJoinsBy((reaction.join() != null) ? () -> runner.joins().count(reaction.id()) : null);
		startWorkers();
		return new ReactionCall() {
			@Override
			public @Nullable Object receive(Object chemical) {
				record(reaction, chemical);
				return null;
			}

			/** It was recorded when the chemical was first stored. */
			@Override
			public boolean takesRestored() {
				return false;
			}

			@Override
			public void closed() {
				reactions.remove(reaction.id());
			}
		};
	}

	private void record(Registration reaction, Object chemical) {
		FieldPath path = reaction.key();
		Object key = (path != null) ? ChemicalKeys.require(chemical, path) : null;
		String type = runner.payloads().type(chemical);
		StoredJson payload = runner.payloads().forCall(chemical, reaction.arguments());
		String context = HandoverColumn.write(reaction.calls().handOver());
		long now = runner.clock().millis();
		long lane = (key != null) ? Payloads.hash(List.of(reaction.id(), key)) : ownLane(now);
		runner.table().database().inTransaction(() -> {
			runner.table()
				.insert(lane, reaction.id(), (key != null) ? Payloads.label(key) : null, type, payload, context, now);
			SpringTransactions.afterCommit(() -> wake(lane));
		});
	}

	private long ownLane(long now) {
		synchronized (unkeyed) {
			return Long.MIN_VALUE + unkeyed.next(now);
		}
	}

	void wake(long lane) {
		OutboxWorkers current = workers;
		if (current != null) {
			current.wake(lane);
		}
	}

	@Override
	public void start() {
		running = true;
		if (!reactions.isEmpty()) {
			runner.table()
				.tallies()
				.stream()
				.filter((tally) -> !reactions.containsKey(tally.reaction()))
				.forEach((tally) -> logger.warn(
						"The outbox keeps %d rows for %s, and no reaction has that id. If it was renamed, set @Reaction(id = \"%2$s\")."
							.formatted(tally.pending() + tally.dead(), Notation.oneLine(tally.reaction()))));
		}
		startWorkers();
	}

	private synchronized void startWorkers() {
		if (running && workers == null && !reactions.isEmpty() && runner.settings().concurrency() > 0) {
			workers = new OutboxWorkers(runner);
		}
	}

	@Override
	public void stop() {
		stopWorkers().join();
	}

	@Override
	public void stop(Runnable callback) {
		var unused = stopWorkers().whenComplete((none, failure) -> callback.run());
	}

	private synchronized CompletableFuture<?> stopWorkers() {
		running = false;
		OutboxWorkers current = workers;
		workers = null;
		return (current != null) ? current.stop() : CompletableFuture.completedFuture(true);
	}

	@Override
	public boolean isRunning() {
		return running;
	}

	@Override
	public int getPhase() {
		return AsyncQueue.PHASE + 1;
	}

}
