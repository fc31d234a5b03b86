package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.jdbc.internal.database.ConnectionPool;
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

	private final Map<String, Registration> reactions = new ConcurrentHashMap<>();

	private final Map<String, Relay> relays = new ConcurrentHashMap<>();

	private final TimeOrder unkeyed = new TimeOrder();

	private final OutboxTable table;

	private final ConnectionPool pool;

	private final Payloads payloads;

	private final OutboxSettings settings;

	private final Clock clock;

	private final RowRecorder recorder;

	private final DurableJoins joins;

	private final UnservedRows unserved;

	private volatile @Nullable OutboxWorkers workers;

	private volatile boolean running;

	public JdbcDelivery(Database database, ConnectionPool pool, Payloads payloads, OutboxSettings settings,
			Clock clock) {
		this.table = new OutboxTable(database);
		this.pool = pool;
		this.payloads = payloads;
		this.settings = settings;
		this.clock = clock;
		this.recorder = new RowRecorder(database, payloads, this::wake);
		this.joins = new DurableJoins(database, payloads, settings.maxOpenJoins());
		this.unserved = new UnservedRows(table, reactions.keySet());
	}

	/** Returns the management of its rows. */
	public Outbox outbox() {
		return new JdbcOutbox(table, payloads, recorder, reactions::containsKey, relays::containsKey);
	}

	@Override
	public ReactionCall register(Registration reaction, Relay relay) {
		relays.put(reaction.id(), relay);
		return register(reaction);
	}

	@Override
	public boolean hasRows(String reaction, Object key) {
		return table.hasLiveHead(Payloads.hash(List.of(reaction, key)));
	}

	@Override
	public ReactionCall register(Registration reaction) {
		table.database().require("The DURABLE reaction " + reaction.id());
		reactions.put(reaction.id(), reaction);
		reaction.info().countJoinsBy((reaction.join() != null) ? () -> joins.count(reaction.id()) : null);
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
				OutboxWorkers current = workers;
				reactions.remove(reaction.id());
				if (relays.remove(reaction.id()) != null && current != null) {
					current.stopRelay(reaction.id());
				}
			}
		};
	}

	private void record(Registration reaction, Object chemical) {
		FieldPath path = reaction.key();
		Object key = (path != null) ? ChemicalKeys.require(chemical, path) : null;
		long now = clock.millis();
		Lane lane = new Lane(reaction.id(), (key != null) ? Payloads.hash(List.of(reaction.id(), key)) : ownLane(now));
		recorder.record(
				List.of(new NewRow(reaction, lane, (key != null) ? Payloads.label(key) : null, payloads.type(chemical),
						relays.containsKey(reaction.id()) ? payloads.ofTexts(chemical)
								: payloads.forCall(chemical, reaction.arguments()),
						HandoverColumn.write(reaction.calls().handOver()), now)));
	}

	private long ownLane(long now) {
		synchronized (unkeyed) {
			return Long.MIN_VALUE + unkeyed.next(now);
		}
	}

	private void wake(Lane lane) {
		OutboxWorkers current = workers;
		if (current != null) {
			current.wake(lane);
		}
	}

	@Override
	public void start() {
		running = true;
		if (!reactions.isEmpty()) {
			unserved.reportOrphans();
			unserved.reportForeign(clock.millis());
		}
		startWorkers();
	}

	private synchronized void startWorkers() {
		if (running && workers == null && !reactions.isEmpty() && settings.concurrency() > 0) {
			RowRunner runner = new RowRunner(table, LaneClaims.of(table.database()), joins,
					new RowFailures(table, payloads, settings, clock), new SoloRuns());
			workers = new OutboxWorkers(runner, reactions, relays::containsKey, unserved,
					pool.workersFor(settings.concurrency()));
		}
		OutboxWorkers current = workers;
		if (current != null) {
			relays.forEach(current::startRelay);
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
