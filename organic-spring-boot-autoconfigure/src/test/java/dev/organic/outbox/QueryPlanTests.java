package dev.organic.outbox;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Kafka;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The library's tables are usually empty when PostgreSQL analyzes them. A burst must not
 * make a call read more rows for that. The cost is taken from the server's counters.
 */
class QueryPlanTests extends DatabaseSuite {

	private static final int BURST = 2000;

	private static final int MOST_ROWS_PER_CALL = 100;

	/** Enough for the driver and the server to settle on their plans. */
	private static final int WARM_UP = 50;

	private static final String[] SETTINGS = { "organic.outbox.poll-interval=1s", "organic.store.persist=price" };

	private static final String PLANNER = "SELECT name || '=' || setting FROM pg_settings WHERE category LIKE 'Query Tuning%' ORDER BY name";

	QueryPlanTests() {
		super(Postgres.newDatabase());
		// The test server has this off. Until a deletion is on disk, its index entry is
		// read again and again.
		jdbc.sql("ALTER DATABASE " + jdbc.sql("SELECT current_database()").query(String.class).single()
				+ " SET synchronous_commit = on")
			.update();
	}

	@Test
	@Tag("slow")
	void callsWithoutAKeyReadFewRows() {
		assertBurstIsCheap(BURST, Unkeyed::new);
	}

	@Test
	void callsWithAKeyReadFewRows() {
		assertBurstIsCheap(BURST, (n) -> new Keyed(n % 100));
	}

	@Tag("slow")
	@ParameterizedTest(name = "{0} keys")
	@ValueSource(ints = { 1, 100, 20_000 })
	void callsOfALargeBurstReadFewRows(int keys) {
		assertBurstIsCheap(20_000, (n) -> new Keyed(n % keys));
	}

	@Test
	@Tag("slow")
	void partsOfJoinsReadFewRows() {
		Instance instance = startOnAnalyzedTables(Counter.class, SETTINGS);
		int done = 0;
		for (int joins : new int[] { WARM_UP, BURST / 2 }) {
			emit(instance, joins, Paid::new);
			emit(instance, joins, Packed::new);
			done += joins;
			awaitCalls(instance, done);
		}
		assertFewRowsWereRead(2 * done);
	}

	@Test
	void changesToPersistedChemicalsReadFewRows() {
		Plasma plasma = startOnAnalyzedTables(Counter.class, SETTINGS).plasma();
		for (int n = 0; n < WARM_UP; n++) {
			plasma.storeAndOverride(new Price(n, 0), "sku");
			plasma.take(Price.class);
		}
		int prices = BURST / 4;
		for (int cents : new int[] { 1, 2 }) {
			IntStream.range(0, prices).forEach((sku) -> plasma.storeAndOverride(new Price(sku, cents), "sku"));
		}
		IntStream.range(0, prices).forEach((n) -> assertThat(plasma.take(Price.class)).isPresent());
		assertFewRowsWereRead(2 * WARM_UP + 3 * prices);
	}

	@Test
	@Tag("slow")
	void eventsFromAnotherCellReadFewRows() {
		String channel = "c" + UUID.randomUUID();
		Instance bank = startOnAnalyzedTables(Cell.class, cell("bank", channel, "in", url));
		await().atMost(Duration.ofSeconds(60))
			.until(() -> bank.context()
				.getBean("synapseHealthIndicator", HealthIndicator.class)
				.health()
				.getStatus()
				.equals(Status.UP));
		emit(start(Cell.class, cell("shop", channel, "out", InMemoryH2.newDatabase())), BURST, Remote::new);
		awaitCalls(bank, BURST);
		assertFewRowsWereRead(BURST);
	}

	@Test
	void applicationsStatementsKeepTheirPlannerSettings() {
		String name = jdbc.sql("SELECT current_database()").query(String.class).single();
		jdbc.sql("ALTER DATABASE " + name + " SET enable_bitmapscan = off").update();
		List<String> usual = jdbc.sql(PLANNER).query(String.class).list();
		Instance instance = start(Planner.class, "organic.store.persist=price",
				"spring.datasource.hikari.maximum-pool-size=1");
		Planner planner = instance.bean(Planner.class);
		instance.plasma().store(new Price(0, 1));
		instance.commit(() -> {
			Stream.of(new Keyed(1), new Paid(1), new Packed(1)).forEach(instance.plasma()::emit);
			instance.plasma().storeAndOverride(new Price(1, 1), "sku");
			instance.plasma().take(Price.class);
			planner.look();
		});
		await().until(() -> count("organic_outbox") == 0);
		planner.look();
		assertThat(planner.seen).hasSize(4).containsOnly(usual);
	}

