package dev.organic.outbox;

import java.io.IOException;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.outbox.ScriptedCalls.Cancel;
import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

/** Durable calls that share a transaction. */
abstract class BatchSuite extends ScriptedSuite {

	private static final String ONE_WORKER = "organic.outbox.concurrency=1";

	BatchSuite(String url) {
		super(url);
	}

	@ParameterizedTest(name = "{0} keys")
	@ValueSource(ints = { 0, 1, 40 })
	void backlogRunsInTransactionsOfUpToTheBatchSize(int keys) {
		emit(instance(RECORD_ONLY), 40,
				(n) -> (keys == 0) ? new Note(numbered(n, 40)) : new Create(n % keys, numbered(n, keys)));
		instance(ONE_WORKER, NO_POLL, "create.batch=8", "note.batch=8");
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(40);
		assertThat(callsOfEachTransaction()).contains(8L).allMatch((size) -> size <= 8).hasSizeLessThan(15);
	}

	@Test
	void nothingWaitsForABatchToFillAndOtherReactionsHaveNone() {
		Instance instance = instance(NO_POLL, "create.batch=1000");
		emit(instance, new Create("a", "alone"));
		awaitEffects("alone");
		emit(instance, 9, (n) -> new Cancel("k", "c" + n));
		awaitEmptyOutbox();
		assertThat(callsOfEachTransaction()).hasSize(10);
	}

	@ParameterizedTest
	@ValueSource(strings = { "throws", "marks it for rollback", "fails at the commit", "times out", "never returns" })
	void afterAFailureOnlyTheCallThatFailedLosesAnAttempt(String how) {
		calls.script = (what, effects) -> {
			switch (what) {
				case "throws" -> throw new IOException();
				case "marks it for rollback" ->
					((ResourceHolderSupport) calls.transactions.get(what)).setRollbackOnly();
				case "fails at the commit" ->
					TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
						@Override
						public void beforeCommit(boolean readOnly) {
							throw new IllegalStateException();
						}
					});
				case "times out" -> calls.release.await();
				case "never returns" -> calls.hang();
				default -> assertThat(what).isNotEmpty();
			}
		};
		Instance instance = instance(ONE_WORKER, NO_POLL, "create.batch=16", "create.attempts=1", "create.timeout=1s");
		emit(instance, new Create("a", "a1"), new Create("a", "a2"), new Create("b", "b1"), new Create("b", how),
				new Create("b", "b3"), new Create("c", "c1"));
		assertThat(awaitDeadLetter(instance).attempts()).isOne();
		calls.release.countDown();
		await().untilAsserted(() -> assertThat(effects()).containsExactlyInAnyOrder("a1", "a2", "b1", "c1"));
		assertThat(calls.runsOf("b1")).as("once in the batch, and once alone").isEqualTo(2);
		assertThat(instance.outbox().list(0, 9)).extracting(Outbox.Entry::state, Outbox.Entry::attempts)
			.containsExactly(tuple(Outbox.State.DEAD, 1), tuple(Outbox.State.WAITING, 0));
		await().until(() -> calls.notices.size() == 1);
	}

	@Test
	void whatABatchThatFailedHasEmittedIsEmittedOnce() {
		Instance instance = instance(ONE_WORKER, "create.batch=16");
		calls.script = (what, effects) -> {
			if (what.startsWith("c")) {
				instance.plasma().emit(new Note("after " + what));
				assertThat(what.equals("c2") && calls.runsOf(what) == 1).isFalse();
			}
		};
		emit(instance, 4, (n) -> new Create("k", "c" + n));
		await().until(() -> effects().size() >= 8 && count("organic_outbox") == 0);
		assertThat(calls.begun).containsOnlyOnce("after c0", "after c1", "after c2", "after c3");
		assertThat(calls.runsOf("c0")).isEqualTo(2);
	}

	@Test
	void instancesShareBatchesInKeyOrderThroughFailures() {
		calls.script = (what, effects) -> assertThat(what.endsWith("77") && calls.runsOf(what) < 3).isFalse();
		List<Instance> instances = List.of(instance("create.batch=16"), instance("create.batch=64"));
		IntStream.range(0, 20)
			.forEach((round) -> emit(instances.get(round % 2), 50,
					(i) -> new Create((50 * round + i) % 30, numbered(50 * round + i, 30))));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(1000);
		assertThat(calls.notices).isEmpty();
	}

	private Collection<Long> callsOfEachTransaction() {
		return calls.transactions.values()
			.stream()
			.collect(Collectors.groupingBy(Function.identity(), IdentityHashMap::new, Collectors.counting()))
			.values();
	}

}
