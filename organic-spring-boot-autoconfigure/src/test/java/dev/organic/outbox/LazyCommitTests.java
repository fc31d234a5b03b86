package dev.organic.outbox;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Which commits of calls wait for PostgreSQL's disk. A trigger notes the setting as each
 * transaction commits.
 */
class LazyCommitTests extends ScriptedSuite {

	LazyCommitTests() {
		super(Postgres.newDatabase());
		jdbc.sql(
				"""
						ALTER DATABASE %s SET synchronous_commit = local;
						CREATE TABLE committed (what TEXT, setting TEXT);
						CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
						  INSERT INTO committed VALUES (NEW.what, current_setting(''synchronous_commit''));
						  RETURN NULL;
						END';
						CREATE CONSTRAINT TRIGGER note AFTER INSERT ON effect INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION note()"""
					.formatted(jdbc.sql("SELECT current_database()").query(String.class).single()))
			.update();
	}

	@Test
	void commitWaitsForTheDiskOnlyIfSomethingActsOnIt() {
		Instance instance = instance("spring.datasource.hikari.maximum-pool-size=1");
		calls.script = (what, effects) -> {
			switch (what) {
				case "emits" -> instance.plasma().emit(new Note("emitted"));
				case "has a callback" ->
					TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
					});
				case "asks for it" -> effects.jdbc().sql("SET LOCAL synchronous_commit = on").update();
				default -> assertThat(what).isNotEmpty();
			}
		};
		assertThat(Stream.of("first", "plain", "emits", "after that", "has a callback", "later", "asks for it", "last")
			.map((what) -> settingOf(instance, what)))
			.containsExactly("local", "off", "local", "local", "local", "local", "on", "off");
		instance.commit(() -> instance.bean(Effects.class).add("the application's"));
		assertThat(setting("the application's")).isEqualTo("local");
	}

	@Test
	void everyCommitWaitsWhereASettingOrAListenerAsks() {
		Instance set = instance("organic.outbox.synchronous-commit=true");
		assertThat(Stream.of("a", "b", "c").map((what) -> settingOf(set, what))).containsOnly("local");
		set.context().close();
		Instance heard = instance();
		heard.bean(JdbcTransactionManager.class).addListener(new TransactionExecutionListener() {
		});
		assertThat(Stream.of("d", "e", "f").map((what) -> settingOf(heard, what))).containsOnly("local");
	}

	/**
	 * What a crash would leave is what has been flushed. Each call asks whether that has
	 * the log's end as it was when the key's last call, on whichever instance, had run.
	 */
	@ParameterizedTest(name = "{0} keys, batch = {1}")
	@CsvSource({ "1, 1", "40, 1", "40, 4" })
	void nextCallOfAKeyBeginsOnlyWhenTheLastIsOnDisk(int keys, int batch) {
		Map<String, List<Object>> last = new ConcurrentHashMap<>();
		List<String> early = new CopyOnWriteArrayList<>();
		calls.script = (what, effects) -> {
			Map<String, Object> log = effects.jdbc()
				.sql("SELECT (pg_current_wal_flush_lsn() - '0/0')::bigint AS flushed, (pg_current_wal_insert_lsn() - '0/0')::bigint AS written")
				.query()
				.singleRow();
			Object transaction = calls.transactions.get(what);
			List<Object> before = last.put(what.split(":")[0], List.of(log.get("written"), transaction));
			if (before != null && before.get(1) != transaction && (long) log.get("flushed") <= (long) before.get(0)) {
				early.add(what);
			}
		};
		List<Instance> instances = List.of(instance("create.batch=" + batch), instance("create.batch=" + batch));
		emit(instances.get(0), 400, (n) -> new Create(n % keys, numbered(n, keys)));
		IntStream.range(400, 500).forEach((n) -> emit(instances.get(n % 2), new Create(n % keys, numbered(n, keys))));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(500);
		assertThat(early).isEmpty();
		assertThat(jdbc.sql("SELECT setting FROM committed").query(String.class).set()).contains("off");
	}

	private String settingOf(Instance instance, String what) {
		emit(instance, new Create(what, what));
		awaitEmptyOutbox();
		return setting(what);
	}

	private String setting(String what) {
		return jdbc.sql("SELECT setting FROM committed WHERE what = ?").param(what).query(String.class).single();
	}

}
