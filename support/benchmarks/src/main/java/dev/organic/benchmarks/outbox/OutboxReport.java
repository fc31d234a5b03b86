package dev.organic.benchmarks.outbox;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.modulith.events.ApplicationModuleListener;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Times whole runs, from the first emit to the last completion. Both sides have their
 * default settings and reactions that only count.
 */
public final class OutboxReport {

	private static final int ROUNDS = 3;

	private static final int CHEMICALS = 5000;

	private static final int BACKLOG_KEYS = 1000;

	private static final AtomicLong DELIVERED = new AtomicLong();

	private final String url;

	private final JdbcClient jdbc;

	private OutboxReport(EmbeddedPostgres postgres) {
		this.url = postgres.getJdbcUrl("postgres", "postgres");
		this.jdbc = JdbcClient.create(postgres.getPostgresDatabase());
	}

	public static void run(boolean backlog) throws IOException {
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			OutboxReport report = new OutboxReport(postgres);
			if (backlog) {
				report.backlog();
			}
			else {
				report.throughput();
			}
		}
	}

	private ConfigurableApplicationContext organic(int concurrency) {
		return start(OrganicSide.class, "organic.jdbc.initialize-schema=always",
				"organic.outbox.concurrency=" + concurrency);
	}

	private ConfigurableApplicationContext start(Class<?> side, String... properties) {
		return new SpringApplicationBuilder(side).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn", "spring.datasource.url=" + url)
			.properties(properties)
			.run();
	}

	private void throughput() {
		try (ConfigurableApplicationContext organic = start(OrganicSide.class, "organic.jdbc.initialize-schema=always");
				ConfigurableApplicationContext modulith = start(ModulithSide.class, "organic.enabled=false",
						"spring.modulith.events.externalization.enabled=false",
						"spring.modulith.events.completion-mode=delete",
						"spring.modulith.events.jdbc.schema-initialization.enabled=true")) {
			Consumer<Order> emit = organic.getBean(Plasma.class)::emit;
			for (int batch : List.of(1, 100)) {
				Rounds.compare(batch + " a transaction", 2, ROUNDS, () -> rate(organic, emit, "organic_outbox", batch),
						() -> rate(modulith, modulith::publishEvent, "event_publication", batch));
			}
		}
	}

	private double rate(ApplicationContext side, Consumer<Order> emit, String table, int batch) {
		jdbc.sql("TRUNCATE " + table).update();
		DELIVERED.set(0);
		TransactionTemplate transaction = side.getBean(TransactionTemplate.class);
		long start = System.nanoTime();
		for (int first = 0; first < CHEMICALS; first += batch) {
			IntStream numbers = IntStream.range(first, first + batch);
			transaction
				.executeWithoutResult((status) -> numbers.forEach((n) -> emit.accept(new Order("order-" + n, n))));
		}
		return awaitDrained(table, CHEMICALS, start);
	}

	private double awaitDrained(String table, int count, long start) {
		while (DELIVERED.get() < count
				|| jdbc.sql("SELECT EXISTS (SELECT 1 FROM " + table + ")").query(Boolean.class).single()) {
			Applications.check("whole half hours spent", 0,
					(System.nanoTime() - start) / Duration.ofMinutes(30).toNanos());
			LockSupport.parkNanos(2_000_000);
		}
		Applications.check("deliveries", count, DELIVERED.get());
		return count * 1e9 / (System.nanoTime() - start);
	}

	private void backlog() {
		drain(10_000);
		drain(10_000);
		double small = drain(10_000);
		double large = drain(1_000_000);
		System.out.printf("The large backlog drains at %.2f times the rate of the small one.%n", large / small);
	}

	/**
	 * Records one row for each key, copies those in SQL, and times a new instance from
	 * its start.
	 */
	private double drain(int rows) {
		try (ConfigurableApplicationContext recorder = organic(0)) {
			jdbc.sql("TRUNCATE organic_outbox").update();
			IntStream.range(0, BACKLOG_KEYS)
				.forEach((n) -> recorder.getBean(Plasma.class).emit(new Order("order-" + n, n)));
		}
		String columns = "lane, reaction, chemical_key, chemical_type, payload, created_at, due_at";
		jdbc.sql(
				"INSERT INTO organic_outbox (%s) SELECT %1$s FROM generate_series(2, ?) n, organic_outbox ORDER BY n, id"
					.formatted(columns))
			.param(rows / BACKLOG_KEYS)
			.update();
		DELIVERED.set(0);
		try (ConfigurableApplicationContext worker = organic(4)) {
			long start = System.nanoTime();
			long early = DELIVERED.get();
			while (DELIVERED.get() < rows / 2) {
				LockSupport.parkNanos(2_000_000);
			}
			System.gc();
			long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
			double rate = awaitDrained("organic_outbox", rows, start) * (rows - early) / rows;
			System.out.printf("| %,d rows | %,.0f a second | %d MB of heap in use half way |%n", rows, rate,
					heap >> 20);
			return rate;
		}
	}

	/** What both sides deliver. */
	public record Order(String orderId, int total) {
	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class,
			DataSourceAutoConfiguration.class, DataSourceTransactionManagerAutoConfiguration.class,
			TransactionAutoConfiguration.class, JacksonAutoConfiguration.class })
	static class OrganicSide {

		@Reaction(delivery = Delivery.DURABLE, key = "orderId")
		void on(Order order) {
			DELIVERED.incrementAndGet();
		}

	}

	@EnableAutoConfiguration
	static class ModulithSide {

		@ApplicationModuleListener
		void on(Order order) {
			DELIVERED.incrementAndGet();
		}

	}

}
