package dev.organic.outbox.internal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.RatePermits;

/**
 * The lanes that may have work, for this instance's workers. Reactions take turns, and so
 * do the lanes of one. It holds hints only: the table is the truth, so a hint that does
 * not fit is left for a sweep to find.
 * <p>
 * A lane is first read, together with others, and then its rows are run. Only one worker
 * has it at a time. What a policy holds back waits here, on no thread.
 */
final class LaneQueue {

	/** For each reaction. */
	private static final int CAPACITY = 10_000;

	private static final int LOW = CAPACITY / 4;

	private final ReentrantLock lock = new ReentrantLock();

	private final Condition hasWork = lock.newCondition();

	private final Condition relayHasWork = lock.newCondition();

	private final Condition sweepWanted = lock.newCondition();

	/** The lanes that wait or are being worked on. */
	private final Map<Long, LaneHint> hints = new HashMap<>();

	private final Map<String, ReactionBacklog> backlogs = new HashMap<>();

	/** Those that are not empty, the next one first. Relays are not among them. */
	private final Set<ReactionBacklog> turns = new LinkedHashSet<>();

	/** The reactions of which hints were dropped. */
	private final Set<String> overflowed = new HashSet<>();

	private final DurableReactions reactions;

	/** Offers a lane again later that could not be had so many times. */
	private final ObjIntConsumer<Lane> missed;

	private long tickets;

	private int idle;

	/** The turns that workers have. */
	private int working;

	private boolean anyFinished;

	/** The idle worker that wakes when a policy next lets a call through. */
	private @Nullable Thread watcher;

	private long watchedUntil;

	private boolean sweepAtOnce;

	private volatile boolean closed;

	LaneQueue(DurableReactions reactions, ObjIntConsumer<Lane> missed) {
		this.reactions = reactions;
		this.missed = missed;
	}

	/**
	 * Offers a lane that has a new row.
	 * @param run its rows, if they are known
	 * @return whether it is new here
	 */
	boolean offer(Lane lane, @Nullable LaneRun run, int misses) {
		return locked(() -> {
			boolean known = hints.containsKey(lane.id());
			if (!offer(lane, run, misses, CAPACITY)) {
				overflowed.add(lane.reaction());
			}
			return !known;
		});
	}

	/** Whether a lane waits for a worker here. */
	boolean isWaiting(Lane lane) {
		return locked(() -> {
			LaneHint hint = hints.get(lane.id());
			return (hint != null) ? hint.queued : overflowed.contains(lane.reaction());
		});
	}

	/** Tells whether there was room. A sweep leaves half of it to local commits. */
	boolean offerSwept(Lane lane) {
		return locked(() -> offer(lane, null, 0, CAPACITY / 2));
	}

	private boolean offer(Lane lane, @Nullable LaneRun run, int misses, int limit) {
		LaneHint hint = hints.get(lane.id());
		if (hint != null) {
			hint.announced = (hint.isUnread() || hint.announced != null) ? hint.announced : lane.reaction();
			return true;
		}
		if (size(lane.reaction()) >= limit) {
			return false;
		}
		hint = new LaneHint(lane.id(), misses);
		hint.ticket = tickets++;
		enqueue(hint, lane.reaction(), run);
		wakeAWorker();
		return true;
	}

	private void enqueue(LaneHint hint, String id, @Nullable LaneRun run) {
		Registration reaction = reactions.get(id);
		if (reaction == null) {
			return;
		}
		ReactionBacklog backlog = backlogs.computeIfAbsent(id, (first) -> new ReactionBacklog(reaction, reactions));
		boolean relayed = reactions.hasRelay(id);
		hint.run = relayed ? null : run;
		hint.announced = (hint.run != null) ? hint.announced : null;
		hints.put(hint.lane, hint);
		backlog.add(hint);
		if (relayed) {
			relayHasWork.signalAll();
		}
		else {
			turns.add(backlog);
		}
	}

	private int size(String reaction) {
		ReactionBacklog backlog = backlogs.get(reaction);
		return (backlog != null) ? backlog.size() : 0;
	}

