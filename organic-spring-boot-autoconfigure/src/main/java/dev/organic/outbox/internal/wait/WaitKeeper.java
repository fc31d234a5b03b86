package dev.organic.outbox.internal.wait;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.Outbox;

/**
 * The thread that moves calls to the outbox when their time has come. It knows only the
 * next moment, from one step into an index, and sleeps until then. It wakes earlier for a
 * commit of this instance, and looks now and then for those of others.
 */
public final class WaitKeeper {

	/** The longest pause in an instance with a reaction that waits. */
	public static final long LOOK_MILLIS = 1000;

	/** And in any other, which may have had one before its last release. */
	private static final long RARE_LOOK_MILLIS = 60_000;

	/** Between two rounds, so that a steady stream shares its transactions. */
	private static final long PACE_MILLIS = 10;

	/** Before it asks again for rows that another instance holds. */
	private static final long HELD_MILLIS = 25;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final ReentrantLock round = new ReentrantLock();

	private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

	/** When to look next, by the clock. */
	private final AtomicLong wakeAt = new AtomicLong();

	private final Database database;

	private final WaitTable table;

	private final DatabaseClock clock;

	private final Outlet outlet;

	private final long lookMillis;

	private final Thread thread;

	private volatile boolean stopped;

	private boolean failing;

	public WaitKeeper(Database database, DatabaseClock clock, Outlet outlet, Duration pollInterval) {
		this.database = database;
		this.table = new WaitTable(database);
		this.clock = clock;
		this.outlet = outlet;
		this.lookMillis = Math.max(1, Math.min(LOOK_MILLIS, TimeUnit.MILLISECONDS.convert(pollInterval)));
		this.thread = new BareThreads("organic-waits-").newThread(this::work);
	}

	public void start() {
		thread.start();
	}

	public CompletableFuture<Boolean> stop() {
		stopped = true;
		LockSupport.unpark(thread);
		return ended;
	}

	/** Has it look no later than at a moment. */
	public void lookBy(long millis) {
		if (wakeAt.getAndAccumulate(millis, Math::min) > millis) {
			LockSupport.unpark(thread);
		}
	}

	private void work() {
		while (!stopped) {
			long left = wakeAt.get() - clock.millis();
			// Beyond the longest pause, the clock has gone back.
			if (left > 0 && left <= RARE_LOOK_MILLIS) {
				LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(left));
				continue;
			}
			// Before the look, so that no commit that it misses is forgotten.
			wakeAt.set(Long.MAX_VALUE);
			wakeAt.accumulateAndGet(look(), Math::min);
		}
		ended.complete(true);
	}

	/** Returns when to look again. */
	private long look() {
		try {
			long next = settleDue();
			if (failing) {
				failing = false;
				logger.info("Waiting calls can be read again.");
			}
			long pause = (next == Long.MAX_VALUE && !outlet.expectsWaits()) ? RARE_LOOK_MILLIS : lookMillis;
			return Math.min(next, clock.millis() + pause);
		}
		catch (RuntimeException | Error ex) {
			if (!failing && !stopped) {
				logger.error("Cannot move waiting calls to the outbox. They stay in their table, and it keeps trying.",
						ex);
			}
			failing = true;
			return clock.millis() + lookMillis;
		}
	}

	/** Settles what is due, and returns when more will be. */
	private long settleDue() {
		round.lock();
		try {
			clock.refresh();
			long next = table.nextLook();
			if (next > clock.millis()) {
				return next;
			}
			long now = clock.exactMillis();
			boolean changed = new WaitRound(database, table, outlet, now).run(() -> !stopped);
			return Math.max(table.nextLook(), now + (changed ? PACE_MILLIS : HELD_MILLIS));
		}
		finally {
			round.unlock();
		}
	}

	/** Settles what is due on this thread, and returns whether there was any. */
	public boolean catchUp() {
		boolean due = table.nextLook() <= clock.millis();
		if (due) {
			var unused = settleDue();
		}
		lookBy(0);
		return due;
	}

	/** Returns when a row next needs a look, or the highest number. */
	public long nextLook() {
		return table.nextLook();
	}

	/** The outbox of this instance, as far as waits concern it. */
	public interface Outlet {

		/** Whether a reaction here waits. */
		boolean expectsWaits();

		/** Whether this instance has a reaction. */
		boolean runs(String reaction);

		/** Tells of a row that has been committed to the outbox. */
		void fired(String reaction, long lane);

	}

}
