package dev.organic.outbox;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Crashes;
import dev.organic.testing.MySql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@Tag("slow")
class CrashTests {

	private static final int CHEMICALS = 10_000;

	private static final int KEYS = 100;

	@RegisterExtension
	private final Crashes crashes = new Crashes();

	private int batch;

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 16 })
	@Timeout(240)
	void everyEffectHappensOnceAndInKeyOrderThroughAKillAndADatabaseRestart(int size) throws Exception {
		batch = size;
		runOnPostgres(JdbcNode.class);
	}

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 16 })
	@Timeout(240)
	void everyEntityIsWrittenOnceAndInKeyOrderThroughAKillAndADatabaseRestart(int size) throws Exception {
		batch = size;
		runOnPostgres(JpaNode.class);
	}

	@Test
	@Timeout(300)
	void everyEffectHappensOnceAndInKeyOrderOnMySql() throws Exception {
		runOnMySql(1, false);
	}

	@ParameterizedTest(name = "JPA: {0}")
	@ValueSource(booleans = { false, true })
	@Timeout(300)
	void everyEffectOfABatchHappensOnceAndInKeyOrderOnMariaDb(boolean jpa) throws Exception {
		runOnMySql(16, jpa);
	}

	private void runOnMySql(int size, boolean jpa) throws Exception {
		batch = size;
		try (MySql server = new MySql()) {
			String url = server.create((size == 1 || jpa) ? MySql.OWN_DRIVER : MySql.OTHER_DRIVER);
			JdbcClient jdbc = JdbcClient.create(new DriverManagerDataSource(url));
			jdbc.sql("CREATE TABLE effect (id BIGINT AUTO_INCREMENT PRIMARY KEY, n INT, pid BIGINT) ENGINE=InnoDB")
				.update();
			runUntilHalfWay(jpa ? MySqlJpaNode.class : JdbcNode.class, url, jdbc);
			server.crash();
			assertAllIsDoneOnce(jdbc);
		}
	}

	private void runOnPostgres(Class<?> node) throws Exception {
		try (EmbeddedPostgres postgres = EmbeddedPostgres.builder()
			.setServerConfig("synchronous_commit", "on")
			.start()) {
			JdbcClient jdbc = JdbcClient.create(postgres.getPostgresDatabase());
			jdbc.sql("CREATE TABLE effect (id BIGSERIAL PRIMARY KEY, n INT, pid BIGINT)").update();
			runUntilHalfWay(node, postgres.getJdbcUrl("postgres", "postgres"), jdbc);
			crash(jdbc);
			assertAllIsDoneOnce(jdbc);
		}
	}

	/** Of two instances one is killed, and a third takes its place. */
	private void runUntilHalfWay(Class<?> node, String url, JdbcClient jdbc) throws Exception {
		try (ConfigurableApplicationContext emitter = start(node, "--spring.datasource.url=" + url,
				"--organic.outbox.concurrency=0")) {
			emitter.getBean(TransactionTemplate.class)
				.executeWithoutResult((status) -> IntStream.range(0, CHEMICALS)
					.forEach((n) -> emitter.getBean(Plasma.class).emit(new Step(n % KEYS, n))));
		}
		Process victim = launch(node, url);
		launch(node, url);
		awaitCount(jdbc, "SELECT COUNT(*) FROM effect WHERE pid = " + victim.pid(), 500);
		victim.destroyForcibly().waitFor();
		awaitCount(jdbc, "SELECT COUNT(*) FROM effect WHERE pid = " + launch(node, url).pid(), 100);
		assertThat(jdbc.sql("SELECT COUNT(*) FROM organic_outbox").query(Long.class).single())
			.as("work left when the database goes")
			.isPositive();
	}

	private static void assertAllIsDoneOnce(JdbcClient jdbc) {
		awaitCount(jdbc, "SELECT 1 - LEAST(1, COUNT(*)) FROM organic_outbox", 1);
		Crashes.assertOnceAndInKeyOrder(jdbc, CHEMICALS, KEYS);
	}

	/**
	 * When one of its processes is killed, PostgreSQL ends all the others and restarts
	 * through crash recovery.
	 */
	private static void crash(JdbcClient jdbc) {
		String checkpointer = "SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'";
		long pid = jdbc.sql(checkpointer).query(Long.class).single();
		assertThat(ProcessHandle.of(pid).orElseThrow().destroyForcibly()).isTrue();
		await().atMost(Duration.ofSeconds(60))
			.ignoreExceptions()
			.until(() -> jdbc.sql(checkpointer).query(Long.class).single() != pid);
	}

	private static void awaitCount(JdbcClient jdbc, String query, int least) {
		await().atMost(Duration.ofSeconds(120))
			.ignoreExceptions()
			.until(() -> jdbc.sql(query).query(Long.class).single() >= least);
	}

	private Process launch(Class<?> node, String url) throws IOException {
		return crashes.launch(node, "crash-" + node.getSimpleName(), "--spring.datasource.url=" + url,
				"--organic.reactions.step.batch=" + batch);
	}

	private static ConfigurableApplicationContext start(Class<?> node, String... arguments) {
		return new SpringApplicationBuilder(DatabaseSuite.Application.class, node).web(WebApplicationType.NONE)
			.properties("organic.jdbc.initialize-schema=always", "organic.outbox.poll-interval=200ms",
					"organic.outbox.retry.initial-delay=50ms", "test.hibernate=true")
			.run(arguments);
	}

	/** Lives until its input closes, which it does when the test's JVM ends. */
	private static void live(Class<?> node, String... arguments) throws IOException {
		try (ConfigurableApplicationContext context = start(node, arguments)) {
			System.in.readAllBytes();
		}
	}

	record Step(int key, int n) {
	}

	record JdbcNode(JdbcClient jdbc, Environment environment) {

		public static void main(String[] arguments) throws IOException {
			live(JdbcNode.class, arguments);
		}

		/**
		 * Takes a few milliseconds, so that the kills fall inside reactions and work is
		 * left for the restarted process.
		 */
		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "step")
		void step(Step step) {
			jdbc.sql(MySql.isBehind(environment.getProperty("spring.datasource.url"))
					? "INSERT INTO effect (n, pid) VALUES (? + SLEEP(0.008), ?)"
					: "INSERT INTO effect (n, pid) SELECT ?, ? FROM pg_sleep(0.008)")
				.params(step.n(), ProcessHandle.current().pid())
				.update();
		}

	}

	@ImportAutoConfiguration(HibernateJpaAutoConfiguration.class)
	static class JpaNode {

		private final EntityManager entities;

		JpaNode(PlatformTransactionManager transactions, EntityManagerFactory factory) {
			assertThat(transactions).isInstanceOf(JpaTransactionManager.class);
			entities = SharedEntityManagerCreator.createSharedEntityManager(factory);
		}

		public static void main(String[] arguments) throws IOException {
			live(JpaNode.class, arguments);
		}

		@Bean
		static PersistenceManagedTypes managedTypes() {
			return PersistenceManagedTypes.of(Effect.class.getName());
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "step")
		void step(Step step) {
			entities.createNativeQuery("SELECT 1 FROM pg_sleep(0.008)").getSingleResult();
			Effect effect = new Effect();
			effect.n = step.n();
			effect.pid = ProcessHandle.current().pid();
			entities.persist(effect);
		}

	}

	@ImportAutoConfiguration(HibernateJpaAutoConfiguration.class)
	static class MySqlJpaNode {

		private final EntityManager entities;

		MySqlJpaNode(EntityManagerFactory factory) {
			entities = SharedEntityManagerCreator.createSharedEntityManager(factory);
		}

		public static void main(String[] arguments) throws IOException {
			live(MySqlJpaNode.class, arguments);
		}

		@Bean
		static PersistenceManagedTypes managedTypes() {
			return PersistenceManagedTypes.of(MySqlEffect.class.getName());
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "step")
		void step(Step step) {
			entities.createNativeQuery("SELECT SLEEP(0.008)").getSingleResult();
			MySqlEffect effect = new MySqlEffect();
			effect.n = step.n();
			effect.pid = ProcessHandle.current().pid();
			entities.persist(effect);
		}

	}

	/** The table numbers it when a flush inserts it. */
	@Entity
	@Table(name = "effect")
	static class MySqlEffect {

		@Id
		int n;

		long pid;

	}

	/** Its id comes from a sequence, so it is inserted only by the commit's flush. */
	@Entity(name = "effect")
	static class Effect {

		@Id
		@GeneratedValue(generator = "effects")
		@SequenceGenerator(name = "effects", sequenceName = "effect_id_seq", allocationSize = 1)
		Long id;

		int n;

		long pid;

	}

}
