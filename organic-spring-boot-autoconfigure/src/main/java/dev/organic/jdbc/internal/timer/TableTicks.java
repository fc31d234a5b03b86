package dev.organic.jdbc.internal.timer;

import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.cell.TimerOrganelle;
import dev.organic.cell.internal.TickSchedule;
import dev.organic.cell.internal.Ticks;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.DatabaseTransactions;
import dev.organic.jdbc.internal.database.SqlFailures;
import dev.organic.jdbc.internal.timer.TimerTable.State;

/**
 * The ticks of a timer that instances share. Whoever first writes down that it has begun
 * a tick emits it, in a transaction that locks the timer's row and marks the tick as
 * done. So a tick's writes and durable calls happen once. A tick that is begun, not done
 * and not locked for a while has lost its instance, and another emits it.
 */
final class TableTicks implements Ticks {

	/** How often a tick is begun at most, since it may be what ends its instance. */
	private static final int MAX_RUNS = 3;

	/** Between two looks at a tick that another instance has begun. */
	private static final long LOOK_MILLIS = 1000;

	/** It is not locked just before its transaction, nor just after a failure. */
	private static final int LOOKS_UNTIL_LOST = 3;

	private static final Log logger = LogFactory.getLog(TimerOrganelle.class);

	private final TimerTable table;

	private final String name;

	private final TickSchedule schedule;

	private @Nullable State unlocked;

	private int looks;

	private boolean failing;

	private volatile long pause;

	TableTicks(TimerTable table, String name, TickSchedule schedule) {
		this.table = table;
		this.name = name;
		this.schedule = schedule;
	}

	@Override
	public void run(Runnable tick, Consumer<Throwable> failed) {
		try {
			pause = look(tick, failed);
			failing = false;
		}
		catch (RuntimeException | Error ex) {
			if (!failing) {
				logger.error("The timer " + name + " cannot use the database. It keeps trying.", ex);
			}
			failing = true;
			pause = LOOK_MILLIS;
		}
	}

	/** It goes by a pause, since this instance's clock may differ from the database's. */
	@Override
	public Instant next(Instant last) {
		return last.plusMillis(Math.min(pause, TimeUnit.DAYS.toMillis(1)));
	}

	/** Returns in how many milliseconds to look again. */
	private long look(Runnable tick, Consumer<Throwable> failed) {
		long now = table.clock().exactMillis();
		State state = table.read(name, now);
		long due = after(state.tickedAt());
		if (due > now) {
			return due - now;
		}
		State begun = new State(state.tickedAt(), state.runs() + 1);
		if ((state.runs() > 0 && !isLost(state)) || !table.change(name, state, begun)) {
			return Math.min(LOOK_MILLIS, (state.runs() > 0) ? LOOK_MILLIS : after(now) - now);
		}
		if (state.runs() >= MAX_RUNS) {
			logger.error("A tick of the timer %s was begun %d times and never ended, and is left out.".formatted(name,
					MAX_RUNS));
			finish(begun, due);
			return 0;
		}
		if (state.runs() > 0) {
			logger.warn("A tick of the timer " + name + " lost its instance or its connection, and is emitted again.");
		}
		else if (schedule instanceof TickSchedule.Cron && after(due) <= now) {
			logger.info("The timer %s has missed its ticks since %s, and emits one for them all.".formatted(name,
					Instant.ofEpochMilli(due)));
		}
		emit(begun, due, tick, failed);
		return 0;
	}

	/** A tick that has lost its connection stays begun, and so is emitted again. */
	private void emit(State begun, long due, Runnable tick, Consumer<Throwable> failed) {
		DatabaseTransactions transactions = table.database().transactions();
		AtomicBoolean atFault = new AtomicBoolean();
		AtomicBoolean returned = new AtomicBoolean();
		try {
			transactions.inNew(() -> mark(begun, due, () -> {
				try {
					tick.run();
					returned.set(true);
				}
				finally {
					atFault.set(!returned.get() && !transactions.isConnectionLost());
				}
			}));
		}
		catch (RuntimeException | Error ex) {
			Throwable failure = Transactions.behindRollback(ex);
			boolean refused = returned.get() && !SqlFailures.hasSqlState(failure, "08", "57P")
					&& !SqlFailures.isConflict(failure);
			if (!atFault.get() && !refused) {
				throw ex;
			}
			failed.accept(failure);
			finish(begun, due);
		}
	}

	/** Marks a tick as done that has had no effect. */
	private void finish(State begun, long due) {
		table.database().transactions().inNewRepeatable(() -> mark(begun, due, () -> {
		}));
	}

	private boolean mark(State begun, long due, Runnable tick) {
		if (!table.lock(name, begun)) {
			return false;
		}
		tick.run();
		return table.write(name, new State(Math.max(due, table.clock().exactMillis()), 0));
	}

	private boolean isLost(State state) {
		boolean idle = table.database().transactions().inNewRepeatable(() -> table.isIdle(name, state));
		looks = (idle && state.equals(unlocked)) ? looks + 1 : 1;
		unlocked = idle ? state : null;
		return looks >= LOOKS_UNTIL_LOST;
	}

	private long after(long millis) {
		Instant next = schedule.after(Instant.ofEpochMilli(millis));
		return (next != null) ? next.plusNanos(999_999).toEpochMilli() : Long.MAX_VALUE;
	}

	@Override
	public void restart() {
		pause = 0;
		table.database()
			.transactions()
			.inNewRepeatable(() -> table.write(name, new State(table.clock().exactMillis(), 0)));
	}

}
