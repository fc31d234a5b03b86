package dev.organic.outbox.internal;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.RatePermits;
import dev.organic.delivery.internal.Relay;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.wait.WaitKeeper;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.time.TimedWork;

/**
 * One run of this instance's outbox threads, from start to stop: the workers, and a
 * sweeper that finds what no commit announced. They are threads of their own, because
 * each holds a connection and must not wait behind other tasks.
 */
final class OutboxWorkers {

	private static final int MAX_ALARMS = 10_000;

	/**
	 * Beyond this many calls that ignore their timeout, no new worker takes one's place.
	 */
	private static final int MAX_STUCK = 100;

	private static final long FIRST_MISS_MILLIS = 10;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final BareThreads threads = new BareThreads("organic-outbox-");

	private final ScheduledThreadPoolExecutor alarms = threads.timer();

	private final Map<String, RelayWorker> relays = new ConcurrentHashMap<>();

	/** The lanes that someone else has, and that will be tried again. */
	private final Set<Lane> missed = ConcurrentHashMap.newKeySet();

	private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

	private final AtomicBoolean unreachable = new AtomicBoolean();

	private final Semaphore spareThreads = new Semaphore(MAX_STUCK);

	/** The sweeper, and the workers that are not stuck. */
	private final AtomicInteger live = new AtomicInteger();

	private final DurableReactions reactions;

	private final PausedReactions pauses;

	private final Duration pollInterval;

	private final UnservedRows unserved;

	private final LaneQueue lanes;

	private final RowRunner runner;

	private final LaneMoves reader;

	/** Null where the tables are too old for waits. */
	private final @Nullable WaitKeeper keeper;

	OutboxWorkers(RowFailures failures, DurableJoins joins, DurableReactions reactions, PausedReactions pauses,
			UnservedRows unserved, @Nullable WaitKeeper keeper, OutboxSettings settings) {
		this.keeper = keeper;
		Database database = failures.table().database();
		LaneClaims claims = LaneClaims.of(database);
		this.reactions = reactions;
		this.pauses = pauses;
		this.pollInterval = settings.pollInterval();
		this.unserved = unserved;
		this.lanes = new LaneQueue(reactions, this::tryAgain);
		this.runner = new RowRunner(failures.table(), claims, joins, failures, new SoloRuns(),
				new LazyCommits(database.dialect() == Dialect.POSTGRESQL && !settings.synchronousCommit()), lanes,
				this::offerIn);
		this.reader = new LaneMoves(database, new LaneHeads(database, claims, failures.clock()), claims,
				new LaneKeys(database, failures.payloads(), reactions), reactions,
				(lane) -> lanes.offer(lane, null, 0));
	}

	/** Learns from the table what must be known before a lane is offered. */
	void prepare() {
		reader.learnFormerLanes();
	}

	void start(int workers) {
		live.set(workers + 1);
		threads.newThread(this::sweep).start();
		if (keeper != null) {
			keeper.start();
		}
		for (int i = 0; i < workers; i++) {
			threads.newThread(this::work).start();
		}
	}

	/** Takes what another instance has told. */
	void announced(Lane lane) {
		if (lane.equals(RowAnnouncer.WAITS)) {
			lookForWaitsBy(0);
		}
		else if (lane.equals(RowAnnouncer.RESUMED)) {
			pauses.distrust();
			lanes.sweepAtOnce();
		}
		else {
			lanes.offer(lane, null, 0);
		}
	}

	void lookForWaitsBy(long millis) {
		if (keeper != null) {
			keeper.lookBy(millis);
		}
	}

	/** Offers all that is due now, and returns whether there is or was any work. */
	boolean catchUp() throws InterruptedException {
		DatabaseClock clock = runner.failures().clock();
		boolean waits = keeper != null && keeper.catchUp();
		boolean joins = expireJoins(clock.millis());
		new LaneSweep(runner.table(), lanes, (id) -> isReady(id) && !reactions.hasRelay(id), clock).sweep();
		return lanes.wasBusy() || waits || joins;
	}

	/** Returns how long it is until a wait, a retry, a join or a rate has more work. */
	long millisToNext() {
		long now = runner.failures().clock().millis();
		long next = LongStream
			.of((keeper != null) ? keeper.nextLook() : Long.MAX_VALUE, runner.table().nextRetry(now),
					runner.joins().nextExpiry(now))
			.min()
			.orElseThrow();
		long rate = lanes.nanosToNext();
		return Math.min(next - now, (rate != RatePermits.NEVER) ? rate / 1_000_000 + 1 : TimedWork.NEVER);
	}

	LaneQueue lanes() {
		return lanes;
	}

	/** Gives a relay its thread, unless it has one. */
	void startRelay(String id, Relay relay) {
		Registration reaction = reactions.get(id);
		if (reaction != null) {
			relays.computeIfAbsent(id, (same) -> new RelayWorker(reaction, relay, runner.failures(), lanes, pauses,
					this::offerIn, this::lost)
				.start());
		}
	}

