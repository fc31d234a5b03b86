package dev.organic.delivery.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.transaction.DeliveryLog;

/**
 * Gets the calls that are ready onto the executor's threads. The {@link AsyncQueue}'s
 * lock guards it.
 * <p>
 * An executor may copy the context of the thread that hands it a task. So an emitter
 * hands over only its own call, and only while little waits. Every other task is handed
 * over by a thread that has no context, and picks its call when it starts: that is how
 * reactions take turns, however long the executor's own queue is.
 * <p>
 * Waking a thread costs more than many a call. So on a plain pool a task goes on with
 * further calls, though for only a millisecond: the executor has other users. And the
 * calls of reactions that have been quick get no tasks of their own while there is a
 * <em>lead</em>, a task that will come to them. A lead that gets stuck loses that role.
 */
final class AsyncTasks {

	/** How many calls may wait in the executor's queue out of turn. */
	private static final int MAX_OUT_OF_TURN = 8;

	/** How long a task takes further calls. */
	private static final long SLICE_NANOS = 1_000_000;

	/** How often a lead is looked at. Each look wakes a thread. */
	private static final long PATIENCE_NANOS = 4_000_000;

	private final BareThreads threads = new BareThreads("organic-async-");

	private final Executor relay = threads.pool(1);

	private final ScheduledExecutorService timer = threads.timer();

	private final Set<Thread> workers = ConcurrentHashMap.newKeySet();

	private final Turns<Call> ready = new Turns<>();

	private final AsyncExecutor executor;

	private final int concurrency;

	/** Makes a change under the lock, and then starts the tasks that are due. */
	private final Consumer<Runnable> update;

	/** The tasks that were handed over and have not ended. */
	private int dispatched;

	/** Those of them that have yet to pick a call. */
	private int undecided;

	/** Those that came with their call, and have not started. */
	private int outOfTurn;

	/** The ready calls that do not wait for the lead. */
	private int slow;

	private @Nullable Task lead;

	private boolean watching;

	AsyncTasks(AsyncExecutor executor, int concurrency, Consumer<Runnable> update) {
		this.executor = executor;
		this.concurrency = concurrency;
		this.update = update;
	}

	/** Needs no lock. */
	boolean isWorker() {
		return workers.contains(Thread.currentThread());
	}

	boolean isBusy() {
		return dispatched > 0;
	}

	/** Whether the lead, or else its watch, will bring about another update. */
	boolean hasWatchedLead() {
		return lead != null && watching;
	}

	void add(Call call) {
		slow += call.isQuick() ? 0 : 1;
		ready.add(call.reaction(), call);
	}

	/**
	 * As {@link #add}, for a call whose emitter has its context at hand.
	 * @return a task for the emitter to {@link #dispatch}, or null if the call waits
	 */
	@Nullable Task addOwn(Call call) {
		if (ready.size() > 0 || outOfTurn == MAX_OUT_OF_TURN || dispatched >= concurrency
				|| (lead != null && call.isQuick())) {
			add(call);
			return null;
		}
		outOfTurn++;
		dispatched++;
		Task task = new Task(call);
		lead = call.isQuick() ? task : lead;
		return task;
	}

	/** Returns the tasks that the ready calls need, for {@link #relay}. */
	List<Task> due() {
		int waiting = ready.size();
		if (waiting == 0) {
			return List.of();
		}
		int room = Math.min(concurrency - dispatched, waiting - undecided);
		int leading = (waiting > slow && lead == null) ? 1 : 0;
		int others = undecided - ((lead != null && lead.call == null) ? 1 : 0);
		int starting = Math.min(room, leading + Math.max(0, slow - others));
		List<Task> tasks = (starting > 0) ? new ArrayList<>(starting) : List.of();
		for (int i = 0; i < starting; i++) {
			Task task = new Task(null);
			lead = (i < leading) ? task : lead;
			dispatched++;
			undecided++;
			tasks.add(task);
		}
		if (lead != null && waiting > slow && !watching) {
			watching = true;
			watch(lead, lead.call);
		}
		return tasks;
	}

	/** While the task moves on, this takes no lock, and so does not hold it up. */
	private void watch(Task watched, @Nullable Call before) {
		var unused = timer.schedule(() -> {
			Call now = watched.call;
			if (now != null && now != before) {
				watch(watched, now);
				return;
			}
			update.accept(() -> {
				watching = false;
				lead = (lead == watched && watched.call == before) ? null : lead;
			});
		}, PATIENCE_NANOS, TimeUnit.NANOSECONDS);
	}

	/** Hands a task over from a thread with no context. Not for use under the lock. */
	void relay(Task task) {
		relay.execute(() -> {
			CallMdc.makeEmpty();
			dispatch(task);
		});
	}

	/** Not for use under the lock. */
	void dispatch(Task task) {
		task.handing = Thread.currentThread();
		try {
			executor.execute(task);
		}
		catch (RuntimeException ex) {
			DeliveryLog.get()
				.debug("The task executor refused an asynchronous reaction, which gets a thread of its own.", ex);
			threads.newThread(task).start();
		}
		finally {
			task.handing = null;
		}
	}

	/** What a task needs of a call. All but {@link #run} is called under the lock. */
	interface Call {

		String reaction();

		/** Whether it may wait for the lead. That does not change while it is ready. */
		boolean isQuick();

		void picked();

		void run();

		/** Is told how long it took, or -1 if that says nothing about later ones. */
		void ended(long nanos);

	}

	/** One task of the executor. */
	final class Task implements Runnable {

		/** The call that it has come with or is making. */
		private volatile @Nullable Call call;

		/** The thread that is handing it over. It matters only to that thread. */
		private @Nullable Thread handing;

		private Task(@Nullable Call call) {
			this.call = call;
		}

		@Override
		public void run() {
			// A full pool may run a task in its caller, who has a context and other work.
			boolean several = executor.isPlainPool() && handing != Thread.currentThread();
			boolean outermost = workers.add(Thread.currentThread());
			try {
				update.accept(this::begin);
				makeCalls(several);
			}
			finally {
				if (outermost) {
					workers.remove(Thread.currentThread());
				}
			}
		}

		private void begin() {
			Call first = call;
			if (first != null) {
				outOfTurn--;
				first.picked();
			}
			else {
				undecided--;
				pick();
			}
		}

		private void makeCalls(boolean several) {
			long first = System.nanoTime();
			for (Call current = call; current != null; current = call) {
				long start = System.nanoTime();
				boolean returned = false;
				try {
					current.run();
					returned = true;
				}
				finally {
					long now = System.nanoTime();
					end(current, several ? now - start : -1, returned && several && now - first < SLICE_NANOS
							&& !Thread.currentThread().isInterrupted());
				}
			}
		}

		private void end(Call made, long nanos, boolean goOn) {
			update.accept(() -> {
				made.ended(nanos);
				// A call that waits in the executor's queue cannot be picked, and needs
				// the thread.
				if (goOn && outOfTurn == 0) {
					pick();
				}
				else {
					retire();
				}
			});
		}

		private void pick() {
			if (ready.size() == 0) {
				retire();
				return;
			}
			Call next = ready.remove();
			call = next;
			next.picked();
			if (next.isQuick()) {
				lead = (lead != null) ? lead : this;
			}
			else {
				slow--;
				lead = (lead != this) ? lead : null;
			}
		}

		private void retire() {
			call = null;
			dispatched--;
			lead = (lead != this) ? lead : null;
		}

	}

}
