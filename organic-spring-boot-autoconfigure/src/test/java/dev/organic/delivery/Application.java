package dev.organic.delivery;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.thread.Threading;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.MySql;
import dev.organic.testing.Postgres;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * A running application on a database of its own, by default on PostgreSQL. It has one
 * reaction for each deferred delivery, whose type is the delivery's name and whose body
 * is {@link Calls}.
 */
final class Application implements AutoCloseable {

	static final List<Delivery> DEFERRED = List.of(Delivery.AFTER_COMMIT, Delivery.ASYNC, Delivery.DURABLE);

	private static final String TABLES = """
			CREATE TABLE effect (position BIGINT GENERATED ALWAYS AS IDENTITY, id UUID, what TEXT);
			CREATE TABLE account (id INT PRIMARY KEY, writer TEXT, history TEXT[] NOT NULL DEFAULT '{}');
			CREATE FUNCTION remember_writer() RETURNS trigger LANGUAGE plpgsql
			    AS 'BEGIN NEW.history = OLD.history || NEW.writer; RETURN NEW; END';
			CREATE TRIGGER remember_writer BEFORE UPDATE ON account FOR EACH ROW EXECUTE FUNCTION remember_writer()
			""";

	private static final String[] MYSQL_TABLES = {
			"CREATE TABLE effect (position BIGINT AUTO_INCREMENT PRIMARY KEY, id BINARY(16), what TEXT) ENGINE=InnoDB",
			"CREATE TABLE account (id INT PRIMARY KEY, writer TEXT, history TEXT) ENGINE=InnoDB",
			"CREATE TRIGGER remember_writer BEFORE UPDATE ON account FOR EACH ROW SET NEW.history = CONCAT_WS(',', OLD.history, NEW.writer)" };

	final boolean onMySql;

	final Persistence persistence;

	final ConfigurableApplicationContext context;

	final Plasma plasma;

	final Calls calls;

	/** Uses the application's pool, and joins its transactions. */
	final JdbcClient jdbc;

	/** Looks at the database from outside the application. */
	final JdbcClient observer;

	private final SingleConnectionDataSource observerConnection;

	private final SimpleAsyncTaskExecutor threads = new SimpleAsyncTaskExecutor("emitter-");

	private final String description;

	Application(Persistence persistence, List<Class<?>> beans, String... properties) {
		this(Postgres.newDatabase(), persistence, beans, properties);
	}

	Application(String url, Persistence persistence, List<Class<?>> beans, String... properties) {
		this.onMySql = MySql.isBehind(url);
		this.persistence = persistence;
		description = persistence + " " + beans.stream().map(Class::getSimpleName).toList() + " "
				+ String.join(" ", properties);
		observerConnection = new SingleConnectionDataSource(url, true);
		observer = JdbcClient.create(observerConnection);
		(onMySql ? Stream.of(MYSQL_TABLES) : Stream.of(TABLES)).forEach((sql) -> observer.sql(sql).update());
		SpringApplicationBuilder builder = new SpringApplicationBuilder(Core.class)
			.sources(beans.toArray(Class<?>[]::new))
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.registerShutdownHook(false)
			.properties("spring.datasource.url=" + url, "spring.datasource.hikari.connection-timeout=2000",
					"organic.jdbc.initialize-schema=always", "organic.outbox.poll-interval=50ms",
					"organic.outbox.retry.initial-delay=5ms", "organic.outbox.retry.max-attempts=3",
					"organic.store.persist=voucher", "spring.lifecycle.timeout-per-shutdown-phase=5s")
			.properties(properties);
		if (persistence == Persistence.JPA) {
			builder.sources(Entities.class).properties("test.hibernate=true");
		}
		context = builder.run();
		plasma = context.getBean(Plasma.class);
		calls = context.getBean(Calls.class);
		jdbc = context.getBean(JdbcClient.class);
		threads.setVirtualThreads(Threading.VIRTUAL.isActive(context.getEnvironment()));
	}

	static Stream<Application> withEachManager(List<Class<?>> beans, String... properties) {
		return Stream.of(Persistence.values()).map((persistence) -> new Application(persistence, beans, properties));
	}

	static ConditionFactory await() {
		return Awaitility.await()
			.pollDelay(Duration.ZERO)
			.pollInterval(Duration.ofMillis(5))
			.atMost(Duration.ofSeconds(10));
	}

	/** The effects of one {@link #emitToAll} for each name. */
	static String[] ofAll(String... names) {
		return Stream.of(names)
			.flatMap((name) -> DEFERRED.stream().map((delivery) -> name + " " + delivery))
			.toArray(String[]::new);
	}

	/**
	 * Emits a chemical of a type or a delivery. All that are emitted here have one key.
	 */
	void emit(Object type, String name) {
		plasma.emit(Chemical.of(type.toString()).with("key", "shared").with("name", name));
	}

	void emitToAll(String name) {
		DEFERRED.forEach((delivery) -> emit(delivery, name + " " + delivery));
	}

	TransactionTemplate transaction() {
		return transaction("transactionManager");
	}

	TransactionTemplate transaction(String manager) {
		return new TransactionTemplate(context.getBean(manager, PlatformTransactionManager.class));
	}

	TransactionTemplate transaction(Propagation propagation) {
		TransactionTemplate template = transaction();
		template.setPropagationBehavior(propagation.value());
		return template;
	}

	void commit(Runnable work) {
		commit(transaction(), work);
	}

	void commit(TransactionTemplate transaction, Runnable work) {
		transaction.executeWithoutResult((status) -> work.run());
	}

	void rollBack(Runnable work) {
		rollBack(transaction(), work);
	}

