package dev.organic.benchmarks.outbox;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import dev.organic.benchmarks.Applications;

/** Compares how fast a large and a small backlog drain. */
public final class BacklogReport {

	private static final int KEYS = 1000;

	private BacklogReport() {
	}

	public static void run() throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			String url = Applications.newDatabase(postgres, "organic");
			drain(url, 10_000);
			drain(url, 10_000);
			double small = drain(url, 10_000);
			double large = drain(url, 1_000_000);
			System.out.printf("The large backlog drains at %.2f times the rate of the small one.%n", large / small);
		}
	}

	/**
	 * Records one row for each key, copies those in SQL, and times a new instance from
	 * its start.
	 */
	private static double drain(String url, int rows) {
		try (Side recorder = Side.organic(url, "organic.outbox.concurrency=0")) {
			recorder.effects().clear();
			recorder.jdbc().execute("TRUNCATE organic_outbox");
			IntStream.range(0, KEYS).forEach((n) -> recorder.emit().accept(new Order("order-" + n, n)));
			String columns = "lane, reaction, chemical_key, chemical_type, payload, created_at, due_at";
			recorder.jdbc()
				.update("INSERT INTO organic_outbox (%s) SELECT %1$s FROM generate_series(2, ?) n, organic_outbox ORDER BY n, id"
					.formatted(columns), rows / KEYS);
		}
		try (Side worker = Side.organic(url)) {
			long start = System.nanoTime();
			long early = worker.effects().made();
			while (worker.effects().made() < rows / 2) {
				LockSupport.parkNanos(2_000_000);
			}
			System.gc();
			long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
			worker.effects().await(rows);
			double rate = (rows - early) * 1e9 / (System.nanoTime() - start);
			Applications.check("calls", rows, worker.effects().made());
			System.out.printf("| %,d rows | %,.0f a second | %d MB of heap in use half way |%n", rows, rate,
					heap >> 20);
			return rate;
		}
	}

}
