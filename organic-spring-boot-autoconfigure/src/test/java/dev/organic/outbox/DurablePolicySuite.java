package dev.organic.outbox;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import com.zaxxer.hikari.HikariDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.DisposableBean;

import dev.organic.cell.Cell;
import dev.organic.chemical.Chemical;
import dev.organic.outbox.ScriptedCalls.Cancel;
import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.MySql;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

/** A durable reaction's retries, timeout, concurrency and rate. */
abstract class DurablePolicySuite extends ScriptedSuite {

	DurablePolicySuite(String url) {
		super(url);
	}

	@Test
	void attemptsAreCountedOverInstancesAndOtherReactionsKeepTheDefault() {
		calls.script = (what, effects) -> {
			throw new IOException(what);
		};
		instance("create.attempts=5");
		Instance instance = instance("create.attempts=5");
		emit(instance, new Create("k", "own"), new Cancel("k", "default"));
		await().until(() -> calls.notices.size() == 2);
		assertThat(instance.outbox().deadLetters(0, 9)).extracting(Outbox.Entry::reaction, Outbox.Entry::attempts)
			.containsExactly(tuple("create", 5), tuple("cancel", 3));
		assertThat(effects()).isEmpty();
	}

	@Test
	void pauseDoublesUpToItsLimitAndHoldsNoWorkerAndNoConnection() {
		List<Long> starts = new CopyOnWriteArrayList<>();
		calls.script = (what, effects) -> {
			if (what.equals("fail")) {
				starts.add(System.currentTimeMillis());
				throw new IOException();
			}
		};
		Instance instance = instance(NO_POLL, "organic.outbox.concurrency=1", "create.attempts=4",
				"create.backoff=100ms", "create.max-backoff=250ms", "cancel.backoff=1h");
		emit(instance, new Create("a", "fail"));
		assertThat(awaitDeadLetter(instance).attempts()).isEqualTo(4);
		assertThat(starts.get(1) - starts.get(0)).isGreaterThanOrEqualTo(100);
		assertThat(starts.get(2) - starts.get(1)).isGreaterThanOrEqualTo(200);
		assertThat(starts.get(3) - starts.get(2)).isGreaterThanOrEqualTo(225);
		emit(instance, new Cancel("b", "fail"), new Cancel("c", "other"));
		awaitEffects("other");
		awaitNoConnectionInUse(instance);
		assertThat(jdbc.sql("SELECT COUNT(*) FROM organic_outbox WHERE due_at > ?")
			.param(column(Instant.now().plusSeconds(3000)))
			.query(Long.class)
			.single()).as("the application's longest pause does not cut a reaction's first").isOne();
	}

	@Test
	void causeThatIsNotToBeRetriedMakesADeadLetterAtOnce() {
		calls.script = (what, effects) -> {
			throw new IllegalStateException(what.equals("final") ? new FileNotFoundException() : null);
		};
		Instance instance = instance("create.no-retry-for=java.io.IOException");
		emit(instance, new Create("a", "final"), new Create("b", "passing"));
		await().until(() -> calls.notices.size() == 2);
		assertThat(instance.outbox().deadLetters(0, 9)).extracting(Outbox.Entry::attempts).containsExactly(1, 3);
		assertThat(calls.runsOf("final")).isOne();
	}

	@ParameterizedTest
	@ValueSource(strings = { "waits", "swallows the interrupt", "is in a statement" })
	void callThatOutlastsItsTimeoutIsRolledBackAndLosesAnAttempt(String how) {
		calls.script = (what, effects) -> {
			switch (what) {
				case "waits" -> calls.release.await();
				case "swallows the interrupt" -> catchThrowable(calls.release::await);
				case "is in a statement" -> effects.jdbc().sql(endlessQuery()).query().listOfRows();
				default -> assertThat(Thread.currentThread().isInterrupted()).isFalse();
			}
		};
		Instance instance = instance(NO_POLL, "organic.outbox.concurrency=1", "create.timeout=500ms",
				"create.attempts=2");
		emit(instance, new Create("a", how));
		Outbox.Entry dead = awaitDeadLetter(instance);
		assertThat(dead.attempts()).isEqualTo(2);
		assertThat(dead.error()).contains("Reaction create timed out after 500 ms", "TimeoutException",
				"ScriptedCalls.call");
		emit(instance, new Create("b", "next"));
		awaitEffects("next");
		assertThat(calls.begun).containsExactly(how, how, "next");
		awaitNoConnectionInUse(instance);
	}

	@Test
	void callThatIgnoresItsTimeoutGivesUpItsWorkerAndConnectionAndIsNotOverlapped() {
		calls.script = (what, effects) -> {
			if (what.equals("stuck") && calls.runsOf(what) == 1) {
				calls.hang();
				effects.add("written too late");
			}
		};
		Instance instance = instance(NO_POLL, "organic.outbox.concurrency=1", "create.timeout=500ms");
		emit(instance, new Create("a", "stuck"), new Create("a", "behind"));
		await().until(() -> instance.outbox().list(0, 1).get(0).attempts() == 1);
		emit(instance, new Create("b", "other"));
		awaitEffects("other");
		assertOnlyBegun("stuck", "other");
		awaitNoConnectionInUse(instance);
		calls.release.countDown();
		awaitEffects("other", "stuck", "behind");
	}

	@Test
	void callThatNeverReturnsBecomesADeadLetterAndDoesNotHoldUpShutdown() {
		calls.script = (what, effects) -> calls.hang();
		Instance instance = instance("create.timeout=200ms", "create.attempts=1",
				"spring.lifecycle.timeout-per-shutdown-phase=1h");
		emit(instance, new Create("a", "stuck"));
		assertThat(awaitDeadLetter(instance).error()).contains("timed out");
		await().until(() -> calls.notices.size() == 1);
		Races.run(instance.context()::close);
		assertThat(effects()).isEmpty();
	}

