package dev.organic.delivery;

import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;

import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;

/** Deferred calls follow what the database did with the emitter's transaction. */
@ExtendWith(OutputCaptureExtension.class)
class CommitOutcomeTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Application.withEachManager(List.of());
	}

	@Test
	void nothingRunsAfterACommitThatPostgresTurnedIntoARollback(CapturedOutput output) {
		int earlier = output.length();
		app.commit(() -> {
			app.calls.writeWithJdbc("emitter");
			app.emitToAll("aborted");
			app.swallowSqlError();
		});
		app.assertEffects();
		assertThat(output.toString().substring(earlier).lines())
			.anyMatch((line) -> line.contains("WARN") && line.contains("caught an SQL error"));
	}

	@ParameterizedTest
	@EnumSource(names = { "AFTER_COMMIT", "ASYNC" })
	void loneEmitAfterTheSwallowedErrorDoesNotRun(Delivery delivery) {
		app.commit(() -> {
			app.swallowSqlError();
			app.emit(delivery, "aborted");
		});
		app.assertEffects();
	}

	@Test
	void abortedTransactionUndoesChangesToPersistedChemicalsInMemory() {
		app.plasma.store(Chemical.of("voucher").with("code", "old"));
		app.commit(() -> {
			app.plasma.take("voucher");
			app.plasma.store(Chemical.of("voucher").with("code", "new"));
			app.swallowSqlError();
		});
		assertThat(app.plasma.getAll("voucher")).extracting((voucher) -> voucher.get("code")).containsExactly("old");
	}

	@Test
	void errorBehindASavepointThatWasRolledBackCostsOnlyItsOwnEmits() {
		assumeSavepoints();
		app.commit(() -> {
			app.emitToAll("before");
			app.rollBack(app.transaction(Propagation.NESTED), () -> {
				app.emitToAll("nested");
				app.swallowSqlError();
			});
			app.emitToAll("after");
		});
		app.assertEffects(ofAll("before", "after"));
	}

	@Test
	void errorThatTheEmitterUndoesWithItsOwnSqlCostsNothing() {
		app.commit(() -> {
			app.emitToAll("before");
			app.jdbc.sql("SAVEPOINT attempt").update();
			app.swallowSqlError();
			app.jdbc.sql("ROLLBACK TO SAVEPOINT attempt").update();
			app.emitToAll("after");
		});
		app.assertEffects(ofAll("before", "after"));
	}

	@Test
	void afterCommitReactionThatSwallowsAnErrorIsNoticed() {
		app.calls.script("swallowing", () -> {
			app.calls.writeWithJdbc("swallowing");
			app.swallowSqlError();
		});
		app.commit(() -> {
			app.emit(Delivery.AFTER_COMMIT, "swallowing");
			app.emit(Delivery.AFTER_COMMIT, "next");
		});
		app.assertEffects("next");
		assertThat(app.failures()).hasSize(1);
	}

	@Test
	void asManyCommitsAsThePoolHasConnectionsAllGetTheirReactions() {
		app.commitAtOnce(10, (n) -> app.emit(Delivery.AFTER_COMMIT, "call"));
		assertThat(app.effects()).hasSize(10);
	}

	@Test
	void emitterWhoseTimeoutHasPassedSinceItsLastStatementCommitsWithItsRows() {
		TransactionTemplate brief = app.transaction();
		brief.setTimeout(1);
		app.commit(brief, () -> {
			app.calls.writeWithJdbc("emitter");
			app.emitToAll("late");
			app.observer.sql("SELECT pg_sleep(1.05)").query().singleRow();
		});
		app.assertEffects("emitter", "late AFTER_COMMIT", "late ASYNC", "late DURABLE");
	}

}
