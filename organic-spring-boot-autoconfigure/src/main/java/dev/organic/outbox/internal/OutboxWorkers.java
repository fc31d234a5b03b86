package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.join.JoinSpec;

/**
 * One run of this instance's outbox threads, from start to stop: the workers, and a
 * sweeper that finds what no local commit announced. They are threads of their own,
 * because each holds a connection and must not wait behind other tasks.
 */
final class OutboxWorkers {

	private static final int MAX_ALARMS = 10_000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final LaneQueue lanes;

	private final Map<String, RelayWorker> relays = new ConcurrentHashMap<>();

	private final ScheduledThreadPoolExecutor alarms;

	private final CompletableFuture<Void> ended;

	private final AtomicBoolean unreachable = new AtomicBoolean();

	private final RowRunner runner;

	private final Map<String, Registration> reactions;

	private final UnservedRows unserved;

	OutboxWorkers(RowRunner runner, Map<String, Registration> reactions, Predicate<String> hasRelay,
			UnservedRows unserved, int count) {
		this.lanes = new LaneQueue(hasRelay);
		this.runner = runner;
		this.reactions = reactions;
		this.unserved = unserved;
		ThreadFactory threads = new BareThreads("organic-outbox-");
		this.alarms = new ScheduledThreadPoolExecutor(1, threads, new ThreadPoolExecutor.DiscardPolicy());
		this.ended = CompletableFuture.allOf(Stream
			.concat(Stream.<Runnable>of(this::sweep), Stream.<Runnable>generate(() -> this::work).limit(count))
			.map((loop) -> CompletableFuture.runAsync(loop, (task) -> threads.newThread(task).start()))
			.toArray(CompletableFuture<?>[]::new));
	}

	void wake(Lane lane) {
		lanes.offer(lane);
	}

	/** Gives a relay its thread, unless it has one. */
	void startRelay(String id, Relay relay) {
		Registration reaction = reactions.get(id);
		if (reaction != null) {
			relays.computeIfAbsent(id,
					(same) -> new RelayWorker(reaction, relay, runner.failures(), lanes, this::offerIn, this::lost)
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

	/** Takes no more rows, and completes when those that are running have ended. */
	CompletableFuture<Void> stop() {
		lanes.close();
		runner.solo().close();
		alarms.shutdownNow();
		return CompletableFuture.allOf(Stream.concat(Stream.of(ended), relays.values().stream().map(RelayWorker::stop))
			.toArray(CompletableFuture<?>[]::new));
	}

	private void work() {
		for (Lane lane = lanes.take(); lane != null; lane = lanes.take()) {
			long delay = -1;
			try {
				Registration reaction = reactions.get(lane.reaction());
				delay = (reaction != null) ? runner.run(reaction, lane) : -1;
			}
			catch (RuntimeException | Error ex) {
				lost(ex);
			}
			lanes.done(lane, delay == 0);
			offerIn(lane, delay);
		}
	}

	private void offerIn(Lane lane, long millis) {
		if (millis > 0 && alarms.getQueue().size() < MAX_ALARMS) {
			var unused = alarms.schedule(() -> lanes.offer(lane), millis + 1, TimeUnit.MILLISECONDS);
		}
	}

	/**
	 * A sweep that took long is followed by a longer pause, so that sweeping is never
	 * much of the database's load.
	 */
	private void sweep() {
		Clock clock = runner.failures().clock();
		long poll = runner.failures().settings().pollInterval().toNanos();
		LaneSweep sweep = new LaneSweep(runner.table(), lanes, this::isReady, clock);
		long pause = 0;
		while (lanes.isOpen()) {
			try {
				long due = pause;
				pause = poll;
				sweep.refillFor(due);
				if (lanes.isOpen()) {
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
	}

	private boolean isReady(String id) {
		Registration reaction = reactions.get(id);
		return reaction != null && reaction.ready().getAsBoolean();
	}

	private void expireJoins(long now) {
		for (Registration reaction : reactions.values()) {
			JoinSpec spec = reaction.join();
			if (spec != null) {
				runner.joins().expireOverdue(reaction, spec, runner.claims(), now);
			}
		}
	}

	private void lost(Throwable failure) {
		if (unreachable.compareAndSet(false, true)) {
			logger.error("The outbox cannot use the database. Its rows stay there, and it keeps trying.", failure);
		}
	}

}