	void rollBack(TransactionTemplate transaction, Runnable work) {
		transaction.executeWithoutResult((status) -> {
			work.run();
			status.setRollbackOnly();
		});
	}

	/** Makes PostgreSQL abort the open transaction, and hides that from Spring. */
	void swallowSqlError() {
		assertThatExceptionOfType(DuplicateKeyException.class)
			.isThrownBy(() -> jdbc.sql("INSERT INTO account (id) VALUES (1)").update());
	}

	String isolation() {
		return onMySql ? jdbc.sql("SHOW VARIABLES WHERE Variable_name IN ('transaction_isolation', 'tx_isolation')")
			.query((row, number) -> row.getString(2).toLowerCase(Locale.ROOT).replace('-', ' '))
			.list()
			.get(0) : jdbc.sql("SHOW transaction_isolation").query(String.class).single();
	}

	/** Runs work on several other threads at once, and waits for them. */
	void onThreads(int count, IntConsumer work) {
		CompletableFuture
			.allOf(IntStream.range(0, count)
				.mapToObj((n) -> CompletableFuture.runAsync(() -> work.accept(n), threads))
				.toArray(CompletableFuture<?>[]::new))
			.orTimeout(30, TimeUnit.SECONDS)
			.join();
	}

	void commitOnAnotherThread(Runnable work) {
		onThreads(1, (n) -> commit(work));
	}

	/** Commits transactions that all hold a connection before the first of them ends. */
	void commitAtOnce(int count, IntConsumer work) {
		CountDownLatch open = new CountDownLatch(count);
		onThreads(count, (n) -> commit(() -> {
			isolation();
			open.countDown();
			Races.pass(open);
			work.accept(n);
		}));
	}

	/** Runs work while a call of a delivery holds up the key. */
	void whileBusy(Delivery delivery, Runnable work) {
		CountDownLatch started = new CountDownLatch(1);
		CountDownLatch released = new CountDownLatch(1);
		calls.script("busy", () -> {
			started.countDown();
			Races.pass(released);
		});
		try {
			emit(delivery, "busy");
			Races.pass(started);
			work.run();
		}
		finally {
			released.countDown();
		}
	}

	/** The committed effects, in the order of writing. */
	List<String> effects() {
		return observer.sql("SELECT what FROM effect ORDER BY position").query(String.class).list();
	}

	/** Who has written the account, in the order of their commits. */
	List<String> accountWriters() {
		return onMySql ? List.of(observer.sql("SELECT history FROM account").query(String.class).single().split(","))
				: observer.sql("SELECT unnest(history) FROM account").query(String.class).list();
	}

	/** The {@code plasma/reactionFailed} notices. */
	List<Chemical> failures() {
		return context.getBean(Reactions.class).failures;
	}

	/**
	 * Waits until the outbox has no row, dead or pending, and the key's {@code ASYNC}
	 * calls are done.
	 */
	void settle() {
		await().untilAsserted(
				() -> assertThat(observer.sql("SELECT concat(reaction, ' ', left(error, 300)) FROM organic_outbox")
					.query(String.class)
					.list()).as("rows in the outbox").isEmpty());
		CountDownLatch reached = new CountDownLatch(1);
		calls.script("end of the queue", reached::countDown);
		emit(Delivery.ASYNC, "end of the queue");
		Races.pass(reached);
	}

	/** Asserts that these effects, and no others, are there when all calls are done. */
	void assertEffects(String... expected) {
		settle();
		assertThat(effects()).as("effects, after the failures %s", failures()).containsExactlyInAnyOrder(expected);
	}

	void reset() {
		Stream
			.of("DELETE FROM organic_outbox", "DELETE FROM effect", "DELETE FROM account",
					"INSERT INTO account (id) VALUES (1)")
			.forEach((sql) -> observer.sql(sql).update());
		plasma.trashAll("voucher");
		calls.reset();
		failures().clear();
	}

	@Override
	public void close() {
		context.close();
		observerConnection.destroy();
	}

	@Override
	public String toString() {
		return description;
	}

	static class Reactions {

		private final List<Chemical> failures = new CopyOnWriteArrayList<>();

		private final Calls calls;

		private final TransactionTemplate transaction;

		Reactions(Calls calls, @Qualifier("transactionManager") PlatformTransactionManager manager) {
			this.calls = calls;
			this.transaction = new TransactionTemplate(manager);
		}

		@Reaction(pattern = "AFTER_COMMIT", delivery = Delivery.AFTER_COMMIT)
		void afterCommit(Chemical chemical) {
			calls.run(chemical);
		}

		@Reaction(pattern = "ASYNC", delivery = Delivery.ASYNC, key = "key")
		void async(Chemical chemical) {
			calls.run(chemical, (write) -> transaction.executeWithoutResult((status) -> write.run()));
		}

		@Reaction(pattern = "DURABLE", delivery = Delivery.DURABLE, key = "key")
		void durable(Chemical chemical) {
			calls.run(chemical);
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) {
			failures.add(notice);
		}

	}

	static class Entities {

		@Bean
		PersistenceManagedTypes managedTypes() {
			return PersistenceManagedTypes.of(Account.class.getName(), Effect.class.getName());
		}

	}

	@Import({ Calls.class, Reactions.class })
	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class,
			DataSourceAutoConfiguration.class, HibernateJpaAutoConfiguration.class,
			DataSourceTransactionManagerAutoConfiguration.class, TransactionAutoConfiguration.class,
			JdbcTemplateAutoConfiguration.class, JdbcClientAutoConfiguration.class, JacksonAutoConfiguration.class,
			AopAutoConfiguration.class, TaskExecutionAutoConfiguration.class })
	static class Core {

	}

}