	private void assertBurstIsCheap(int calls, IntFunction<Object> chemical) {
		Instance instance = startOnAnalyzedTables(Counter.class, SETTINGS);
		for (int n = 0; n < WARM_UP; n++) {
			instance.plasma().emit(chemical.apply(n));
		}
		awaitCalls(instance, WARM_UP);
		emit(instance, calls, chemical);
		awaitCalls(instance, WARM_UP + calls);
		assertFewRowsWereRead(WARM_UP + calls);
	}

	private Instance startOnAnalyzedTables(Class<?> reactions, String... properties) {
		Instance instance = start(reactions, properties);
		for (String table : jdbc.sql("SELECT tablename FROM pg_tables WHERE tablename LIKE 'organic%'")
			.query(String.class)
			.list()) {
			jdbc.sql("ALTER TABLE " + table + " SET (autovacuum_enabled = false)").update();
			jdbc.sql("VACUUM ANALYZE " + table).update();
		}
		return instance;
	}

	private void assertFewRowsWereRead(int calls) {
		stopInstances();
		awaitCounters();
		long scanned = number("SELECT SUM(seq_tup_read) FROM pg_stat_user_tables WHERE relname LIKE 'organic%'");
		long indexed = number("SELECT SUM(idx_tup_read) FROM pg_stat_user_indexes WHERE relname LIKE 'organic%'");
		assertThat(indexed + scanned).as("rows counted at all").isPositive();
		assertThat((scanned + indexed) / calls)
			.as("rows read for each call, %d of them by sequential scans", scanned / calls)
			.isLessThan(MOST_ROWS_PER_CALL);
	}

	/**
	 * A connection hands in its counters as it ends. Once a later write shows in them,
	 * they have all arrived.
	 */
	private void awaitCounters() {
		await().until(() -> number("SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database()") == 1);
		new Effects(jdbc).add("last");
		await().until(() -> number("SELECT n_tup_ins FROM pg_stat_user_tables WHERE relname = 'effect'") == 1);
	}

	private long number(String query) {
		return jdbc.sql(query).query(Long.class).single();
	}

	private static void emit(Instance instance, int count, IntFunction<Object> chemical) {
		instance.commit(() -> IntStream.range(0, count).mapToObj(chemical).forEach(instance.plasma()::emit));
	}

	/** Asks the reaction, since a query would add to the counters. */
	private static void awaitCalls(Instance instance, int calls) {
		await().atMost(Duration.ofSeconds(100)).until(() -> instance.bean(Counter.class).calls.get() >= calls);
	}

	private static String[] cell(String name, String channel, String direction, String database) {
		String dna = "organic.dna.membrane.Synapse.";
		return new String[] { "spring.application.name=" + name, "spring.datasource.url=" + database,
				"spring.kafka.bootstrap-servers=" + Kafka.address(), "logging.level.org.apache.kafka=error",
				dna + "source=" + KafkaSynapse.class.getName(), dna + "channel=" + channel,
				dna + direction + "=Remote" };
	}

	record Unkeyed(int n) {
	}

	record Keyed(int key) {
	}

	record Paid(int orderId) {
	}

	record Packed(int orderId) {
	}

	record Remote(int n) {
	}

	@ChemicalType("price")
	record Price(int sku, int cents) {
	}

	static class Counter {

		final AtomicInteger calls = new AtomicInteger();

		@Reaction(delivery = Delivery.DURABLE)
		void unkeyed(Unkeyed unkeyed) {
			calls.incrementAndGet();
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key")
		void keyed(Keyed keyed) {
			calls.incrementAndGet();
		}

		@Reaction(delivery = Delivery.DURABLE, key = "orderId", within = "30m")
		void ship(Paid paid, Packed packed) {
			calls.incrementAndGet();
		}

		/** A deferred call makes the inbox come back to the event's row. */
		@Reaction(pattern = "Remote", delivery = Delivery.AFTER_COMMIT)
		void remote() {
			calls.incrementAndGet();
		}

	}

	@EnableAutoConfiguration
	@Import(Counter.class)
	static class Cell {

	}

	static class Planner {

		final List<List<String>> seen = new CopyOnWriteArrayList<>();

		private final JdbcClient jdbc;

		Planner(JdbcClient jdbc) {
			this.jdbc = jdbc;
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key")
		void keyed(Keyed keyed) {
			look();
		}

		@Reaction(delivery = Delivery.DURABLE, key = "orderId", within = "30m")
		void ship(Paid paid, Packed packed) {
			look();
		}

		void look() {
			seen.add(jdbc.sql(PLANNER).query(String.class).list());
		}

	}

}
