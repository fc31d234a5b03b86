package dev.organic.testing;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

import static org.assertj.core.api.Assertions.assertThat;

/** Runs tasks against each other. */
public final class Races {

	private static final ExecutorService THREADS = Executors.newCachedThreadPool((task) -> {
		Thread thread = new Thread(task, "race");
		thread.setDaemon(true);
		return thread;
	});

	private Races() {
	}

	/**
	 * Starts the tasks at the same moment, waits for them all, and throws the first
	 * failure.
	 */
	public static void run(Runnable... tasks) {
		AtomicInteger waiting = new AtomicInteger(tasks.length);
		CompletableFuture.allOf(Arrays.stream(tasks).map((task) -> CompletableFuture.runAsync(() -> {
			waiting.decrementAndGet();
			while (waiting.get() > 0) {
				Thread.yield();
			}
			task.run();
		}, THREADS)).toArray(CompletableFuture<?>[]::new)).orTimeout(90, TimeUnit.SECONDS).join();
	}

	public static void pass(CountDownLatch latch) {
		try {
			assertThat(latch.await(30, TimeUnit.SECONDS)).as("latch opened").isTrue();
		}
		catch (InterruptedException ex) {
			throw new IllegalStateException(ex);
		}
	}

}
