package dev.organic.outbox;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.outbox.ScriptedCalls.Create;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Durable calls that run DDL, where the database commits before that. */
abstract class ImplicitCommitSuite extends ScriptedSuite {

	ImplicitCommitSuite(String url) {
		super(url);
		calls.script = (what, effects) -> {
			if (what.contains("DDL")) {
				effects.jdbc().sql("CREATE TABLE IF NOT EXISTS made (id INT)").update();
				effects.add("after " + what);
			}
			assertThat(what).doesNotContain("fails");
		};
	}

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 8 })
	void callKeepsItsLaterWritesAndAFailureBehindItTakesNoOtherCallAlong(int batch) {
		Instance instance = instance("create.batch=" + batch, "create.attempts=1");
		emit(instance, new Create("a", "before"), new Create("a", "DDL"), new Create("a", "fails"),
				new Create("a", "behind"));
		instance.outbox().discard(awaitDeadLetter(instance).id());
		awaitEffects("before", "DDL", "after DDL", "behind");
		assertThat(calls.notices).hasSize(1);
		assertThat(count("organic_lane")).isZero();
	}

	@Test
	void batchesOfCallsThatAllRunDdlWaitForNoPoll() {
		emit(instance(NO_POLL, "create.batch=64"), 60, (n) -> new Create(n % 2, "DDL " + n));
		await().until(() -> effects().size() == 120);
		assertThat(effects()).doesNotHaveDuplicates();
	}

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 8 })
	void callThatFailsAfterwardsIsNoticedThoughItCannotBeTriedAgain(int batch) {
		emit(instance("create.batch=" + batch), new Create("a", "before"), new Create("a", "DDL, and fails"),
				new Create("a", "behind"));
		awaitEffects("before", "DDL, and fails", "behind");
		assertThat(calls.notices).singleElement().satisfies((notice) -> {
			assertThat(notice.get("chemical.what")).isEqualTo("DDL, and fails");
			assertThat((Throwable) notice.get("error")).hasMessageContaining("not tried again")
				.hasRootCauseInstanceOf(AssertionError.class);
		});
		assertThat(count("organic_lane")).isZero();
	}

}
