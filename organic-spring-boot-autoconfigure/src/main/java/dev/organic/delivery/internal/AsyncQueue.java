package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.task.TaskDecorator;

import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.plasma.internal.call.Failures;

/**
 * The bounded queue of {@code ASYNC} calls.
 * <p>
 * A call takes its place during the emit, so that a full queue fails the emitter before
 * it commits, and is submitted after the commit. Calls with one key form a lane, of which
 * only the head is ready. Each ready call is one task of the executor, so that other
 * users of the executor get their turns.
 * <p>
 * A reaction that emitted into a full queue would wait for itself. So calls made by the
 * queue's own threads may use a reserve beyond the capacity.
 */
public final class AsyncQueue implements SmartLifecycle, DisposableBean {

	/**
	 * Drains after {@code kill} and the outbox, whose reactions may emit, and before the
	 * task executors stop.
	 */
	public static final int PHASE = DEFAULT_PHASE - 8192 - 2;

	private static final int RESERVE = 100_000;

	private static final Log logger = DeliveryLog.get();

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition hasRoom = lock.newCondition();

	private final Queue<Place> ready = new ArrayDeque<>();

	/** The calls behind the one that is ready or running, by key. */
	private final Map<Object, Queue<Place>> lanes = new HashMap<>();

	private final Set<Thread> workers = ConcurrentHashMap.newKeySet();

	private final List<Runnable> whenIdle = new ArrayList<>();

	private final Limits limits;

	private final Executor executor;

	private final TaskDecorator decorator;

	/** The calls that have a place and have not started. */
	private int waiting;

	/** The calls that were submitted and have not ended. */
	private int unfinished;

	private int dispatched;

	private volatile boolean running;

	private volatile boolean stopped;

	/**
	 * Makes a queue. The decorator is applied during the emit, since a call may be handed
	 * to the executor by any thread.
	 */
	public AsyncQueue(Limits limits, Executor executor, TaskDecorator decorator) {
		this.limits = limits;
		this.executor = executor;
		this.decorator = decorator;
	}

	Place reserve(String reaction, Object chemical, @Nullable Object key, Runnable call) throws InterruptedException {
		Place place = new Place(key, decorator.decorate(call));
		long limit = limits.capacity() + (workers.contains(Thread.currentThread()) ? (long) RESERVE : 0);
		long patience = TimeUnit.NANOSECONDS.convert(limits.emitTimeout());
		lock.lock();
		try {
			while (waiting >= limit) {
				if (patience <= 0) {
					throw new RejectedExecutionException(
							("The queue of asynchronous reactions stayed full with %d calls for %d ms, so %s was not accepted for %s. "
									+ "Emit more slowly, or raise organic.async.queue-capacity.")
								.formatted(waiting, limits.emitTimeout().toMillis(), Failures.quoteType(chemical),
										reaction));
				}
				patience = hasRoom.awaitNanos(patience);
			}
			waiting++;
			return place;
		}
		finally {
			lock.unlock();
		}
	}

	/** Changes the state under the lock, then starts what has become ready. */
	private void update(Runnable change) {
		List<Place> starting = new ArrayList<>(1);
		List<Runnable> idle = List.of();
		lock.lock();
		try {
			change.run();
			for (; dispatched < limits.concurrency() && !ready.isEmpty(); dispatched++) {
				starting.add(ready.remove());
			}
			if (unfinished == 0 && !whenIdle.isEmpty()) {
				stopped = true;
				idle = List.copyOf(whenIdle);
				whenIdle.clear();
			}
		}
		finally {
			lock.unlock();
		}
		starting.forEach(this::dispatch);
		idle.forEach(Runnable::run);
	}

	private void dispatch(Place place) {
		try {
			executor.execute(place::run);
		}
		catch (RuntimeException ex) {
			logger.debug("The task executor refused an asynchronous reaction, which gets a thread of its own.", ex);
			new Thread(place::run, "organic-async").start();
		}
	}

	private void freePlace() {
		waiting--;
		hasRoom.signalAll();
	}

	/** The number of calls that wait for their commit or their turn. */
	public int size() {
		lock.lock();
		try {
			return waiting;
		}
		finally {
			lock.unlock();
		}
	}

	@Override
	public void start() {
		stopped = false;
		running = true;
	}

	@Override
	public void stop() {
		CompletableFuture<Boolean> drained = new CompletableFuture<>();
		stop(() -> drained.complete(true));
		drained.join();
	}

	@Override
	public void stop(Runnable callback) {
		running = false;
		update(() -> whenIdle.add(callback));
	}

	@Override
	public void destroy() {
		update(() -> {
			if (unfinished > 0) {
				logger.error(unfinished
						+ " asynchronous reactions had not finished when shutdown went on. Raise spring.lifecycle.timeout-per-shutdown-phase, or make them DURABLE.");
			}
		});
	}

	@Override
	public boolean isRunning() {
		return running;
	}

	@Override
	public int getPhase() {
		return PHASE;
	}

	/** The settings under {@code organic.async}. */
	public record Limits(int capacity, int concurrency, Duration emitTimeout) {
	}

	/** One call's place in the queue. It is either submitted or cancelled. */
	final class Place {

		private final @Nullable Object key;

		private final Runnable call;

		private Place(@Nullable Object key, Runnable call) {
			this.key = key;
			this.call = call;
		}

		void submit() {
			if (stopped) {
				// Nothing would wait for it any more, so the emitter runs it.
				cancel();
				call.run();
				return;
			}
			update(() -> {
				unfinished++;
				Queue<Place> lane = (key != null) ? lanes.putIfAbsent(key, new ArrayDeque<>(1)) : null;
				((lane != null) ? lane : ready).add(this);
			});
		}

		void cancel() {
			update(AsyncQueue.this::freePlace);
		}

		private void run() {
			update(AsyncQueue.this::freePlace);
			boolean outermost = workers.add(Thread.currentThread());
			try {
				call.run();
			}
			finally {
				if (outermost) {
					workers.remove(Thread.currentThread());
				}
				update(this::finish);
			}
		}

		private void finish() {
			unfinished--;
			dispatched--;
			Queue<Place> lane = (key != null) ? lanes.get(key) : null;
			if (lane != null && !lane.isEmpty()) {
				ready.add(lane.remove());
			}
			else if (key != null) {
				lanes.remove(key);
			}
		}

	}

}
