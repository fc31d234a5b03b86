package dev.organic.outbox.internal;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.internal.wait.WaitTable;
import dev.organic.plasma.internal.time.TimedWork;

/**
 * The outbox, as a test's clock sees it. It works on a thread of its own, since the
 * test's may be in a transaction.
 */
final class OutboxTime implements TimedWork {

	private final Executor thread = new BareThreads("organic-clock-").pool(1);

	private final OutboxTable table;

	private final DurableReactions reactions;

	private final DatabaseClock clock;

	private final Supplier<@Nullable OutboxWorkers> workers;

	OutboxTime(OutboxTable table, DurableReactions reactions, DatabaseClock clock,
			Supplier<@Nullable OutboxWorkers> workers) {
		this.table = table;
		this.reactions = reactions;
		this.clock = clock;
		this.workers = workers;
	}

	@Override
	public boolean catchUp() {
		OutboxWorkers current = workers.get();

		return current != null && apart(current::catchUp);
	}

	@Override
	public long millisToNext() {
		OutboxWorkers current = workers.get();
		return (current != null) ? apart(current::millisToNext) : NEVER;
	}

	@Override
	public Runnable checkpoint() {
		long before = clock.finishMillisecond();
		return () -> {
			Database database = table.database();
			if (reactions.anyWaits()) {
				database.transactions().inNewRepeatable(() -> {
					new WaitTable(database).forgetAfter(before);
					return true;
				});
			}
		};
	}

	@Override
	public void wentBack() {
		if (workers.get() != null) {
			table.retryBy(clock.millis());
		}
	}

	private <T> T apart(Callable<T> work) {
		FutureTask<T> task = new FutureTask<>(work);
		thread.execute(task);
		try {
			return task.get(1, TimeUnit.MINUTES);
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			throw new IllegalStateException("Interrupted while the outbox caught up with the clock.", ex);
		}
		catch (ExecutionException | TimeoutException ex) {
			throw new IllegalStateException("The outbox cannot catch up with the clock.", ex);
		}
	}

}
