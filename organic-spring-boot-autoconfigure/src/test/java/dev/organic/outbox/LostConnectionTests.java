package dev.organic.outbox;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** What becomes of a row whose connection ends while it runs. */
class LostConnectionTests extends DatabaseSuite {

	private static final int ALWAYS = Integer.MAX_VALUE;

	LostConnectionTests() {
		super(Postgres.newDatabase());
	}

	@Test
	void reactionThatOutlastsTheIdleTimeoutRunsOnce() {
		limitIdleTransactions();
		List<Instance> instances = List.of(start(Calls.class), start(Calls.class));
		instances.get(0).plasma().emit(new Idle(1.5));
		await().until(() -> !effects().isEmpty() || runs(instances) > 1);
		assertThat(runs(instances)).isOne();
		assertThat(effects()).containsExactly("idle");
		assertThat(count("organic_outbox")).isZero();
	}

	@Test
	void applicationKeepsItsIdleTimeoutOnAConnectionThatRanARow() {
		limitIdleTransactions();
		Instance instance = start(Calls.class, "spring.datasource.hikari.maximum-pool-size=1");
		Supplier<String> timeout = () -> instance.bean(JdbcClient.class)
			.sql("SHOW idle_in_transaction_session_timeout")
			.query(String.class)
			.single();
		instance.commit(() -> {
			instance.plasma().emit(new Idle(0));
			assertThat(timeout.get()).isEqualTo("1s");
		});
		awaitEffects("idle");
		assertThat(timeout.get()).isEqualTo("1s");
	}

	@Test
	void twoLostRunsCostNoAttemptAndLeaveNoWrite() {
		Instance instance = start(Calls.class, "organic.outbox.retry.max-attempts=1");
		instance.plasma().emit(new Cut("k", 2));
		await().until(() -> instance.outbox().counts().pending() == 0);
		assertThat(instance.outbox().deadLetters(0, 9)).isEmpty();
		assertThat(effects()).containsExactly("k");
		assertThat(instance.bean(Calls.class).runs).hasValue(3);
		assertThat(instance.bean(Calls.class).notices).isEmpty();
	}

	@ParameterizedTest
	@CsvSource({ "1, 3", "5, 5" })
	void rowThatKeepsEndingItsConnectionBecomesADeadLetterAndTakesNoOtherAlong(int maxAttempts, int runs) {
		String attempts = "organic.outbox.retry.max-attempts=" + maxAttempts;
		List<Instance> instances = List.of(start(Calls.class, attempts), start(Calls.class, attempts));
		Instance first = instances.get(0);
		first.commit(() -> {
			first.plasma().emit(new Cut("k", ALWAYS));
			IntStream.range(0, 8).forEach((n) -> first.plasma().emit(new Innocent(n)));
		});
		await().atMost(Duration.ofSeconds(20)).until(() -> first.outbox().counts().pending() == 0);
		assertThat(runs(instances)).isEqualTo(runs);
		assertThat(first.outbox().deadLetters(0, 9)).singleElement()
			.extracting(Outbox.Entry::error)
			.asString()
			.contains("did not end");
		assertThat(effects()).hasSize(8).doesNotHaveDuplicates().allMatch((effect) -> effect.startsWith("innocent"));
		await().untilAsserted(
				() -> assertThat(instances).flatMap((each) -> each.bean(Calls.class).notices).containsExactly("cut"));
	}

	@Test
	void runThatWasWrittenDownAndNeverBeganIsNotCounted() {
		Instance instance = start(Calls.class);
		// Just as the third run is written down, an older row of the key appears and goes
		// first.
		jdbc.sql(
				"""
						CREATE TABLE once (done BOOLEAN); INSERT INTO once VALUES (FALSE);
						CREATE FUNCTION overtake() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
						  UPDATE once SET done = TRUE WHERE NOT done;
						  IF FOUND THEN
						    INSERT INTO organic_outbox (id, lane, reaction, chemical_type, payload, created_at, due_at)
						    VALUES (0, NEW.lane, NEW.reaction, NEW.chemical_type, replace(NEW.payload, ''99'', ''0''), now(), ''epoch'');
						  END IF;
						  RETURN NEW;
						END';
						CREATE TRIGGER overtake AFTER UPDATE ON organic_outbox FOR EACH ROW WHEN (NEW.error LIKE 'Run 3%')
						  EXECUTE FUNCTION overtake()""")
			.update();
		instance.plasma().emit(new Cut("k", 99));
		await().until(() -> instance.outbox().counts().dead() == 1);
		assertThat(effects()).containsExactly("k");
		assertThat(instance.bean(Calls.class).runs).as("three of its own, and the older row's").hasValue(4);
	}

