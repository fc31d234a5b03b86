package dev.organic.plasma.internal.time;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * A delayed task on the JDK's timer thread. Cancelling it lets go of the task at once, so
 * a closed application is not held.
 */
public final class Alarm {

	private final CompletableFuture<Boolean> ring = new CompletableFuture<>();

	/**
	 * Runs the task on the executor after the delay. If the executor refuses, the timer's
	 * thread runs it.
	 */
	public Alarm(long delayNanos, Executor executor, Runnable task) {
		var unused = ring.thenAccept((due) -> {
			try {
				if (due) {
					executor.execute(task);
				}
			}
			catch (RejectedExecutionException ex) {
				task.run();
			}
		});
		// Only now, or a short delay could run the task under the caller's locks.
		var unusedToo = ring.completeOnTimeout(true, delayNanos, TimeUnit.NANOSECONDS);
	}

	public void cancel() {
		ring.complete(false);
	}

}
