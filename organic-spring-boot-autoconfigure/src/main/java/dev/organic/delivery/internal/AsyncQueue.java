package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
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
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.task.TaskDecorator;

import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.time.CellTime;

/**
 * The bounded queue of {@code ASYNC} calls.
 * <p>
 * A call takes its place during the emit, so that a full queue fails the emitter before
 * it commits. Calls with one key form a lane, which a call joins just before the commit,
 * while the emitter still has its locks. The head of a lane is ready once it is committed
 * and has passed its reaction's {@link AsyncGate}. A call that waits for a retry stays
 * the head.
 * <p>
 * Each ready call is one task of the executor, so that other users of the executor get
 * their turns. An executor may copy the context of the thread that hands it a task. So an
 * emitter hands over only its own call, and only while little waits. Every other task is
 * handed over by a thread that has no context, and picks its call when it starts: that is
 * how reactions take turns, however long the executor's own queue is.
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

	/** How many calls may wait in the executor's queue out of turn. */
	private static final int MAX_OUT_OF_TURN = 8;

	private static final Log logger = DeliveryLog.get();

	private final BareThreads threads = new BareThreads("organic-async-");

	private final Executor relay = threads.pool(1);

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition hasRoom = lock.newCondition();

	private final Turns<Place> ready = new Turns<>();

	/** The calls of each key, from the one that is ready or running. */
	private final Map<Object, Queue<Place>> lanes = new HashMap<>();

	private final Set<Thread> workers = ConcurrentHashMap.newKeySet();

	private final List<Runnable> whenIdle = new ArrayList<>();

	/** What cancels the alarm of each gate and each call that has one. */
	private final Map<Object, Runnable> alarms = new HashMap<>();

	private final Set<AsyncGate<Place>> gates = ConcurrentHashMap.newKeySet();

	/** The calls that wait for a retry. */
	private final Set<Place> pausing = new LinkedHashSet<>();

	private final ExecutorSize executorSize;

	private final Limits limits;

	private final CellTime time;

	private final Executor executor;

	private final TaskDecorator decorator;

	private final BooleanSupplier executorDecorates;

	/** The calls that have a place and have not started. */
	private int waiting;

	/** The calls that were submitted and have not ended. */
	private int unfinished;

	/** The tasks that were handed over and have not ended. */
	private int dispatched;

	/** Those of them that have yet to pick a call. */
	private int undecided;

	/** Those that came with their call, and have not started. */
	private int outOfTurn;

	/** Whether a call has ended since a test's clock last asked. */
	private boolean anyEnded;

	private volatile boolean running;

	private volatile boolean draining;

	private volatile boolean stopped;

	/**
	 * Makes a queue. The decorator is applied during the emit, since a call may be handed
	 * to the executor by any thread.
	 * @param executorDecorates whether the executor is known to copy context, so that the
	 * decorator covers that too
	 */
	public AsyncQueue(Limits limits, Executor executor, TaskDecorator decorator, BooleanSupplier executorDecorates,
			ExecutorSize executorSize, CellTime time) {
		this.time = time;
		this.executorSize = executorSize;
		this.executorDecorates = executorDecorates;
		this.limits = limits;
		this.executor = executor;
		this.decorator = decorator;
		var unused = time.include(this::wasBusy);
	}

	private boolean wasBusy() {
		lock.lock();
		try {
			boolean busy = anyEnded || dispatched > 0;
			anyEnded = false;
			return busy;
		}
		finally {
			lock.unlock();
		}
	}

	AsyncGate<Place> register(String reaction, CallPolicy policy) {
		AsyncGate<Place> gate = new AsyncGate<>(reaction, policy, time);
		gates.add(gate);
		return gate;
	}

	void unregister(AsyncGate<Place> gate) {
		gates.remove(gate);
	}

	/** It may look the executor up, so it is not for use under the lock. */
	int concurrencyOf(AsyncGate<Place> gate) {
		return gate.policy()
			.concurrencyAmong(executorSize.capacity(limits.concurrency(), gates.size() > 1), gates.size());
	}

	Place reserve(AsyncGate<Place> gate, Object chemical, @Nullable Object key, Consumer<Place> call)
			throws InterruptedException {
		Place place = new Place(gate, key, call);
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
										gate.reaction()));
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

	/** Makes a place for a call that counts against a limit of its own. */
	Place placeBeside(AsyncGate<Place> gate, @Nullable Object key, Consumer<Place> call) {
		Place place = new Place(gate, key, call);
		place.counted = false;
		place.late = true;
		return place;
	}

	/** Changes the state under the lock, then starts what has become ready. */
	private void update(Runnable change) {
		int starting = 0;
		List<Runnable> idle = List.of();
		lock.lock();
		try {
			change.run();
			starting = Math.min(limits.concurrency() - dispatched, ready.size() - undecided);
			dispatched += starting;
			undecided += starting;
			if (unfinished == 0 && !whenIdle.isEmpty()) {
				stopped = true;
				idle = List.copyOf(whenIdle);
				whenIdle.clear();
			}
		}
		finally {
			lock.unlock();
		}
		for (int i = 0; i < starting; i++) {
			relay.execute(() -> {
				CallMdc.makeEmpty();
				dispatch(this::runNext);
			});
		}
		idle.forEach(Runnable::run);
	}

	private void dispatch(Runnable task) {
		try {
			executor.execute(task);
		}
		catch (RuntimeException ex) {
			logger.debug("The task executor refused an asynchronous reaction, which gets a thread of its own.", ex);
			threads.newThread(task).start();
		}
	}

	private void runNext() {
		Place next;
		lock.lock();
		try {
			undecided--;
			next = ready.remove();
			next.free();
		}
		finally {
			lock.unlock();
		}
		next.run();
	}

	/** Makes the calls ready that a gate lets through, and sees to the next permit. */
	private void open(AsyncGate<Place> gate, int limit) {
		for (Place next = gate.poll(limit); next != null; next = gate.poll(limit)) {
			ready.add(gate.reaction(), next);
		}
		long delay = gate.setAlarm(limit);
		if (delay >= 0) {
			setAlarm(gate, delay, TimeUnit.NANOSECONDS, () -> {
				gate.alarmRang();
				open(gate, limit);
			});
		}
	}

	private void setAlarm(Object owner, long delay, TimeUnit unit, Runnable change) {
		alarms.put(owner, time.alarm(delay, unit, Runnable::run, () -> update(() -> {
			alarms.remove(owner);
			change.run();
		})));
	}

	/** The number of calls that wait for their commit, their turn or a retry. */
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
		List<Runnable> overtaken = new ArrayList<>();
		// A stop that ran out of time must not take effect when the queue is next idle.
		update(() -> {
			overtaken.addAll(whenIdle);
			whenIdle.clear();
			stopped = false;
			draining = false;
		});
		overtaken.forEach(Runnable::run);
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
		update(() -> {
			draining = true;
			List.copyOf(pausing).forEach(Place::resume);
			whenIdle.add(callback);
		});
	}

	@Override
	public void destroy() {
		update(() -> {
			alarms.values().forEach(Runnable::run);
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

	/** Tells how many calls to give the executor at a time. */
	public interface ExecutorSize {

		/**
		 * Returns no more than a limit.
		 * @param shared whether several reactions use it
		 */
		int capacity(int most, boolean shared);

	}

	/** The settings under {@code organic.async}. */
	public record Limits(int capacity, int concurrency, Duration emitTimeout) {
	}

	/** One call's place in the queue. It is either submitted or cancelled. */
	final class Place {

		private final AsyncGate<Place> gate;

		private final int limit;

		private final @Nullable Object key;

		private final Runnable call;

		/** Null until it joins one, and for a call with no key. */
		private @Nullable Queue<Place> lane;

		/** Whether it counts against the capacity while it waits. */
		private boolean counted = true;

		private boolean submitted;

		/**
		 * Whether it is submitted at a commit, when its thread may have another context
		 * than at the emit.
		 */
		private boolean late;

		private boolean direct;

		private boolean started;

		/** The pause that the run which is under way has asked for, or -1. */
		private long pause = -1;

		private Place(AsyncGate<Place> gate, @Nullable Object key, Consumer<Place> call) {
			this.gate = gate;
			this.limit = concurrencyOf(gate);
			this.key = key;
			this.call = decorator.decorate(() -> call.accept(this));
		}

		/** Tells the reaction's rate that this run has reached its method. */
		void start() {
			if (gate.policy().rate() != null && !started) {
				started = true;
				update(() -> {
					gate.started();
					open(gate, limit);
				});
			}
		}

		/**
		 * Has the call run again after a pause, unless the queue is draining. Shutdown
		 * cuts a pause short.
		 */
		boolean retryIn(long millis) {
			pause = draining ? -1 : millis;
			return pause >= 0;
		}

		private void free() {
			if (counted) {
				waiting--;
				hasRoom.signalAll();
			}
		}

		private void resume() {
			if (pausing.remove(this)) {
				enterGate();
			}
		}

		private void enterGate() {
			if (gate.offer(this, limit)) {
				ready.add(gate.reaction(), this);
			}
			open(gate, limit);
		}

		/** Fixes its order within its key. Later calls wait until its fate is known. */
		void lineUp() {
			late = true;
			if (key != null) {
				update(this::joinLane);
			}
		}

		private void joinLane() {
			if (key != null && lane == null) {
				lane = lanes.computeIfAbsent(key, (first) -> new ArrayDeque<>(1));
				lane.add(this);
			}
		}

		/** Returns false, and gives the place up, if nothing would wait for the call. */
		boolean submit() {
			if (stopped) {
				cancel();
				return false;
			}
			boolean ownContext = !late || !executorDecorates.getAsBoolean();
			update(() -> {
				joinLane();
				unfinished++;
				submitted = true;
				if ((lane == null || lane.peek() == this) && gate.offer(this, limit)) {
					direct = ownContext && ready.size() == 0 && outOfTurn < MAX_OUT_OF_TURN
							&& dispatched < limits.concurrency();
					if (direct) {
						outOfTurn++;
						dispatched++;
					}
					else {
						ready.add(gate.reaction(), this);
					}
				}
				open(gate, limit);
			});
			if (direct) {
				dispatch(this::runOutOfTurn);
			}
			return true;
		}

		void cancel() {
			update(() -> {
				free();
				leaveLane();
			});
		}

		private void runOutOfTurn() {
			update(() -> {
				outOfTurn--;
				free();
			});
			run();
		}

		private void run() {
			boolean outermost = workers.add(Thread.currentThread());
			try {
				call.run();
			}
			finally {
				if (outermost) {
					workers.remove(Thread.currentThread());
				}
				start();
				update(this::ended);
			}
		}

		private void ended() {
			dispatched--;
			anyEnded = true;
			gate.ended();
			started = false;
			if (pause < 0) {
				unfinished--;
				leaveLane();
			}
			else {
				waiting += counted ? 1 : 0;
				pausing.add(this);
				setAlarm(this, draining ? 0 : pause, TimeUnit.MILLISECONDS, this::resume);
				pause = -1;
			}
			open(gate, limit);
		}

		private void leaveLane() {
			if (lane == null) {
				return;
			}
			boolean wasHead = lane.peek() == this;
			lane.remove(this);
			Place next = lane.peek();
			if (next == null) {
				lanes.remove(key);
			}
			else if (wasHead && next.submitted) {
				next.enterGate();
			}
		}

	}

}