	/** Returns when the relay has let go of its rows. */
	void stopRelay(String id) {
		RelayWorker worker = relays.remove(id);
		if (worker != null) {
			worker.stop().completeOnTimeout(true, 10, TimeUnit.SECONDS).join();
		}
	}

	/**
	 * Takes no more rows, and completes when those that are running have ended or were
	 * abandoned.
	 */
	CompletableFuture<Void> stop() {
		lanes.close();
		runner.solo().close();
		alarms.shutdownNow();
		return CompletableFuture.allOf(
				Stream
					.concat((keeper != null) ? Stream.of(ended, keeper.stop()) : Stream.of(ended),
							relays.values().stream().map(RelayWorker::stop))
					.toArray(CompletableFuture<?>[]::new));
	}

	private void work() {
		AtomicBoolean replaced = new AtomicBoolean();
		for (Turn turn = lanes.take(); turn != null; turn = lanes.take()) {
			serve(turn, replaced);
			lanes.finish(turn);
			if (replaced.get()) {
				lanes.wakeOthers();
				spareThreads.release();
				return;
			}
		}
		threadEnded();
	}

	private void serve(Turn turn, AtomicBoolean replaced) {
		Registration reaction = turn.reaction();
		try {
			if (!reactions.has(reaction) || isPaused(turn)) {
				return;
			}
			if (turn.isToRead()) {
				reader.read(turn, LaneHeads.depthFor(turn.held().size(), reaction.policy().batch(),
						runner.commits().areLikelyFor(reaction)));
				return;
			}
			runner.run(turn, (stuck) -> {
				replaced.set(spareThreads.tryAcquire());
				// A limit that the user has set counts every call that is running.
				lanes.finishAllBut(turn, stuck, replaced.get() && reaction.policy().concurrency() == null);
				if (replaced.get()) {
					threads.newThread(this::work).start();
				}
			});
		}
		catch (RuntimeException | Error ex) {
			lost(ex);
		}
	}

	/**
	 * Such a turn's lanes are dropped, and a sweep finds them after the pause. A shared
	 * lane is still read, since its head may be another reaction's.
	 */
	private boolean isPaused(Turn turn) {
		return !(turn.isToRead() && reactions.sharesItsLane(turn.reaction())) && pauses.isPaused(turn.reaction().id());
	}

	private void threadEnded() {
		if (live.decrementAndGet() == 0) {
			ended.complete(true);
		}
	}

	private void offerIn(Lane lane, long millis) {
		if (millis > 0) {
			schedule(() -> lanes.offer(lane, null, 0), millis + 1);
		}
	}

	/**
	 * Whoever has the lane may not know of its later rows. From the poll interval on,
	 * sweeps see to it.
	 */
	private void tryAgain(Lane lane, int misses) {
		long millis = FIRST_MISS_MILLIS << Math.min(misses - 2, 30);
		if (millis < pollInterval.toMillis() && missed.add(lane) && !schedule(() -> {
			missed.remove(lane);
			lanes.offer(lane, null, misses);
		}, millis)) {
			missed.remove(lane);
		}
	}

	private boolean schedule(Runnable task, long millis) {
		boolean hasRoom = alarms.getQueue().size() < MAX_ALARMS;
		if (hasRoom) {
			var unused = alarms.schedule(task, millis, TimeUnit.MILLISECONDS);
		}
		return hasRoom;
	}

	/**
	 * A sweep that took long is followed by a longer pause, so that sweeping is never
	 * much of the database's load.
	 */
	private void sweep() {
		DatabaseClock clock = runner.failures().clock();
		long poll = pollInterval.toNanos();
		LaneSweep sweep = new LaneSweep(runner.table(), lanes, this::isReady, clock);
		long pause = 0;
		while (lanes.isOpen()) {
			try {
				long due = pause;
				pause = poll;
				sweep.refillFor(due);
				if (lanes.isOpen()) {
					clock.refresh();
					pause = Math.max(poll, 10 * sweep.sweep());
					expireJoins(clock.millis());
					unserved.reportForeign(clock.millis());
					if (unreachable.compareAndSet(true, false)) {
						logger.info("The outbox can reach the database again.");
					}
				}
			}
			catch (InterruptedException ex) {
				// It is stopped by closing the queue. This is left over from a reaction
				// to a notice.
			}
			catch (RuntimeException | Error ex) {
				lost(ex);
			}
		}
		threadEnded();
	}

	private boolean isReady(String id) {
		Registration reaction = reactions.get(id);
		return reaction != null && reaction.ready().getAsBoolean() && !pauses.isPaused(id);
	}

	private boolean expireJoins(long now) {
		boolean any = false;
		for (Registration reaction : reactions.all()) {
			JoinSpec spec = reaction.join();
			if (spec != null) {
				any |= runner.joins().expireOverdue(reaction, spec, runner.claims(), now);
			}
		}
		return any;
	}

	private void lost(Throwable failure) {
		if (unreachable.compareAndSet(false, true)) {
			logger.error("The outbox cannot use the database. Its rows stay there, and it keeps trying.", failure);
		}
	}

}
