package dev.organic.outbox;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.gene.Genes;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.outbox.ScriptedCalls.Cancel;
import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

/** Where MySQL and MariaDB differ from the other databases. */
@ExtendWith(OutputCaptureExtension.class)
abstract class MySqlSuite extends ScriptedSuite {

	private static final String EMOJI = "\uD83E\uDDEC";

	private final boolean mysqlDriver;

	MySqlSuite(String url) {
		super(url);
		this.mysqlDriver = url.startsWith("jdbc:mysql:");
	}

	@Test
	void payloadOfTheFullSizeIsWholeInEveryTable() {
		String text = EMOJI.repeat(2_097_000) + "\\'\"\0";
		Instance first = start(Texts.class, RECORD_ONLY, "organic.store.persist=text");
		assertThatIllegalArgumentException()
			.isThrownBy(() -> first.plasma().emit(new Text(EMOJI, text + "x".repeat(700))));
		first.plasma().store(new Text(EMOJI, text));
		emit(first, new Text("b", "\u20ac".repeat(2_700_000)), new Text("c", "\u20ac".repeat(1_200_000)),
				new Text("d", text), new Create(EMOJI, ""));
		Instance second = start(Texts.class, "organic.store.persist=text");
		awaitEmptyOutbox();
		assertThat(second.plasma().getAll(Text.class).equals(List.of(new Text(EMOJI, text)))).isTrue();
		assertThat(second.bean(Texts.class).arrived.equals(List.of(text))).isTrue();
	}

	@Test
	void namesThatACollationTakesForOneDiffer() {
		List<String> names = List.of("a", "A", "a ", "\u00e4", EMOJI, "\uD83D\uDE00");
		String[] settings = { "organic.store.persist={n: {$exists: true}}", "organic.genes.persist=true",
				"create.attempts=1" };
		calls.script = (what, effects) -> assertThat(what).isNotEqualTo("a");
		Instance first = instance(settings);
		for (String name : names) {
			emit(first, new Create(name, name));
			first.plasma().storeAndOverride(Chemical.of(name).with("n", 1));
			first.bean(Genes.class).put(name, Map.of("triggers", "q", "answer", "<" + name + ">"));
		}
		assertThat(awaitDeadLetter(first).key()).isEqualTo("a");
		await().untilAsserted(() -> assertThat(effects()).containsExactlyInAnyOrderElementsOf(names.subList(1, 6)));
		Instance second = instance(settings);
		assertThat(second.plasma().getAll("{n: 1}")).extracting(Chemical::type).isEqualTo(names);
		assertThat(second.bean(Genes.class).list()).extracting(Genes.Gene::name).isEqualTo(names);
		assertThat(instance("spring.application.name=SHOP", RECORD_ONLY).plasma().emit(new Note("theirs"))).isEmpty();
		assertThat(instance("spring.application.name=shop").outbox().list(0, 9)).isEmpty();
	}

	@Test
	void settingsOfTheDriverChangeNeitherTimesNorOrderNorCounts() {
		String options = "&connectionTimeZone=Asia/Tokyo&forceConnectionTimeZoneToSession=false&preserveInstants=true"
				+ "&useServerPrepStmts=true&useAffectedRows=true&rewriteBatchedStatements=true"
				+ (mysqlDriver ? "&sendFractionalSeconds=false" : "&useBulkStmts=true");
		String[] settings = { "spring.datasource.url=" + url + options, "spring.datasource.hikari.auto-commit=false",
				"spring.datasource.hikari.transaction-isolation=TRANSACTION_READ_COMMITTED",
				"organic.genes.persist=true", "create.batch=50", "note.attempts=2" };
		calls.script = (what, effects) -> assertThat(what).isNotEqualTo("dead");
		Instance instance = instance(settings);
		Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
		emit(instance, new Note("dead"));
		Instant after = Instant.now();
		Outbox.Entry dead = awaitDeadLetter(instance);
		assertThat(dead.createdAt()).isBetween(before, after);
		assertThat(instance(RECORD_ONLY).outbox().list(0, 1).get(0).createdAt()).isEqualTo(dead.createdAt());
		assertThat(instance.outbox().discard(dead.id())).isTrue();
		emit(instance, 1200, (n) -> new Create(n % 3, numbered(n, 3)));
		IntStream.range(0, 2)
			.forEach((n) -> instance.bean(Genes.class).put("same", Map.of("triggers", "q", "answer", "a")));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(1200);
	}