	@Test
	void callThatHasThePoolsOnlyConnectionIsAbandonedInTime() {
		calls.script = (what, effects) -> calls.hang();
		emit(instance("create.timeout=200ms", "create.attempts=1", "spring.datasource.hikari.maximum-pool-size=1"),
				new Create("a", "stuck"));
		await().until(() -> calls.notices.size() == 1);
	}

	@Test
	void statementThatBeginsAfterTheTimeoutIsCancelledToo() {
		calls.script = (what, effects) -> {
			catchThrowable(calls.release::await);
			await().pollDelay(Duration.ofMillis(300)).until(() -> true);
			effects.jdbc().sql(endlessQuery()).query().listOfRows();
		};
		Instance instance = instance("create.timeout=200ms", "create.attempts=1");
		emit(instance, new Create("a", "late"));
		assertThat(awaitDeadLetter(instance).error()).contains("timed out");
		assertOnlyBegun("late");
	}

	@Test
	void waitingRowsRunOnTheOrganelleThatWasBuiltLast() {
		Instance instance = instance("organic.dna.later.Slow.source=" + Rebuilt.class.getName());
		Cell cell = instance.bean(Cell.class);
		cell.build("later");
		emit(instance, 3, (n) -> Chemical.of("job"));
		await().until(() -> calls.begun.size() == 1);
		cell.dispose("later");
		cell.build("later");
		awaitEmptyOutbox();
		assertThat(calls.begun).containsExactly("alive", "alive", "alive");
	}

	@Test
	void anotherInstanceTakesOverFromACallThatIgnoresItsTimeout() {
		calls.script = (what, effects) -> {
			if (calls.begun.size() == 1) {
				calls.hang();
			}
		};
		emit(instance("create.timeout=300ms"), new Create("a", "stuck"));
		await().until(() -> calls.begun.size() == 1);
		instance();
		awaitEffects("stuck");
		calls.release.countDown();
		assertOnlyBegun("stuck", "stuck");
		assertThat(effects()).containsExactly("stuck");
	}

	@Test
	void transactionsOwnTimeoutFailsOnlyTheCallsOwnStatements() {
		calls.script = (what, effects) -> await().pollDelay(Duration.ofMillis(2100)).until(() -> true);
		emit(instance("spring.transaction.default-timeout=2s", "create.attempts=1"), new Create("a", "slow"));
		awaitEffects("slow");
	}

	@Test
	void concurrencyHoldsInEachInstance() {
		calls.script = (what, effects) -> Races.pass(calls.release);
		emit(instance("create.concurrency=2"), 9, (n) -> new Create(n, "c"));
		assertOnlyBegun("c", "c");
		instance("create.concurrency=1");
		assertOnlyBegun("c", "c", "c");
		calls.release.countDown();
		awaitEmptyOutbox();
		assertThat(effects()).hasSize(9);
	}

	@Test
	void reactionThatHangsLeavesAWorkerToTheOthers() {
		calls.script = (what, effects) -> {
			if (what.equals("c")) {
				Races.pass(calls.release);
			}
		};
		Instance instance = instance();
		emit(instance, 9, (n) -> new Create(n, "c"));
		assertOnlyBegun("c", "c", "c");
		emit(instance, new Note("free"));
		awaitEffects("free");
	}

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 8 })
	void rateHoldsForEveryPeriodAndForRetries(int batch) {
		List<Long> starts = new CopyOnWriteArrayList<>();
		calls.script = (what, effects) -> {
			starts.add(System.nanoTime());
			if (what.endsWith("3") && calls.runsOf(what) == 1) {
				throw new IOException();
			}
		};
		Instance instance = instance(NO_POLL, "create.rate=4/200ms", "create.batch=" + batch);
		emit(instance, 20, (n) -> new Create(n % 5, numbered(n, 5)));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(20);
		// The script runs a little after the start that counts.
		assertThat(Duration.ofNanos(starts.get(starts.size() - 1) - starts.get(1)))
			.isGreaterThan(Duration.ofMillis(900));
	}

	@Test
	void callThatWaitsForItsRateHoldsNoWorkerAndNoConnectionAndEachInstanceHasItsOwn() {
		Instance instance = instance(NO_POLL, "organic.outbox.concurrency=1", "create.rate=1/h");
		emit(instance, 5, (n) -> new Create(n, "c"));
		emit(instance, new Note("free"));
		assertOnlyBegun("c", "free");
		awaitNoConnectionInUse(instance);
		instance("create.rate=1/h");
		assertOnlyBegun("c", "free", "c");
		assertThat(instance.outbox().list(0, 9)).extracting(Outbox.Entry::attempts).containsExactly(0, 0, 0);
	}

	private static void awaitNoConnectionInUse(Instance instance) {
		await().until(() -> instance.bean(HikariDataSource.class).getHikariPoolMXBean().getActiveConnections() == 0);
	}

	private String endlessQuery() {
		if (url.startsWith("jdbc:h2:")) {
			return "SELECT SUM(RAND()) FROM SYSTEM_RANGE(1, 1000000000000)";
		}
		return MySql.isBehind(url) ? "SELECT SLEEP(600)" : "SELECT pg_sleep(600)";
	}

	static class Rebuilt implements DisposableBean {

		private volatile String state = "alive";

		@Reaction(pattern = "job", delivery = Delivery.DURABLE)
		@DeliveryPolicy(rate = "1/s")
		void work() {
			ScriptedCalls.current.begun.add(state);
		}

		@Override
		public void destroy() {
			state = "destroyed";
		}

	}

}
