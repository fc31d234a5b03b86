package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Stream;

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
 * the head. The {@link AsyncTasks} run what is ready.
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

	private final AsyncTasks tasks;

	private final CallInbox<Place> inbox = new CallInbox<>((place) -> place.enter(false));

	private final KeyLanes<Place> lanes = new KeyLanes<>();

	private final List<Runnable> whenIdle = new ArrayList<>();

	/** What cancels the alarm of each gate and each call that has one. */
	private final Map<Object, Runnable> alarms = new HashMap<>();

	private final Set<AsyncGate<Place>> gates = ConcurrentHashMap.newKeySet();

	/** The calls that wait for a retry. */
	private final Set<Place> pausing = new LinkedHashSet<>();

	private final Limits limits;

	private final CellTime time;

	private final AsyncExecutor executor;

	private final TaskDecorator decorator;

	/** The calls that have a place and have not started. */
	private final AtomicInteger waiting = new AtomicInteger();

	/** The calls that were submitted and have not ended. */
	private int unfinished;

	/** Whether a call has ended since a test's clock last asked. */
	private boolean anyEnded;

	private volatile boolean running;

	private volatile boolean draining;

	private volatile boolean stopped;

	/**
	 * Makes a queue. The decorator is applied during the emit, since a call may be handed
	 * to the executor by any thread.
	 */
	public AsyncQueue(Limits limits, AsyncExecutor executor, TaskDecorator decorator, CellTime time) {
		this.time = time;
		this.tasks = new AsyncTasks(executor, limits.concurrency(), this::update);
		this.limits = limits;
		this.executor = executor;
		this.decorator = decorator;
		var unused = time.include(this::wasBusy);
	}

	private boolean wasBusy() {
		lock.lock();
		try {
			boolean busy = anyEnded || tasks.isBusy();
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
		return gate.policy().concurrencyAmong(executor.capacity(limits.concurrency(), gates.size() > 1), gates.size());
	}

	Place reserve(AsyncGate<Place> gate, Object chemical, KeyLanes.@Nullable Key key, Consumer<Place> call)
			throws InterruptedException {
		Place place = new Place(gate, key, call);
		if (takeRoom(limits.capacity())) {
			return place;
		}
		long limit = limits.capacity() + (tasks.isWorker() ? (long) RESERVE : 0);
		long patience = TimeUnit.NANOSECONDS.convert(limits.emitTimeout());
		lock.lock();
		try {
			while (!takeRoom(limit)) {
				if (patience <= 0) {
					throw new RejectedExecutionException(
							("The queue of asynchronous reactions stayed full with %d calls for %d ms, so %s was not accepted for %s. "
									+ "Emit more slowly, or raise organic.async.queue-capacity.")
								.formatted(waiting.get(), limits.emitTimeout().toMillis(), Failures.quoteType(chemical),
										gate.reaction()));
				}
				patience = hasRoom.awaitNanos(patience);
			}
			return place;
		}
		finally {
			lock.unlock();
		}
	}

	private boolean takeRoom(long limit) {
		return waiting.getAndUpdate((taken) -> (taken < limit) ? taken + 1 : taken) < limit;
	}

	/** Makes a place for a call that counts against a limit of its own. */
	Place placeBeside(AsyncGate<Place> gate, KeyLanes.@Nullable Key key, Consumer<Place> call) {
		Place place = new Place(gate, key, call);
		place.counted = false;
		place.late = true;
		return place;
	}

	/** Changes the state under the lock, then starts what has become ready. */
	private void update(Runnable change) {
		List<AsyncTasks.Task> starting;
		List<Runnable> idle = List.of();
		lock.lock();
		try {
			inbox.drain();
			change.run();
			starting = tasks.due();
			if (tasks.hasWatchedLead() && !draining) {
				inbox.open();
			}
			else if (inbox.close()) {
				starting = Stream.concat(starting.stream(), tasks.due().stream()).toList();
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
		if (!starting.isEmpty() || !idle.isEmpty()) {
			starting.forEach(tasks::relay);
			idle.forEach(Runnable::run);
		}
	}

	/** Makes the calls ready that a gate lets through, and sees to the next permit. */
	private void open(AsyncGate<Place> gate, int limit) {
		for (Place next = gate.poll(limit); next != null; next = gate.poll(limit)) {
			next.makeReady();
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
		return waiting.get();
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

	/** The settings under {@code organic.async}. */
	public record Limits(int capacity, int concurrency, Duration emitTimeout) {
	}

	/** One call's place in the queue. It is either submitted or cancelled. */
	final class Place implements AsyncTasks.Call {

		private final AsyncGate<Place> gate;

		private final int limit;

		private final KeyLanes.@Nullable Key key;

		private final Runnable call;

		/** Null until it joins one, and for a call with no key. */
		private KeyLanes<Place>.@Nullable Lane lane;

		/** Whether it counts against the capacity while it waits. */
		private boolean counted = true;

		private boolean submitted;

		/**
		 * Whether it is submitted at a commit, when its thread may have another context
		 * than at the emit.
		 */
		private boolean late;

		/** The task that its emitter hands over, if it gets one. */
		private AsyncTasks.@Nullable Task own;

		private boolean quick;

		private boolean started;

		/** The pause that the run which is under way has asked for, or -1. */
		private long pause = -1;

		private Place(AsyncGate<Place> gate, KeyLanes.@Nullable Key key, Consumer<Place> call) {
			this.gate = gate;
			this.limit = gate.limit(gates.size(), AsyncQueue.this::concurrencyOf);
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

		@Override
		public String reaction() {
			return gate.reaction();
		}

		@Override
		public boolean isQuick() {
			return quick;
		}

		private void makeReady() {
			quick = gate.isQuick();
			tasks.add(this);
		}

		@Override
		public void picked() {
			if (counted) {
				waiting.decrementAndGet();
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
				makeReady();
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
				lane = lanes.join(key, this);
			}
		}

		/** Returns false, and gives the place up, if nothing would wait for the call. */
		boolean submit() {
			if (stopped) {
				cancel();
				return false;
			}
			if (gate.isQuick() && inbox.offer(this)) {
				return true;
			}
			boolean ownContext = !late || !executor.decorates();
			update(() -> enter(ownContext));
			if (own != null) {
				tasks.dispatch(own);
			}
			return true;
		}

		private void enter(boolean mayGetOwnTask) {
			joinLane();
			unfinished++;
			submitted = true;
			if ((lane == null || lane.isLedBy(this)) && gate.offer(this, limit)) {
				quick = gate.isQuick();
				if (mayGetOwnTask) {
					own = tasks.addOwn(this);
				}
				else {
					tasks.add(this);
				}
			}
			open(gate, limit);
		}

		void cancel() {
			update(() -> {
				picked();
				leaveLane();
			});
		}

		@Override
		public void run() {
			try {
				call.run();
			}
			finally {
				start();
			}
		}

		@Override
		public void ended(long nanos) {
			anyEnded = true;
			gate.ended(nanos);
			started = false;
			if (pause < 0) {
				unfinished--;
				leaveLane();
			}
			else {
				waiting.addAndGet(counted ? 1 : 0);
				pausing.add(this);
				setAlarm(this, draining ? 0 : pause, TimeUnit.MILLISECONDS, this::resume);
				pause = -1;
			}
			open(gate, limit);
		}

		private void leaveLane() {
			Place next = (lane != null) ? lane.leave(this) : null;
			if (next != null && next.submitted) {
				next.enterGate();
			}
		}

	}

}