	@Test
	void connectionThatWouldDamageTextStopsStartUp() {
		assertThatThrownBy(() -> instance("spring.datasource.hikari.connection-init-sql=SET NAMES latin1"))
			.hasStackTraceContaining(mysqlDriver ? "needs a connection in utf8mb4" : "Only utf8");
	}

	@Test
	void serializablePoolStopsAStrictCell() {
		assertThatThrownBy(() -> instance("organic.cell.strict=true",
				"spring.datasource.hikari.transaction-isolation=TRANSACTION_SERIALIZABLE"))
			.hasStackTraceContaining("every read locks");
	}

	@Test
	void runningCallsKeepNoEmitterWaiting() {
		calls.script = (what, effects) -> {
			if (what.equals("slow")) {
				Races.pass(calls.release);
			}
		};
		Instance instance = instance("create.batch=8",
				"spring.datasource.hikari.connection-init-sql=SET innodb_lock_wait_timeout = 1");
		emit(instance, new Create("a", "slow"), new Create("a", "later"), new Note("slow"));
		assertOnlyBegun("slow", "slow");
		emit(instance, 30, (n) -> new Cancel(n, "free"));
		emit(instance, new Create("a", "last"));
		await().until(() -> effects().size() == 30);
	}

	@Test
	void olderRowThatIsCommittedLateWaitsForTheCallOfItsKey(CapturedOutput output) throws Exception {
		calls.script = (what, effects) -> {
			if (what.equals("slow")) {
				Races.pass(calls.release);
			}
		};
		emit(instance(RECORD_ONLY), new Create("a", "late"));
		jdbc.sql("CREATE TABLE aside ENGINE=InnoDB SELECT * FROM organic_outbox").update();
		jdbc.sql("DELETE FROM organic_outbox").update();
		Instance first = instance();
		emit(first, new Create("a", "slow"));
		assertOnlyBegun("slow");
		jdbc.sql("INSERT INTO organic_outbox SELECT * FROM aside").update();
		instance();
		await().during(Duration.ofMillis(2500)).untilAsserted(() -> assertThat(calls.begun).containsExactly("slow"));
		calls.release.countDown();
		awaitEffects("slow", "late");
		assertThat(output).doesNotContain("cannot use the database");
	}

	@ParameterizedTest(name = "the reaction catches it: {0}")
	@ValueSource(booleans = { false, true })
	void deadlockCostsNoAttemptAndOneThatIsCaughtCommitsNothing(boolean caught) throws Exception {
		Instance instance = instance("create.attempts=" + (caught ? 2 : 1));
		jdbc.sql("CREATE TABLE contested (id INT PRIMARY KEY) ENGINE=InnoDB").update();
		jdbc.sql("INSERT INTO contested VALUES (1)").update();
		try (Connection rival = DriverManager.getConnection(url); Statement statement = rival.createStatement()) {
			rival.setAutoCommit(false);
			provokeDeadlock(instance, statement, caught);
			rival.rollback();
		}
		awaitEmptyOutbox();
		assertThat(calls.runsOf("victim")).isEqualTo(2);
		assertThat(effects()).containsExactlyInAnyOrder("victim", "went on", "emitted");
	}

	/**
	 * The rival holds the end of the outbox, where the library inserts what the call
	 * emits.
	 */
	private void provokeDeadlock(Instance instance, Statement rival, boolean caught) throws SQLException {
		calls.script = (what, effects) -> {
			if (what.equals("victim")) {
				effects.jdbc().sql("SELECT * FROM contested WHERE id = 1 FOR UPDATE").query().listOfRows();
				calls.begun.add("has its lock");
				Races.pass(calls.release);
				if (caught) {
					catchThrowable(() -> effects.jdbc()
						.sql("SELECT * FROM contested WHERE id = 2 FOR UPDATE")
						.query()
						.listOfRows());
				}
				effects.add("went on");
				instance.plasma().emit(new Note("emitted"));
			}
		};
		emit(instance, new Create("a", "victim"));
		await().until(() -> calls.begun.contains("has its lock"));
		// The database gives up the transaction that has written less.
		for (int n = 2; n < 100; n++) {
			rival.execute("INSERT INTO contested VALUES (" + n + ")");
		}
		rival.execute("SELECT * FROM organic_outbox WHERE id = 1000000 FOR UPDATE");
		calls.release.countDown();
		rival.execute("SELECT * FROM contested WHERE id = 1 FOR UPDATE");
	}

