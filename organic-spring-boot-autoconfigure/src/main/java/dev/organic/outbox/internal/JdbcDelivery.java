package dev.organic.outbox.internal;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import org.springframework.context.SmartLifecycle;

import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.delivery.internal.transaction.BoundConnections;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.jdbc.internal.database.ConnectionPool;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.wait.WaitKeeper;
import dev.organic.outbox.internal.wait.WaitTable;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Records the chemicals of durable reactions, and runs the {@link OutboxWorkers} while
 * the application does.
 */
public final class JdbcDelivery implements DurableDelivery, SmartLifecycle {

	private final DurableReactions reactions;

	private final NewRows rows;

	private final OutboxTable table;

	private final ConnectionPool pool;

	private final Payloads payloads;

	private final OutboxSettings settings;

	private final DatabaseClock clock;

	private final RowRecorder recorder;

	private final DurableJoins joins;

	private final UnservedRows unserved;

	private final RowAnnouncer announcer;

	private final PausedReactions pauses;

	private final RowListing listing;

	private final Backlogs backlogs;

	private volatile @Nullable OutboxWorkers workers;

	private @Nullable RowListener listener;

	private volatile boolean running;

	public JdbcDelivery(Database database, ConnectionPool pool, Payloads payloads, OutboxSettings settings,
			DatabaseClock clock, CellTime time) {
		this.reactions = new DurableReactions(time);
		this.rows = new NewRows(payloads, reactions, clock);
		this.table = new OutboxTable(database);
		this.pool = pool;
		this.payloads = payloads;
		this.settings = settings;
		this.clock = clock;
		this.recorder = new RowRecorder(database, payloads, this::wake, this::wakeAt);
		this.joins = new DurableJoins(database, payloads, new LaneKeys(database, payloads, reactions),
				new JoinWaits(new WaitTable(database), reactions, recorder, clock), settings.maxOpenJoins());
		this.announcer = new RowAnnouncer(database, () -> {
			OutboxWorkers current = workers;
			return (current != null) ? current.lanes() : null;
		});
		this.pauses = new PausedReactions(database, this::sweepAtOnce);
		this.listing = new RowListing(database, payloads, reactions.ids()::contains);
		this.backlogs = new Backlogs(database, pauses, reactions.ids(), clock);
		this.unserved = new UnservedRows(table, reactions.ids());
		var unused = time.include(new OutboxTime(table, reactions, clock, () -> workers));
	}

	/** Returns the management of its rows. */
	public Outbox outbox() {
		return new JdbcOutbox(listing, backlogs, pauses, recorder, reactions, clock, () -> {
			sweepAtOnce();
			if (table.database().dialect() == Dialect.POSTGRESQL) {
				announcer.announce(RowAnnouncer.RESUMED);
			}
		});
	}

	@Override
	public void onReaction(Consumer<ReactionInfo> listener) {
		reactions.onReaction(listener);
	}

	@Override
	public Set<String> paused() {
		return pauses.read();
	}

	private void sweepAtOnce() {
		Optional.ofNullable(workers).ifPresent((current) -> current.lanes().sweepAtOnce());
	}

	@Override
	public ReactionCall register(Registration reaction, Relay relay) {
		add(reaction, relay, null);
		return recording(reaction);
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
		add(reaction, null, null);
		return recording(reaction);
	}

	@Override
	public ReactionWaits register(Registration reaction, WaitRule rule) {
		table.database().requireTimeTables("The wait of the DURABLE reaction " + reaction.id());
		add(reaction, null, rule);
		Optional.ofNullable(workers).ifPresent((current) -> current.lookForWaitsBy(0));
		return new DurableWaits(reaction, rule, rows, recorder, clock, () -> remove(reaction));
	}

	@Override
	public boolean keepsWaits() {
		return table.database().offersTimeTables();
	}

	private void add(Registration reaction, @Nullable Relay relay, @Nullable WaitRule rule) {
		table.database().require("The DURABLE reaction " + reaction.id());
		clock.refresh();
		reactions.setRule(reaction.id(), rule);
		reactions.add(reaction, relay);
		if (relay == null) {
			reaction.info().governedBy(() -> reaction.policy().describe(reactions.concurrencyOf(reaction)));
		}
		JoinSpec spec = reaction.join();
		reaction.info().keyedBy(reaction.key());
		reaction.info().holdsJoinsIn((spec != null) ? new StoredJoins(table.database(), payloads, joins, spec) : null);
		if (rule != null) {
			reaction.info().waitsBy(rule, new StoredWaits(reaction.id(), backlogs, listing));
		}
		startWorkers();
	}

	private void remove(Registration reaction) {
		OutboxWorkers current = workers;
		if (reactions.remove(reaction.id()) && current != null) {
			current.stopRelay(reaction.id());
		}
	}

	private ReactionCall recording(Registration reaction) {
		return new ReactionCall() {

			@Override
			public @Nullable Object receive(Object chemical) {
				recorder.record(List.of(rows.call(reaction, chemical, workers != null)));
				return null;
			}

			/** It was recorded when the chemical was first stored. */
			@Override
			public boolean takesRestored() {
				return false;
			}

			@Override
			public void closed() {
				remove(reaction);
			}

		};
	}

	/**
	 * Other instances need to be told only of a wait that their next look would be late
	 * for.
	 */
	private void wakeAt(long millis) {
		OutboxWorkers current = workers;
		if (current != null) {
			current.lookForWaitsBy(millis);
		}
		else if (millis - clock.millis() < 2 * WaitKeeper.LOOK_MILLIS
				&& table.database().dialect() == Dialect.POSTGRESQL) {
			announcer.announce(RowAnnouncer.WAITS);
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
			pauses.report();
		}
		startWorkers();
	}

	private synchronized void startWorkers() {
		if (running && workers == null && !reactions.ids().isEmpty() && settings.concurrency() > 0) {
			int count = pool.workersFor(settings.concurrency());
			reactions.shareWorkers(count);
			OutboxWorkers started = new OutboxWorkers(new RowFailures(table, payloads, clock), joins, reactions, pauses,
					unserved,
					table.database().hasTimeTables()
							? new WaitKeeper(table.database(), clock, new DueCalls(), settings.pollInterval()) : null,
					settings);
			started.prepare();
			workers = started;
			started.start(count);
			ConnectionPool.Spare spare = (settings.listen() && BoundConnections.PGJDBC
					&& table.database().dialect() == Dialect.POSTGRESQL) ? pool.spareBeside(count) : null;
			listener = (spare != null) ? new RowListener(spare, announcer, reactions.ids(), started).start() : null;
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

	private final class DueCalls implements WaitKeeper.Outlet {

		@Override
		public boolean expectsWaits() {
			return reactions.anyWaits();
		}

		@Override
		public boolean runs(String reaction) {
			return reactions.get(reaction) != null;
		}

		@Override
		public void fired(String reaction, long lane) {
			if (!runs(reaction)) {
				unserved.reportDue(reaction);
			}
			wake(new Lane(reaction, lane), null);
		}

	}

}
