package dev.organic.benchmarks.outbox;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.benchmarks.Applications;

/**
 * Times single calls, from the end of the emitter's commit to the method's first line.
 */
public final class LatencyReport {

	private static final int CALLS = 1000;

	private static final long PAUSE_NANOS = 5_000_000;

	private LatencyReport() {
	}

	public static void run() throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			String url = Applications.newDatabase(postgres, "organic");
			try (Side worker = Side.organic(url);
					Side recorder = Side.organic(url, "organic.outbox.concurrency=0");
					Side modulith = Side.modulith(Applications.newDatabase(postgres, "modulith"))) {
				long[][] nanos = new long[3][CALLS];
				// The first two thirds warm up, and are overwritten.
				for (int n = 0; n < 3 * CALLS; n++) {
					nanos[0][n % CALLS] = time(worker, worker, n);
					nanos[1][n % CALLS] = time(recorder, worker, n);
					nanos[2][n % CALLS] = time(modulith, modulith, n);
				}
				print("Organic, on the emitting instance", nanos[0]);
				print("Organic, on another instance", nanos[1]);
				print("Spring Modulith, on the emitting instance", nanos[2]);
			}
		}
	}

	private static long time(Side emitter, Side worker, int n) {
		long before = worker.effects().made();
		AtomicLong committed = new AtomicLong();
		emitter.commit(() -> {
			TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
				@Override
				public void afterCommit() {
					committed.set(System.nanoTime());
				}
			});
			emitter.emit().accept(new Order("order-" + n, n));
		});
		do {
			Applications.check("whole minutes spent", 0, (System.nanoTime() - committed.get()) / 60_000_000_000L);
			LockSupport.parkNanos(PAUSE_NANOS);
		}
		while (worker.effects().made() == before);
		return worker.effects().lastBegan() - committed.get();
	}

	private static void print(String where, long[] nanos) {
		Arrays.sort(nanos);
		System.out.printf("| %s | %.2f ms | %.2f ms |%n", where, nanos[CALLS / 2] / 1e6, nanos[CALLS * 99 / 100] / 1e6);
	}

}
