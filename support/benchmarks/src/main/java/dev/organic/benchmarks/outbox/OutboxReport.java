package dev.organic.benchmarks.outbox;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;

/**
 * Times whole runs, from the first emit to the last committed effect. The sides take
 * turns on one server, each in a database of its own.
 */
public final class OutboxReport {

	private static final int WARM_UPS = 5;

	private static final int ROUNDS = 12;

	private static final int EMITTERS = 2;

	private static final int KEYS = 1000;

	private static final List<String> PEERS = List.of("Spring Modulith", "db-scheduler");

	private OutboxReport() {
	}

	public static void run() throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres();
				Side modulith = Side.modulith(Applications.newDatabase(postgres, "modulith"));
				Side scheduler = Side.dbScheduler(Applications.newDatabase(postgres, "scheduler"));
				Side organic = Side.organic(Applications.newDatabase(postgres, "organic"));
				Side batched = Side.organic(Applications.newDatabase(postgres, "batched"),
						"organic.reactions.work.batch=64");
				Side recorder = Side.organic(Applications.newDatabase(postgres, "recorder"),
						"organic.outbox.concurrency=0");
				Side direct = Side.direct(Applications.newDatabase(postgres, "direct"))) {
			Map<String, Trial> sides = new LinkedHashMap<>();
			sides.put(PEERS.get(0), (together, calls) -> rate(modulith, together, calls));
			sides.put(PEERS.get(1), (together, calls) -> rate(scheduler, together, calls));
			sides.put("Organic", (together, calls) -> rate(organic, together, calls));
			sides.put("Organic, batch = 64", (together, calls) -> rate(batched, together, calls));
			sides.put("Organic's emitters alone", (together, calls) -> recordingRate(recorder, together, calls));
			sides.put("no outbox", (together, calls) -> rate(direct, together, calls));
			compare(sides, 100, 10_000);
			compare(sides, 1, 3000);
		}
	}

	/** Compares Organic with itself, while a report or a dump holds back the clean-up. */
	public static void underAnOldSnapshot() throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			String url = Applications.newDatabase(postgres, "organic");
			try (Side organic = Side.organic(url)) {
				for (int together : List.of(100, 1)) {
					int calls = (together == 1) ? 3000 : 10_000;
					Rounds.compare(together + " a transaction", WARM_UPS, ROUNDS,
							() -> rateUnderASnapshot(url, organic, together, calls),
							() -> rate(organic, together, calls));
				}
			}
		}
	}

	private static double rateUnderASnapshot(String url, Side side, int together, int calls) {
		try (Connection connection = DriverManager.getConnection(url);
				Statement statement = connection.createStatement()) {
			statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
			return rate(side, together, calls);
		}
		catch (SQLException ex) {
			throw new IllegalStateException(ex);
		}
	}

	private static void compare(Map<String, Trial> sides, int together, int calls) {
		Map<String, DoubleSummaryStatistics> rates = new LinkedHashMap<>();
		for (int round = -WARM_UPS; round < ROUNDS; round++) {
			for (Map.Entry<String, Trial> side : sides.entrySet()) {
				double rate = side.getValue().rate(together, calls);
				if (round >= 0) {
					rates.computeIfAbsent(side.getKey(), (name) -> new DoubleSummaryStatistics()).accept(rate);
				}
			}
		}
		double peer = PEERS.stream()
			.mapToDouble((name) -> Objects.requireNonNull(rates.get(name)).getAverage())
			.max()
			.orElseThrow();
		rates.forEach((name, rate) -> System.out.printf("| %d a transaction | %s | %s | %.2f times |%n", together, name,
				Rounds.spread(rate), rate.getAverage() / peer));
	}

	static double rate(Side side, int together, int calls) {
		side.effects().clear();
		long start = emitAll(side, together, calls);
		side.effects().await(calls);
		double rate = calls * 1e9 / (System.nanoTime() - start);
		side.effects().checkEachOnce(calls);
		return rate;
	}

	/** What is left of the time when no call is made. */
	private static double recordingRate(Side side, int together, int calls) {
		long start = emitAll(side, together, calls);
		double rate = calls * 1e9 / (System.nanoTime() - start);
		Applications.check("rows", calls, side.jdbc().update("DELETE FROM " + side.table()));
		return rate;
	}

	/** Returns when the first emit began. */
	private static long emitAll(Side side, int together, int calls) {
		side.jdbc().execute("VACUUM ANALYZE " + side.table());
		long start = System.nanoTime();
		IntStream.range(0, EMITTERS)
			.mapToObj((emitter) -> CompletableFuture.runAsync(() -> emit(side, emitter, together, calls),
					(task) -> new Thread(task).start()))
			.toList()
			.forEach(CompletableFuture::join);
		return start;
	}

	private static void emit(Side side, int emitter, int together, int calls) {
		for (int first = emitter * together; first < calls; first += EMITTERS * together) {
			IntStream numbers = IntStream.range(first, first + together);
			side.commit(() -> numbers.forEach((n) -> side.emit().accept(new Order("order-" + n % KEYS, n))));
		}
	}

	private interface Trial {

		double rate(int together, int calls);

	}

}
