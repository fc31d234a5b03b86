package dev.organic.delivery.internal.wait;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.plasma.internal.time.TimedWork;

/**
 * The calls that wait in memory, of all reactions. They run out in the order of their due
 * times, so one alarm serves them all. A call has its place from its emit until it has
 * ended, so the limit also bounds those that are due and find the workers busy.
 */
public final class MemoryWaits implements SmartLifecycle, DisposableBean {

	/**
	 * So many cancels are remembered for a wait that was emitted earlier and commits
	 * later.
	 */
	private static final int MAX_CANCELS = 100_000;

	private static final Log logger = DeliveryLog.get();

	private final NavigableSet<Wait> byTime = new TreeSet<>(
			Comparator.comparingLong(Wait::due).thenComparingLong(Wait::order));

	private final Map<Slot, Set<Wait>> bySlot = new HashMap<>();

	/** By reaction. */
	private final Map<String, Integer> counts = new ConcurrentHashMap<>();

	/** The order of each key's latest cancel, the oldest first. */
	private final Map<Slot, Long> cancels = new LinkedHashMap<>();

	private final ReentrantLock ringing = new ReentrantLock();

	private final AtomicInteger places = new AtomicInteger();

	private final CellTime time;

	private final Emissions emissions;

	private final Executor thread;

	private final int limit;

	private final int phase;

	/** Cancels the alarm that is set. */
	private @Nullable Runnable alarm;

	private long alarmAt;

	private volatile boolean running;

	/**
	 * Makes one.
	 * @param thread on which due calls are handed on
	 */
	public MemoryWaits(CellTime time, Executor thread, int limit, int phase) {
		this.time = time;
		this.emissions = new Emissions(time);
		this.thread = thread;
		this.limit = limit;
		this.phase = phase;
		var unused = time.include(new TestTime());
	}

	public Emission emission() {
		return emissions.at(time.clock().instant().minusMillis(time.shift()));
	}

	/**
	 * Takes a place during the emit, so that the emitter fails before it commits.
	 * @param replaces whether the call will free the place of one that waits for its key
	 */
	public void reserve(Slot slot, boolean replaces, Object chemical) {
		int taken = places.incrementAndGet();
		if (taken > limit && !(replaces && taken <= 2L * limit && hasWaits(slot))) {
			release();
			throw new RejectedExecutionException(
					"%d calls wait in memory, so %s was not accepted for %s. Make the reaction DURABLE, or raise organic.async.max-waits."
						.formatted(limit, Failures.quoteType(chemical), slot.reaction()));
		}
	}

	public void release() {
		places.decrementAndGet();
	}

	private synchronized boolean hasWaits(Slot slot) {
		return bySlot.containsKey(slot);
	}

	/** Whether a chemical that was emitted later has cancelled the key. */
	public synchronized boolean isCancelled(Slot slot, long order) {
		return cancels.getOrDefault(slot, Long.MIN_VALUE) > order;
	}

	/** Adds a wait that has a place. */
	public synchronized void add(Wait wait, boolean replaces) {
		if (isCancelled(wait.slot(), wait.order())) {
			release();
			return;
		}
		Wait kept = wait;
		for (Wait other : replaces ? waitsOf(wait.slot()) : List.<Wait>of()) {
			remove(other);
			release();
			kept = (other.order() > kept.order()) ? other.cappedBy(kept) : kept.cappedBy(other);
		}
		byTime.add(kept);
		counts.merge(kept.slot().reaction(), 1, Integer::sum);
		bySlot.computeIfAbsent(kept.slot(), (first) -> new HashSet<>(2)).add(kept);
		arm();
	}

	/** Drops the waits of a key that were emitted before a place in the order. */
	public synchronized void cancel(Slot slot, long order) {
		cancels.put(slot, Math.max(order, Objects.requireNonNullElse(cancels.remove(slot), order)));
		long oldest = order - TimeUnit.MINUTES.toMicros(WaitRule.CANCEL_MINUTES);
		for (Iterator<Long> each = cancels.values().iterator(); each.next() < oldest || cancels.size() > MAX_CANCELS;) {
			each.remove();
		}
		drop(waitsOf(slot), (wait) -> wait.order() < order);
	}

	/** Drops the waits of a reaction that has ended, and says so. */
	public void dropAllOf(String reaction) {
		int dropped;
		synchronized (this) {
			dropped = drop(byTime, (wait) -> wait.slot().reaction().equals(reaction));
		}
		if (dropped > 0) {
			logger.warn("Dropped %d waiting call(s) of %s, which has ended. Only DURABLE waits outlast their reaction."
				.formatted(dropped, reaction));
		}
	}

