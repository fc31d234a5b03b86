package dev.organic.outbox;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.StringUtils;

import dev.organic.cell.TimerOrganelle;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Crashes;
import dev.organic.testing.MySql;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Waits and shared timers, while real processes are killed. */
@Tag("slow")
class TimeCrashTests {

	private static final int WAITS = 10_000;

	@RegisterExtension
	private final Crashes crashes = new Crashes();

	@Test
	@Timeout(240)
	void exactlyTheWaitsThatWereNotCancelledFireOnceOnPostgres() throws Exception {
		killAmongWaits(Postgres.newDatabase());
	}

	@Test
	@Timeout(300)
	void exactlyTheWaitsThatWereNotCancelledFireOnceOnMySql() throws Exception {
		killAmongWaits(MySql.newDatabase(MySql.OWN_DRIVER));
	}

	private void killAmongWaits(String url) throws Exception {
		JdbcClient jdbc = withEffects(url);
		try (ConfigurableApplicationContext emitter = start("--spring.datasource.url=" + url,
				"--organic.outbox.concurrency=0")) {
			Plasma plasma = emitter.getBean(Plasma.class);
			TransactionTemplate transaction = emitter.getBean(TransactionTemplate.class);
			Instant first = Instant.now().plusSeconds(12);
			transaction.executeWithoutResult((status) -> IntStream.range(0, WAITS)
				.forEach((n) -> plasma.emit(new Placed(n, first.plusMillis(2L * n)))));
			transaction.executeWithoutResult((status) -> LongStream.range(0, WAITS / 2)
				.forEach((n) -> plasma.emit(Chemical.of("paid").with("n", 2 * n + 1))));
			assertThat(emitter.getBean(Outbox.class).scheduled()).isEqualTo(WAITS / 2);
		}
		List<Process> nodes = List.of(launch(url), launch(url));
		awaitThat(() -> nodes.stream().allMatch((node) -> Crashes.count(jdbc, node) >= 100));
		nodes.get(0).destroyForcibly().waitFor();
		assertThat(Crashes.count(jdbc, null)).as("calls made at the kill").isLessThan(WAITS / 2);

		awaitThat(() -> jdbc
			.sql("SELECT (SELECT COUNT(*) FROM organic_wait WHERE kind < 2) + (SELECT COUNT(*) FROM organic_outbox)")
			.query(Long.class)
			.single() == 0);
		assertThat(jdbc.sql("SELECT n FROM effect ORDER BY n").query(Integer.class).list())
			.isEqualTo(IntStream.range(0, WAITS / 2).mapToObj((n) -> 2 * n).toList());
	}

	@Test
	@Timeout(120)
	void tickWhoseInstanceIsKilledIsEmittedByAnotherAndHasItsEffectOnce() throws Exception {
		String url = Postgres.newDatabase();
		JdbcClient jdbc = withEffects(url);
		String[] timer = Stream
			.of("source=" + TimerOrganelle.class.getName(), "emit=tick", "cron=0 0 0 1 1 *", "scope=cell")
			.map((each) -> "--organic.dna.plasma.Clock." + each)
			.toArray(String[]::new);
		Process victim = launch(url, with(timer, "--test.hang=true"));
		awaitThat(() -> jdbc.sql("UPDATE organic_timer SET ticked_at = '2001-01-01'").update() == 1);
		victim.destroyForcibly().waitFor();
		victim = launch(url, with(timer, "--test.hang=true"));
		awaitThat(() -> jdbc.sql("SELECT is_called FROM begun").query(Boolean.class).single());
		Process heir = launch(url, timer);
		victim.destroyForcibly().waitFor();

		awaitThat(() -> jdbc.sql("SELECT runs FROM organic_timer").query(Integer.class).single() == 0);
		assertThat(jdbc.sql("SELECT pid FROM effect").query(Long.class).list()).containsExactly(heir.pid());
	}

	private static String[] with(String[] some, String more) {
		return StringUtils.addStringToArray(some, more);
	}

	private static JdbcClient withEffects(String url) {
		JdbcClient jdbc = JdbcClient.create(new DriverManagerDataSource(url));
		jdbc.sql("CREATE TABLE effect (n INT, pid BIGINT)"
				+ (MySql.isBehind(url) ? " ENGINE=InnoDB" : "; CREATE SEQUENCE begun"))
			.update();
		return jdbc;
	}

	private static void awaitThat(Callable<Boolean> condition) {
		await().atMost(Duration.ofSeconds(120)).ignoreExceptions().until(condition);
	}

	private Process launch(String url, String... more) throws IOException {
		return crashes.launch(Node.class, "crash-time", with(more, "--spring.datasource.url=" + url));
	}

	private static ConfigurableApplicationContext start(String... arguments) {
		return new SpringApplicationBuilder(DatabaseSuite.Application.class, Node.class).web(WebApplicationType.NONE)
			.properties("organic.jdbc.initialize-schema=always", "organic.outbox.poll-interval=200ms")
			.run(arguments);
	}

	record Placed(int n, Instant due) {

	}

	record Node(JdbcClient jdbc, Environment environment) {

		/** Lives until its input closes, which it does when the test's JVM ends. */
		public static void main(String[] arguments) throws IOException {
			try (ConfigurableApplicationContext context = start(arguments)) {
				System.in.readAllBytes();
			}
		}

		/** Takes a few milliseconds, so that the kill falls inside a call. */
		@Reaction(delivery = Delivery.DURABLE, key = "n", at = "due", unless = "paid", id = "unpaid")
		void unpaid(Placed order) {
			add(Instant.now().isBefore(order.due()) ? -1 : order.n());
			LockSupport.parkNanos(5_000_000);
		}

		@Reaction("tick")
		void tick() throws IOException {
			add(0);
			if (environment.containsProperty("test.hang")) {
				jdbc.sql("SELECT nextval('begun')").query().listOfRows();
				System.in.readAllBytes();
			}
		}

		private void add(int n) {
			jdbc.sql("INSERT INTO effect (n, pid) VALUES (?, ?)").params(n, ProcessHandle.current().pid()).update();
		}

	}

}
