package dev.organic.benchmarks.outbox;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Compares an application that has a million waits in the future with one that has none.
 */
public final class WaitsReport {

	private static final int WAITS = 1_000_000;

	private static final int TOGETHER = 1000;

	private static final int IDLE_SECONDS = 20;

	private static final int TIMED = 500;

	private WaitsReport() {
	}

	public static void run() throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			String full = Applications.newDatabase(postgres, "waits");
			String empty = Applications.newDatabase(postgres, "none");
			try (Side loaded = start(full); Side bare = start(empty)) {
				fill(loaded);
				for (int together : List.of(100, 1)) {
					int calls = (together == 1) ? 3000 : 10_000;
					Rounds.compare(together + " a transaction", 5, 20, () -> OutboxReport.rate(loaded, together, calls),
							() -> OutboxReport.rate(bare, together, calls));
				}
			}
			idle("a million waits", full);
			idle("no waits", empty);
			try (Side side = start(full, "organic.outbox.poll-interval=1h")) {
				lateness(side);
			}
		}
	}

	private static Side start(String url, String... properties) {
		return Side.organicWith(url, List.of(Deadlines.class), properties);
	}

	private static void fill(Side side) {
		Plasma plasma = side.context().getBean(Plasma.class);
		Instant due = Instant.now().plus(Duration.ofDays(1));
		long before = 0;
		long start = System.nanoTime();
		for (int first = 0; first < WAITS; first += TOGETHER) {
			IntStream numbers = IntStream.range(first, first + TOGETHER);
			side.commit(() -> numbers.forEach((n) -> plasma.emit(new Deadline(n, due.plusSeconds(n)))));
			before = (first == 0) ? heap() : before;
		}
		System.out.printf(
				"One thread emitted %,.0f waits a second. The heap had %d MB in use after the first %,d, and %d MB after all.%n",
				WAITS * 1e9 / (System.nanoTime() - start), before, TOGETHER, heap());
		// Or the server would do this during the turns.
		side.jdbc().execute("VACUUM ANALYZE organic_wait");
		side.jdbc().execute("CHECKPOINT");
		start = System.nanoTime();
		Applications.check("waits", WAITS, side.context().getBean(Outbox.class).scheduled());
		System.out.printf("Counting them took %d ms.%n", (System.nanoTime() - start) / 1_000_000);
	}

	private static long heap() {
		System.gc();
		return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
	}

	/** The server's counters are complete once the pool has closed. */
	private static void idle(String what, String url) {
		long rows = rowsRead(url);
		long cpu;
		try (Side side = start(url)) {
			pause(2);
			Map<Thread, Long> before = cpuOfTheLibrary();
			pause(IDLE_SECONDS);
			cpu = cpuOfTheLibrary().entrySet()
				.stream()
				.mapToLong((each) -> each.getValue() - before.getOrDefault(each.getKey(), 0L))
				.sum();
			Applications.check("calls", 0, side.effects().made());
		}
		System.out.printf(
				"| idle for %d s with %s | %.1f ms of the library's threads | %d rows of waits read since the start |%n",
				IDLE_SECONDS, what, cpu / 1e6, rowsRead(url) - rows);
	}

	private static Map<Thread, Long> cpuOfTheLibrary() {
		return Thread.getAllStackTraces()
			.keySet()
			.stream()
			.filter((thread) -> thread.getName().startsWith("organic-"))
			.collect(Collectors.toMap((thread) -> thread,
					(thread) -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId())));
	}

	private static long rowsRead(String url) {
		pause(2);
		return JdbcClient.create(new DriverManagerDataSource(url))
			.sql("SELECT seq_tup_read + (SELECT SUM(idx_tup_read) FROM pg_stat_user_indexes i WHERE i.relid = t.relid)"
					+ " FROM pg_stat_user_tables t WHERE relname = 'organic_wait'")
			.query(Long.class)
			.single();
	}

	private static void pause(int seconds) {
		CompletableFuture.runAsync(() -> {
		}, CompletableFuture.delayedExecutor(seconds, TimeUnit.SECONDS)).join();
	}

	/**
	 * The waits are set beforehand and fall due one by one, so the instance is idle for
	 * each.
	 */
	private static void lateness(Side side) {
		Deadlines deadlines = side.context().getBean(Deadlines.class);
		Instant first = Instant.now().plusSeconds(3);
		side.commit(() -> IntStream.range(0, TIMED)
			.forEach(
					(n) -> side.context().getBean(Plasma.class).emit(new Deadline(-n - 1, first.plusMillis(73L * n)))));
		for (int seconds = 0; deadlines.late.size() < TIMED && seconds < 120; seconds++) {
			pause(1);
		}
		List<Long> micros = deadlines.late.stream().sorted().toList();
		Applications.check("calls", TIMED, micros.size());
		System.out.printf("| late by | least %.1f ms | median %.1f ms | 99th percentile %.1f ms | most %.1f ms |%n",
				micros.get(0) / 1e3, micros.get(TIMED / 2) / 1e3, micros.get(TIMED * 99 / 100) / 1e3,
				micros.get(TIMED - 1) / 1e3);
	}

	record Deadline(int id, Instant due) {

	}

	static class Deadlines {

		private final Queue<Long> late = new ConcurrentLinkedQueue<>();

		@Reaction(delivery = Delivery.DURABLE, key = "id", at = "due", unless = "met")
		void missed(Deadline deadline) {
			late.add(Duration.between(deadline.due(), Instant.now()).toNanos() / 1000);
		}

	}

}