	private List<Wait> waitsOf(Slot slot) {
		return List.copyOf(bySlot.getOrDefault(slot, Set.of()));
	}

	private int drop(Collection<Wait> among, Predicate<Wait> which) {
		List<Wait> dropped = among.stream().filter(which).toList();
		dropped.forEach(this::remove);
		places.addAndGet(-dropped.size());
		return dropped.size();
	}

	private void remove(Wait wait) {
		byTime.remove(wait);
		counts.computeIfPresent(wait.slot().reaction(), (same, count) -> (count > 1) ? count - 1 : null);
		bySlot.computeIfPresent(wait.slot(), (same, all) -> (all.remove(wait) && all.isEmpty()) ? null : all);
	}

	private void arm() {
		if (running && !byTime.isEmpty() && (alarm == null || byTime.first().due() < alarmAt)) {
			disarm();
			alarmAt = byTime.first().due();
			alarm = time.alarm(alarmAt - time.clock().millis(), TimeUnit.MILLISECONDS, thread, this::ring);
		}
	}

	private void disarm() {
		if (alarm != null) {
			alarm.run();
			alarm = null;
		}
	}

	private void ring() {
		ringing.lock();
		try {
			for (Wait due = takeDue(); due != null; due = takeDue()) {
				handOn(due);
			}
		}
		finally {
			ringing.unlock();
		}
	}

	private static void handOn(Wait due) {
		try {
			due.call().run();
		}
		catch (RuntimeException | Error ex) {
			logger.error("A call of " + due.slot().reaction() + " is due, and cannot be started.", ex);
		}
	}

	/** With none left it sets the next alarm. */
	private synchronized @Nullable Wait takeDue() {
		if (!running || byTime.isEmpty() || byTime.first().due() > time.clock().millis()) {
			disarm();
			arm();
			return null;
		}
		Wait due = byTime.first();
		remove(due);
		return due;
	}

	public HeldCalls heldBy(String reaction) {
		return new HeldCalls() {

			@Override
			public long count() {
				return counts.getOrDefault(reaction, 0);
			}

			@Override
			public List<Held> list(int offset, int limit) {
				return pageOf(reaction, offset, limit).stream()
					.map((wait) -> new Held((wait.slot().key() != null) ? Notation.label(wait.slot().key()) : null,
							wait.chemicals(), List.of(), wait.due()))
					.toList();
			}

		};
	}

	private synchronized List<Wait> pageOf(String reaction, int offset, int limit) {
		return byTime.stream()
			.filter((wait) -> wait.slot().reaction().equals(reaction))
			.skip(offset)
			.limit(limit)
			.toList();
	}

	/** Counts the calls whose time has not come. */
	public synchronized int size() {
		return byTime.size();
	}

	@Override
	public synchronized void start() {
		running = true;
		arm();
	}

	/** The waits stay for a later start. What is due is handed on first. */
	@Override
	public void stop() {
		ring();
		running = false;
		ring();
	}

	@Override
	public void destroy() {
		int dropped;
		synchronized (this) {
			dropped = drop(byTime, (wait) -> true);
		}
		if (dropped > 0) {
			logger.warn("Shutdown dropped %d waiting call(s). Make their reactions DURABLE to keep them."
				.formatted(dropped));
		}
	}

	@Override
	public boolean isRunning() {
		return running;
	}

	@Override
	public int getPhase() {
		return phase;
	}

	/**
	 * The waits that one chemical can cancel or replace.
	 *
	 * @param key null for a reaction that has none
	 */
	public record Slot(String reaction, @Nullable Object key) {

	}

	/**
	 * One call that waits.
	 *
	 * @param call hands it on, and sees to it that its place is released
	 */
	public record Wait(Slot slot, long order, long due, long cap, List<?> chemicals, Runnable call) {

		Wait cappedBy(Wait replaced) {
			long lowest = Math.min(cap, replaced.cap());
			return new Wait(slot, order, Math.min(due, lowest), lowest, chemicals, call);
		}

	}

	/** Its alarm is one of the cell's, so a test's clock needs only to undo. */
	private final class TestTime implements TimedWork {

		@Override
		public boolean catchUp() {
			return false;
		}

		@Override
		public Runnable checkpoint() {
			long before = emission().order();
			return () -> {
				synchronized (MemoryWaits.this) {
					drop(byTime, (wait) -> wait.order() > before);
					disarm();
					arm();
				}
			};
		}

	}

}
