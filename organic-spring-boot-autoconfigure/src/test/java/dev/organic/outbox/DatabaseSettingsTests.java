package dev.organic.outbox;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.ChemicalType;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.awaitility.Awaitility.await;

/** Drivers, roles and upgrades as applications have them. */
class DatabaseSettingsTests extends DatabaseSuite {

	private static final String SCRIPTS = "dev/organic/outbox/schema/postgresql/";

	private static final String PERSIST = "organic.store.persist=price";

	private static final String NEVER = "organic.jdbc.initialize-schema=never";

	DatabaseSettingsTests() {
		super(Postgres.newDatabase());
	}

	@ParameterizedTest
	@ValueSource(strings = { "preferQueryMode=simple", "prepareThreshold=-1", "prepareThreshold=0",
			"reWriteBatchedInserts=true", "autosave=always", "defaultRowFetchSize=1" })
	void rowsAndStoredChemicalsOutliveARestartWithADriverSetting(String setting) {
		assertServedAfterARestart("spring.datasource.url=" + url + "&" + setting);
	}

	@ParameterizedTest
	@ValueSource(strings = { "DATABASE_TO_UPPER=FALSE", "MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE" })
	void rowsAndStoredChemicalsOutliveARestartWithASettingOfH2(String setting) {
		assertServedAfterARestart("spring.datasource.url=" + InMemoryH2.newDatabase() + ";" + setting);
	}

	@Test
	void roleNeedsNoRightToUpdateTheStoreOrToReadTheGenes() {
		start(Shop.class).context().close();
		String role = "r" + UUID.randomUUID().toString().replace("-", "");
		jdbc.sql(
				("CREATE ROLE %s LOGIN; GRANT SELECT ON organic_schema TO %<s; GRANT SELECT, INSERT, DELETE ON organic_store TO %<s;"
						+ " GRANT SELECT, INSERT, UPDATE, DELETE ON organic_outbox TO %<s")
					.formatted(role))
			.update();
		assertServedAfterARestart("spring.datasource.url=" + url.replace("user=postgres", "user=" + role), NEVER);
	}

	@Test
	void schemaOfH2ThatFindsTheTablesOnItsSearchPathIsServed() {
		Instance instance = start(Shop.class, "spring.datasource.url=" + InMemoryH2.newDatabase());
		JdbcClient client = instance.bean(JdbcClient.class);
		client.sql("CREATE SCHEMA tenant").update();
		instance.commit(() -> client.sql("SET SCHEMA tenant; SET SCHEMA_SEARCH_PATH tenant, PUBLIC").update());
		instance.commit(() -> {
			client.sql("SET SCHEMA tenant; SET SCHEMA_SEARCH_PATH tenant, PUBLIC").update();
			instance.plasma().emit(new Task(1));
		});
		await().until(() -> instance.bean(Shop.class).ran.contains(1));
	}

	@Test
	void upgradeDoesNotDeadlockWithACallThatGoesOnToStore() {
		Instance instance = start(Shop.class, PERSIST);
		Shop shop = instance.bean(Shop.class);
		shop.then = () -> {
			await().until(
					() -> jdbc.sql("SELECT COUNT(*) FROM pg_locks WHERE NOT granted").query(Long.class).single() > 0);
			instance.plasma().store(new Price(1));
		};
		instance.plasma().emit(new Task(1));
		await().until(() -> !shop.ran.isEmpty());
		runInATransaction("current/R__organic.sql");
		await().until(() -> count("organic_store") == 1);
		assertThat(shop.ran).containsExactly(1);
	}

	@Test
	void instanceOnTheOldTablesGoesOnThroughAnUpgrade() {
		runInATransaction("V1__organic.sql");
		Instance instance = start(Shop.class, PERSIST, NEVER, "spring.datasource.hikari.maximum-pool-size=1");
		IntStream.range(0, 10).mapToObj(Price::new).forEach(instance.plasma()::storeAndOverride);
		runInATransaction("current/R__organic.sql");
		instance.commit(() -> instance.plasma().storeAndOverride(new Price(10)));
		assertThat(start(Shop.class, PERSIST).plasma().getAll(Price.class)).containsExactly(new Price(10));
	}

	@Test
	void emitInAReadOnlyTransactionIsRefusedWithTheCause() {
		Instance instance = start(Shop.class);
		TransactionTemplate readOnly = new TransactionTemplate(instance.bean(PlatformTransactionManager.class));
		readOnly.setReadOnly(true);
		readOnly.executeWithoutResult(
				(status) -> assertThatException().isThrownBy(() -> instance.plasma().emit(new Task(1)))
					.withMessageContaining("read-only"));
	}

	@Test
	void lookingAtAnOutboxWithNoTablesDoesNotAbortTheCallersTransaction() {
		jdbc.sql("CREATE TABLE audit (pending BIGINT)").update();
		Instance instance = start(Idle.class, NEVER);
		instance.commit(() -> {
			instance.bean(JdbcClient.class).sql("INSERT INTO audit VALUES (0)").update();
			assertThat(instance.bean(Outbox.class).counts().pending()).isZero();
		});
		assertThat(count("audit")).isOne();
	}

	private void assertServedAfterARestart(String... properties) {
		String[] all = Stream.concat(Stream.of(properties), Stream.of(PERSIST)).toArray(String[]::new);
		Instance recorder = start(Shop.class,
				Stream.concat(Stream.of(all), Stream.of("organic.outbox.concurrency=0")).toArray(String[]::new));
		recorder.commit(() -> IntStream.range(0, 3).mapToObj(Task::new).forEach(recorder.plasma()::emit));
		IntStream.range(0, 3).mapToObj(Price::new).forEach(recorder.plasma()::storeAndOverride);
		Instance worker = start(Shop.class, all);
		await().untilAsserted(() -> assertThat(worker.bean(Shop.class).ran).containsExactlyInAnyOrder(0, 1, 2));
		assertThat(worker.plasma().getAll(Price.class)).containsExactly(new Price(2));
	}

	/** As Flyway does. */
	private void runInATransaction(String script) {
		DataSource dataSource = new DriverManagerDataSource(url);
		new TransactionTemplate(new JdbcTransactionManager(dataSource)).executeWithoutResult(
				(status) -> new ResourceDatabasePopulator(new ClassPathResource(SCRIPTS + script)).execute(dataSource));
	}

	record Task(int n) {
	}

	@ChemicalType("price")
	record Price(int cents) {
	}

	static class Idle {

	}

	static class Shop {

		final List<Integer> ran = new CopyOnWriteArrayList<>();

		volatile Runnable then = () -> {
		};

		@Reaction(delivery = Delivery.DURABLE)
		void on(Task task) {
			ran.add(task.n());
			then.run();
		}

	}

}
