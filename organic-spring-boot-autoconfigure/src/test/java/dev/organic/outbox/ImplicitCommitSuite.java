package dev.organic.outbox;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.outbox.ScriptedCalls.Script;
import dev.organic.testing.MySql;
import dev.organic.testing.Races;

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
	void earlierCallOfTheBatchIsNoticedIfSuchAFailureLosesWhatItEmitted() {
		Instance instance = instance("create.batch=8");
		Script usual = calls.script;
		calls.script = (what, effects) -> {
			if (what.equals("emits")) {
				instance.plasma().emit(new Note("emitted"));
			}
			usual.run(what, effects);
		};
		emit(instance, new Create("a", "emits"), new Create("a", "DDL, and fails"));
		await().untilAsserted(() -> assertThat(calls.notices).extracting((notice) -> notice.get("chemical.what"))
			.containsExactlyInAnyOrder("emits", "DDL, and fails"));
	}

	@Test
	void callKeepsItsLaterWritesThoughAnotherInstanceRunsItsKeysNextRow() {
		calls.script = (what, effects) -> {
			if (what.equals("first")) {
				effects.jdbc().sql("CREATE TABLE made (id INT)").update();
				Races.pass(calls.release);
				effects.add("late");
			}
		};
		emit(instance(), new Create("a", "first"), new Create("a", "second"));
		instance();
		awaitEffects("first", "second");
		calls.release.countDown();
		awaitEffects("first", "second", "late");
	}

	@ParameterizedTest(name = "batch = {0}")
	@ValueSource(ints = { 1, 8 })
	void callThatIsAbandonedAfterwardsIsNoticed(int batch) {
		Script usual = calls.script;
		calls.script = (what, effects) -> {
			usual.run(what, effects);
			if (what.equals("DDL")) {
				calls.hang();
			}
		};
		emit(instance("create.timeout=500ms", "create.batch=" + batch), new Create("a", "DDL"),
				new Create("a", "behind"));
		await().until(() -> calls.notices.size() == 1);
		calls.release.countDown();
		awaitEffects("DDL", "behind");
		assertThat(calls.notices).hasSize(1);
	}

	@Test
	void callMayEndInAnotherSchema() {
		String tenant = newSchema("tenant");
		String move = MySql.isBehind(url) ? "USE " + tenant.replaceAll(".*/(\\w+)\\?.*", "$1") : "SET SCHEMA tenant";
		calls.script = (what, effects) -> effects.jdbc().sql(move).update();
		emit(instance(NO_POLL), new Note("moves"));
		awaitEffects("moves");
		assertThat(count("organic_outbox")).isZero();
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
		assertThat(await().until(() -> calls.notices, (all) -> !all.isEmpty())).singleElement().satisfies((notice) -> {
			assertThat(notice.get("chemical.what")).isEqualTo("DDL, and fails");
			assertThat((Throwable) notice.get("error")).hasMessageContaining("not tried again")
				.hasRootCauseInstanceOf(AssertionError.class);
		});
		assertThat(count("organic_lane")).isZero();
	}

}