	@Test
	void serializableTakersOfOneChemicalDoNotDeadlock() {
		Instance first = instance("organic.store.persist=voucher");
		IntStream.range(0, 40).forEach((n) -> first.plasma().store(Chemical.of("voucher").with("n", n)));
		List<Instance> instances = List.of(first, instance("organic.store.persist=voucher"));
		for (int n = 0; n < 40; n++) {
			String voucher = "{type: voucher, n: " + n + "}";
			Races.run(instances.stream().map((instance) -> (Runnable) () -> {
				TransactionTemplate serializable = new TransactionTemplate(
						instance.bean(PlatformTransactionManager.class));
				serializable.setIsolationLevel(TransactionDefinition.ISOLATION_SERIALIZABLE);
				serializable.executeWithoutResult((status) -> instance.plasma().take(voucher));
			}).toArray(Runnable[]::new));
		}
		assertThat(count("organic_store")).isZero();
	}

	@Test
	void takingWhatIsGoneKeepsNoOtherInstanceFromStoring() {
		String[] settings = { "organic.store.persist=voucher",
				"spring.datasource.hikari.connection-init-sql=SET innodb_lock_wait_timeout = 1" };
		Instance first = instance(settings);
		first.plasma().store("voucher");
		Instance second = instance(settings);
		assertThat(first.plasma().take("voucher")).isPresent();
		// As InnoDB's purge would, in its own time.
		jdbc.sql("TRUNCATE organic_store").update();
		second.commit(() -> {
			assertThat(second.plasma().take("voucher")).isEmpty();
			Races.run(() -> first.plasma().store("voucher"));
		});
		assertThat(count("organic_store")).isOne();
	}

	@Test
	void applicationThatUsesNoTableAndHasNoDatabaseSelectedHasAnEmptyOutbox(CapturedOutput output) {
		for (String own : List.of(url, url.replaceFirst("/\\w+\\?", "/?"))) {
			assertThat(start(SharedStoreSuite.Shop.class, "spring.datasource.url=" + own,
					"organic.jdbc.initialize-schema=never")
				.outbox()
				.counts()).isEqualTo(new Outbox.Counts(0, 0, 0, 0));
		}
		assertThat(output).doesNotContain("organic_schema");
	}

	@Test
	void changedRowsAreCountedOneByOneThoughTheDriverSendsInBulk() {
		Database database = instance(RECORD_ONLY,
				"spring.datasource.url=" + url + "&useBulkStmts=true&rewriteBatchedStatements=true")
			.bean(Database.class);
		int[] changed = database.transactions()
			.onConnection("Counting",
					(connection) -> database.indexed()
						.counted(connection, "UPDATE organic_schema SET version = -version WHERE version = ?",
								List.of(1, 7, 2, 8), (version) -> new Object[] { version }));
		assertThat(changed).containsExactly(1, 0, 1, 0);
	}

	@Test
	void emitInAReadOnlyTransactionOrIntoAnotherDatabaseIsRefused() {
		Instance instance = instance("spring.datasource.hikari.maximum-pool-size=1", RECORD_ONLY);
		TransactionTemplate readOnly = new TransactionTemplate(instance.bean(PlatformTransactionManager.class));
		readOnly.setReadOnly(true);
		assertThatThrownBy(() -> readOnly.executeWithoutResult((status) -> instance.plasma().emit(new Note("n"))))
			.hasMessageContaining("read-only");
		String tenant = newSchema("tenant").replaceAll(".*/(\\w+)\\?.*", "$1");
		assertThatThrownBy(() -> instance.commit(() -> {
			instance.bean(JdbcClient.class).sql("USE " + tenant).update();
			instance.plasma().emit(new Note("n"));
		})).hasMessageContaining("other tables");
		assertThat(count("organic_outbox")).isZero();
	}

	@ChemicalType("text")
	record Text(String key, String text) {
	}

	static class Texts {

		final List<String> arrived = new CopyOnWriteArrayList<>();

		@Reaction(delivery = Delivery.DURABLE, key = "key")
		void join(Text text, Create create) {
			arrived.add(text.text());
		}

	}

}
