package dev.organic.outbox.internal;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.join.JoinSpec;

/**
 * One run of this instance's outbox threads, from start to stop: the workers, and a
 * sweeper that finds what no local commit announced. They are threads of their own,
 * because each holds a connection and must not wait behind other tasks.
 */
final class OutboxWorkers {

	private static final int MAX_ALARMS = 10_000;

	private static final int MAX_PAGE = 1000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final LaneQueue lanes = new LaneQueue();

	private final ScheduledThreadPoolExecutor alarms;

	private final CompletableFuture<Void> ended;

	private final AtomicBoolean unreachable = new AtomicBoolean();

	private final RowRunner runner;

	OutboxWorkers(RowRunner runner) {
		this.runner = runner;
		CustomizableThreadFactory threads = new CustomizableThreadFactory("organic-outbox-");
		threads.setDaemon(true);
		this.alarms = new ScheduledThreadPoolExecutor(1, threads, new ThreadPoolExecutor.DiscardPolicy());
		this.ended = CompletableFuture.allOf(Stream
			.concat(Stream.<Runnable>of(this::sweep),
					Stream.<Runnable>generate(() -> this::work).limit(runner.settings().concurrency()))
			.map((loop) -> CompletableFuture.runAsync(loop, (task) -> threads.newThread(task).start()))
			.toArray(CompletableFuture<?>[]::new));
	}

	void wake(long lane) {
		lanes.offer(lane);
	}

	/** Takes no more rows, and completes when those that are running have ended. */
	CompletableFuture<Void> stop() {
		lanes.close();
		alarms.shutdownNow();
		return ended;
	}

	private void work() {
		for (Long lane = lanes.take(); lane != null; lane = lanes.take()) {
			long delay = -1;
			try {
				delay = runner.run(lane);
			}
			catch (RuntimeException | Error ex) {
				lost(ex);
			}
			lanes.done(lane, delay == 0);
			if (delay > 0 && alarms.getQueue().size() < MAX_ALARMS) {
				long due = lane;
				var unused = alarms.schedule(() -> lanes.offer(due), delay + 1, TimeUnit.MILLISECONDS);
			}
		}
	}

	/**
	 * A sweep that took long is followed by a longer pause, so that sweeping is never
	 * much of the database's load.
	 */
	private void sweep() {
		try {
			long spent;
			do {
				spent = 0;
				try {
					spent = findWork();
					expireJoins();
					if (unreachable.compareAndSet(true, false)) {
						logger.info("The outbox can reach the database again.");
					}
				}
				catch (RuntimeException | Error ex) {
					lost(ex);
				}
			}
			while (lanes.awaitSweep(Math.max(runner.settings().pollInterval().toNanos(), 10 * spent)));
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

	/**
	 * Offers each lane whose head is due, and returns the time spent in queries. Pages
	 * shrink where lanes are long, which skips their rows.
	 */
	private long findWork() {
		long spent = 0;
		long after = Long.MIN_VALUE;
		int rows = MAX_PAGE;
		while (lanes.awaitRoom()) {
			long start = System.nanoTime();
			List<OutboxTable.Head> heads = runner.table().heads(after, rows, runner.clock().millis());
			spent += System.nanoTime() - start;
			if (heads.isEmpty()) {
				break;
			}
			heads.stream()
				.filter((head) -> head.due() && isReady(runner.reactions().get(head.reaction())))
				.forEach((head) -> lanes.offer(head.lane()));
			after = heads.get(heads.size() - 1).lane();
			rows = Math.min(MAX_PAGE, 16 * heads.size());
		}
		return spent;
	}

	private static boolean isReady(DurableDelivery.@Nullable Registration reaction) {
		return reaction != null && reaction.ready().getAsBoolean();
	}

	private void expireJoins() {
		for (DurableDelivery.Registration reaction : runner.reactions().values()) {
			JoinSpec spec = reaction.join();
			if (spec != null) {
				runner.joins().expireOverdue(reaction, spec, runner.clock().millis());
			}
		}
	}

	private void lost(Throwable failure) {
		if (unreachable.compareAndSet(false, true)) {
			logger.error("The outbox cannot use the database. Its rows stay there, and it keeps trying.", failure);
		}
	}

}