	/**
	 * Wakes one if there is a turn, or a moment that no one waits for. That one wakes the
	 * next.
	 */
	private void wakeAWorker() {
		long wait = (idle > 0) ? delay() : RatePermits.NEVER;
		if (wait == 0 || isUnwatched(wait)) {
			hasWork.signal();
		}
	}

	private long delay() {
		long wait = RatePermits.NEVER;
		for (ReactionBacklog backlog : turns) {
			wait = Math.min(wait, backlog.delay());
		}
		return wait;
	}

	/** Whether a turn is under way or about to be, or has ended since the last call. */
	boolean wasBusy() {
		return locked(() -> {
			wakeAWorker();
			boolean busy = anyFinished || working > 0 || delay() <= ReactionBacklog.READ_PACE;
			anyFinished = false;
			return busy;
		});
	}

	/** Returns in how many nanoseconds a policy lets the next call through. */
	long nanosToNext() {
		lock.lock();
		try {
			return delay();
		}
		finally {
			lock.unlock();
		}
	}

	private boolean isUnwatched(long nanos) {
		return nanos != RatePermits.NEVER && (watcher == null || watchedUntil - System.nanoTime() > nanos);
	}

	/** Waits for a turn, and returns null once the queue is closed. */
	@Nullable Turn take() {
		lock.lock();
		try {
			while (!closed) {
				long wait = RatePermits.NEVER;
				for (ReactionBacklog backlog : turns) {
					wait = Math.min(wait, backlog.delay());
					if (wait == 0) {
						return takeFrom(backlog);
					}
				}
				awaitWork(wait);
			}
			return null;
		}
		finally {
			lock.unlock();
		}
	}

	@SuppressWarnings("WaitNotInLoop")
	private void awaitWork(long nanos) {
		idle++;
		try {
			if (isUnwatched(nanos)) {
				watcher = Thread.currentThread();
				watchedUntil = System.nanoTime() + nanos;
				var unused = hasWork.awaitNanos(nanos);
			}
			else {
				hasWork.await();
			}
		}
		catch (InterruptedException ex) {
			// Workers are stopped by close(). This is left over from a reaction.
		}
		watcher = (watcher == Thread.currentThread()) ? null : watcher;
		idle--;
	}

	private Turn takeFrom(ReactionBacklog backlog) {
		int before = backlog.size();
		Turn turn = backlog.take();
		working++;
		turns.remove(backlog);
		if (backlog.size() > 0) {
			turns.add(backlog);
		}
		shrank(backlog, before);
		wakeAWorker();
		return turn;
	}

	private void shrank(ReactionBacklog backlog, int before) {
		if (before > LOW && backlog.size() <= LOW) {
			sweepWanted.signal();
		}
	}

	/** Tells the reaction's rate that a call has reached its method. */
	void started(Turn turn) {
		if (turn.reaction().policy().rate() != null) {
			change(() -> {
				backlogOf(turn).started(turn);
				wakeAWorker();
			});
		}
	}

	/** Takes a turn's lanes back. Its worker is about to ask for the next. */
	void finish(Turn turn) {
		change(() -> {
			working--;
			anyFinished = true;
			backlogOf(turn).ended(turn, true);
			turn.held().forEach((lane) -> settle(turn, lane));
			turn.held().clear();
		});
	}

	/**
	 * Takes a turn's lanes back but for the one whose call is stuck.
	 * @param frees whether another call of the reaction may run in its place
	 */
	void finishAllBut(Turn turn, long stuck, boolean frees) {
		change(() -> {
			backlogOf(turn).ended(turn, frees);
			turn.held().stream().filter((lane) -> lane != stuck).forEach((lane) -> settle(turn, lane));
			turn.held().removeIf((lane) -> lane != stuck);
			wakeAWorker();
		});
	}

	/** For a worker that has finished a turn, and will not ask for another. */
	void wakeOthers() {
		change(this::wakeAWorker);
	}

	private ReactionBacklog backlogOf(Turn turn) {
		return Objects.requireNonNull(backlogs.get(turn.reaction().id()));
	}