	@Test
	void runThatWasWrittenDownAndFoundItsRowLockedIsNotCounted() {
		Instance instance = start(Calls.class);
		// The note of the third run takes a while, so that a lock can queue up behind it.
		jdbc.sql("""
				CREATE SEQUENCE notes;
				CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
				  IF nextval(''notes'') = 1 THEN PERFORM pg_sleep(0.5); END IF;
				  RETURN NEW;
				END';
				CREATE TRIGGER linger AFTER UPDATE ON organic_outbox FOR EACH ROW WHEN (NEW.error LIKE 'Run 3%')
				  EXECUTE FUNCTION linger()""").update();
		instance.plasma().emit(new Cut("k", ALWAYS));
		await().until(() -> jdbc.sql("SELECT is_called FROM notes").query(Boolean.class).single());
		jdbc.sql("DO 'BEGIN PERFORM FROM organic_outbox FOR UPDATE; PERFORM pg_sleep(0.15); END'").update();
		await().until(() -> instance.outbox().counts().dead() == 1);
		assertThat(instance.bean(Calls.class).runs).hasValue(3);
	}

	@Test
	void deadLetterOfLostRunsHoldsBackItsKeyAndCanBeRetried() {
		Instance instance = start(Calls.class);
		instance.commit(() -> Stream.of(new Cut("k", 4), new Cut("k", 0)).forEach(instance.plasma()::emit));
		await().until(() -> instance.outbox().counts().dead() == 1);
		assertThat(instance.outbox().list(0, 9)).extracting(Outbox.Entry::state)
			.containsExactly(Outbox.State.DEAD, Outbox.State.WAITING);
		await().until(() -> instance.outbox().retry(instance.outbox().deadLetters(0, 1).get(0).id()));
		awaitEffects("k", "k");
		assertThat(count("organic_outbox")).isZero();
	}

	@Test
	void rowThatMustRunAloneDoesNotWaitForACallThatWasAbandoned() {
		Instance instance = start(Calls.class, "organic.reactions.stuck.timeout=100ms",
				"organic.reactions.stuck.attempts=1");
		try {
			instance.plasma().emit("stuck");
			await().until(() -> instance.outbox().counts().dead() == 1);
			instance.plasma().emit(new Cut("k", 2));
			awaitEffects("k");
		}
		finally {
			instance.bean(Calls.class).unstuck.release();
		}
	}

	private void limitIdleTransactions() {
		String name = jdbc.sql("SELECT current_database()").query(String.class).single();
		jdbc.sql("ALTER DATABASE " + name + " SET idle_in_transaction_session_timeout = '1s'").update();
	}

	private static int runs(List<Instance> instances) {
		return instances.stream().mapToInt((instance) -> instance.bean(Calls.class).runs.get()).sum();
	}

	record Idle(double seconds) {
	}

	/** Ends its connection in an instance's first runs. */
	record Cut(String key, int times) {
	}

	record Innocent(int n) {
	}

	static class Calls {

		final AtomicInteger runs = new AtomicInteger();

		final List<Object> notices = new CopyOnWriteArrayList<>();

		final Semaphore unstuck = new Semaphore(0);

		private final Effects effects;

		private final JdbcClient otherConnection;

		Calls(Effects effects, Environment environment) {
			this.effects = effects;
			this.otherConnection = JdbcClient
				.create(new DriverManagerDataSource(environment.getProperty("spring.datasource.url")));
		}

		@Reaction(delivery = Delivery.DURABLE)
		void idle(Idle idle) {
			runs.incrementAndGet();
			otherConnection.sql("SELECT pg_sleep(?)").param(idle.seconds()).query().singleRow();
			effects.add("idle");
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "cut")
		void cut(Cut cut) {
			effects.add(cut.key());
			if (runs.incrementAndGet() <= cut.times()) {
				effects.jdbc().sql("SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(1)").query().singleRow();
			}
		}

		@Reaction(delivery = Delivery.DURABLE)
		void innocent(Innocent innocent) {
			effects.add("innocent " + innocent.n());
			effects.jdbc().sql("SELECT pg_sleep(0.05)").query().singleRow();
		}

		@Reaction(pattern = "stuck", delivery = Delivery.DURABLE, id = "stuck")
		void stuck() {
			unstuck.acquireUninterruptibly();
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) {
			notices.add(notice.get("reaction"));
		}

	}

}
