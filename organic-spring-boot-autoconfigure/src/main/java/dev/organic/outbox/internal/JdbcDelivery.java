package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import org.jspecify.annotations.Nullable;

import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.delivery.internal.transaction.BoundConnections;
import dev.organic.jdbc.internal.database.ConnectionPool;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.store.TimeOrder;

/**
 * Records the chemicals of durable reactions, and runs the {@link OutboxWorkers} while
 * the application does.
 */
public final class JdbcDelivery implements DurableDelivery, SmartLifecycle {

	private final DurableReactions reactions = new DurableReactions();

	private final TimeOrder unkeyed = new TimeOrder();

	private final OutboxTable table;

	private final ConnectionPool pool;

	private final Payloads payloads;

	private final OutboxSettings settings;

	private final Clock clock;

	private final RowRecorder recorder;

	private final DurableJoins joins;

	private final UnservedRows unserved;

	private final RowAnnouncer announcer;

	private volatile @Nullable OutboxWorkers workers;

	private @Nullable RowListener listener;

	private volatile boolean running;

	public JdbcDelivery(Database database, ConnectionPool pool, Payloads payloads, OutboxSettings settings,
			Clock clock) {
		this.table = new OutboxTable(database);
		this.pool = pool;
		this.payloads = payloads;
		this.settings = settings;
		this.clock = clock;
		this.recorder = new RowRecorder(database, payloads, this::wake);
		this.joins = new DurableJoins(database, payloads, new LaneKeys(database, payloads, reactions),
				settings.maxOpenJoins());
		this.announcer = new RowAnnouncer(database, () -> {
			OutboxWorkers current = workers;
			return (current != null) ? current.lanes() : null;
		});
		this.unserved = new UnservedRows(table, reactions.ids());
	}

	/** Returns the management of its rows. */
	public Outbox outbox() {
		return new JdbcOutbox(table, payloads, recorder, reactions.ids()::contains, reactions::hasRelay);
	}

	@Override
	public ReactionCall register(Registration reaction, Relay relay) {
		return add(reaction, relay);
	}

	@Override
	public Backoff defaultBackoff() {
		return settings.backoff();
	}

	@Override
	public boolean hasRows(String reaction, Object key) {
		return table.hasLiveHead(LaneKeys.laneOf(reaction, key));
	}

	@Override
	public ReactionCall register(Registration reaction) {
		reaction.info().governedBy(() -> reaction.policy().describe(reactions.concurrencyOf(reaction)));
		return add(reaction, null);
	}

	private ReactionCall add(Registration reaction, @Nullable Relay relay) {
		table.database().require("The DURABLE reaction " + reaction.id());
		reactions.add(reaction, relay);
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
				if (reactions.remove(reaction.id()) && current != null) {
					current.stopRelay(reaction.id());
				}
			}
		};
	}

	private void record(Registration reaction, Object chemical) {
		FieldPath path = reaction.key();
		Object key = (path != null) ? ChemicalKeys.require(chemical, path) : null;
		long now = clock.millis();
		String name = reaction.policy().lane();
		Lane lane = new Lane(reaction.id(), (key != null) ? LaneKeys.laneOf(name, key) : ownLane(now));
		recorder.record(
				List.of(new NewRow(reaction, lane, (key != null) ? Payloads.label(key) : null, payloads.type(chemical),
						reactions.hasRelay(reaction.id()) ? payloads.ofTexts(chemical)
								: payloads.forCall(chemical, reaction.arguments()),
						HandoverColumn.write(reaction.calls().handOver(),
								(key != null) ? HandoverColumn.NamedLane.of(reaction.id(), name, key) : null),
						now, mayRunUnread(reaction))));
	}

	/**
	 * Batches and relays read many lanes at once, which costs less than asking at each
	 * insert.
	 */
	private boolean mayRunUnread(Registration reaction) {
		return workers != null && reaction.policy().batch() == 1 && !reactions.hasRelay(reaction.id())
				&& !reactions.mayBeScattered(reaction);
	}

	private long ownLane(long now) {
		synchronized (unkeyed) {
			return Long.MIN_VALUE + unkeyed.next(now);
		}
	}

	private void wake(Lane lane, @Nullable LaneRun run) {
		OutboxWorkers current = workers;
		boolean news = current == null || (current.lanes().offer(lane, run, 0) && !reactions.hasRelay(lane.reaction()));
		if (news && table.database().dialect() == Dialect.POSTGRESQL) {
			announcer.announce(lane);
		}
	}

	@Override
	public void start() {
		running = true;
		if (!reactions.ids().isEmpty()) {
			unserved.reportOrphans();
			unserved.reportForeign(clock.millis());
		}
		startWorkers();
	}

	private synchronized void startWorkers() {
		if (running && workers == null && !reactions.ids().isEmpty() && settings.concurrency() > 0) {
			int count = pool.workersFor(settings.concurrency());
			reactions.shareWorkers(count);
			OutboxWorkers started = new OutboxWorkers(new RowFailures(table, payloads, clock), joins, reactions,
					unserved, settings);
			started.prepare();
			workers = started;
			started.start(count);
			ConnectionPool.Spare spare = (settings.listen() && BoundConnections.PGJDBC
					&& table.database().dialect() == Dialect.POSTGRESQL) ? pool.spareBeside(count) : null;
			listener = (spare != null) ? new RowListener(spare, announcer, reactions.ids(), started.lanes()).start()
					: null;
		}
		OutboxWorkers current = workers;
		if (current != null) {
			reactions.relays().forEach(current::startRelay);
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
		RowListener listening = listener;
		listener = null;
		CompletableFuture<Boolean> none = CompletableFuture.completedFuture(true);
		return CompletableFuture.allOf((current != null) ? current.stop() : none,
				(listening != null) ? listening.stop() : none);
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