	private void settle(Turn turn, long lane) {
		LaneHint hint = Objects.requireNonNull(hints.remove(lane));
		LaneRun left = turn.leftOf(lane);
		String next = (left != null && left.next() != null) ? left.next() : hint.announced;
		if (!turn.isToRead()) {
			hint.ticket = tickets++;
			hint.misses = turn.hasMissed(lane) ? hint.misses : 0;
		}
		if (turn.hasMissed(lane) && ++hint.misses > 1) {
			missed.accept(new Lane(turn.reaction().id(), lane), hint.misses);
		}
		else if (left != null && !left.rows().isEmpty()) {
			passOn(hint, turn, left.head().reaction(), left);
		}
		else if (next != null || turn.hasMissed(lane)) {
			passOn(hint, turn, Objects.requireNonNullElse(next, turn.reaction().id()), null);
		}
	}

	/** A lane keeps its place with its own reaction, and needs room with another. */
	private void passOn(LaneHint hint, Turn turn, String reaction, @Nullable LaneRun run) {
		if (reaction.equals(turn.reaction().id()) || size(reaction) < CAPACITY) {
			enqueue(hint, reaction, run);
		}
		else {
			overflowed.add(reaction);
		}
	}

	/** Waits a while for lanes of a relay, and takes up to a number. */
	List<Lane> takeForRelay(String reaction, int most, long millis) throws InterruptedException {
		lock.lock();
		try {
			long left = TimeUnit.MILLISECONDS.toNanos(millis);
			while (size(reaction) == 0 && !closed && left > 0) {
				left = relayHasWork.awaitNanos(left);
			}
			ReactionBacklog backlog = backlogs.get(reaction);
			if (backlog == null || closed) {
				return List.of();
			}
			int before = backlog.size();
			List<Lane> lanes = backlog.takeUnread(most).stream().map((id) -> new Lane(reaction, id)).toList();
			shrank(backlog, before);
			return lanes;
		}
		finally {
			lock.unlock();
		}
	}

	/** Takes a relay's lane back. If it has more rows it goes to the end. */
	void relayed(Lane lane, boolean more) {
		change(() -> {
			LaneHint hint = Objects.requireNonNull(hints.remove(lane.id()));
			if (more || hint.announced != null) {
				enqueue(hint, lane.reaction(), null);
			}
		});
	}

	/** Asks for a sweep, since announcements may have been lost. */
	void sweepAtOnce() {
		change(() -> {
			sweepAtOnce = true;
			sweepWanted.signal();
		});
	}

	/** Whether a sweep was asked for since this was last called. */
	boolean isSweepWanted() {
		return locked(() -> {
			boolean wanted = sweepAtOnce;
			sweepAtOnce = false;
			return wanted;
		});
	}

	/**
	 * Returns the reactions that are running low and have more in the table: those of
	 * some that are known to, and those of which hints were dropped. Waits for one up to
	 * a time.
	 */
	Set<String> awaitLow(Set<String> unfinished, long nanos) throws InterruptedException {
		lock.lock();
		try {
			for (long left = nanos;; left = sweepWanted.awaitNanos(left)) {
				Set<String> low = Stream.concat(unfinished.stream(), overflowed.stream())
					.filter((reaction) -> size(reaction) <= LOW)
					.collect(Collectors.toSet());
				if (!low.isEmpty() || left <= 0 || closed || sweepAtOnce) {
					overflowed.removeIf((reaction) -> low.contains(reaction) && !unfinished.contains(reaction));
					return low;
				}
			}
		}
		finally {
			lock.unlock();
		}
	}

	boolean isOpen() {
		return !closed;
	}

	void close() {
		change(() -> {
			closed = true;
			hasWork.signalAll();
			relayHasWork.signalAll();
			sweepWanted.signalAll();
		});
	}

	private void change(Runnable step) {
		locked(() -> {
			step.run();
			return true;
		});
	}

	private boolean locked(BooleanSupplier step) {
		lock.lock();
		try {
			return step.getAsBoolean();
		}
		finally {
			lock.unlock();
		}
	}

}
