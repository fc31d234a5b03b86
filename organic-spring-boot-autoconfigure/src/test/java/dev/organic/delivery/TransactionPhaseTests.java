package dev.organic.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.core.Ordered;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.reaction.Delivery;

import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

/** Emits from each phase of a transaction, and from scopes that have none. */
class TransactionPhaseTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Stream.of(true, false)
			.flatMap((autoCommit) -> Application.withEachManager(List.of(Listeners.class),
					"spring.datasource.hikari.auto-commit=" + autoCommit));
	}

	@ParameterizedTest
	@EnumSource
	void emitFromACallbackOfACommitRunsOnce(Callback callback) {
		app.commit(() -> callback.register(() -> app.emitToAll("callback")));
		app.assertEffects(ofAll("callback"));
	}

	@ParameterizedTest
	@EnumSource
	void emitsFromTheFirstAndTheLastCallbackRunOnceBesideThoseOfTheTransaction(Callback callback) {
		app.commit(() -> {
			callback.register(Ordered.HIGHEST_PRECEDENCE, () -> app.emitToAll("first"));
			app.emitToAll("body");
			callback.register(() -> app.emitToAll("last"));
		});
		app.assertEffects(ofAll("first", "body", "last"));
	}

	@Test
	void emitAfterARollbackRunsOnce() {
		app.rollBack(() -> {
			app.emitToAll("body");
			Callback.AFTER_COMPLETION.register(() -> app.emitToAll("callback"));
		});
		app.assertEffects(ofAll("callback"));
	}

	@Test
	void emitJustBeforeARollbackNeverRuns() {
		app.rollBack(() -> Callback.BEFORE_COMPLETION.register(() -> app.emitToAll("callback")));
		app.assertEffects();
	}

	@Test
	void emitBeforeACommitThatALaterCallbackStopsNeverRuns() {
		assertThatIllegalStateException().isThrownBy(() -> app.commit(() -> {
			app.emitToAll("body");
			Callback.BEFORE_COMMIT.register(() -> app.emitToAll("callback"));
			Callback.BEFORE_COMMIT.register(() -> {
				throw new IllegalStateException("Vetoed");
			});
		})).withMessage("Vetoed");
		app.assertEffects();
	}

	@Test
	void emitsFromEventListenersOfACommitRunOnce() {
		app.commit(() -> app.context.publishEvent(new Event(app::emitToAll)));
		app.assertEffects(ofAll("beforeCommit", "afterCommit", "afterCompletion"));
	}

	@Test
	void emitsFromEventListenersOfARollbackRunOnce() {
		app.rollBack(() -> app.context.publishEvent(new Event(app::emitToAll)));
		app.assertEffects(ofAll("afterRollback", "afterCompletion"));
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void emitFromAnEntityListenerDuringTheCommitsFlushRunsOnce(boolean emittedBefore) {
		assumeJpa();
		app.commit(() -> {
			if (emittedBefore) {
				app.emitToAll("body");
			}
			app.calls.account().afterUpdate = () -> app.emitToAll("listener");
			app.calls.writeAccount("emitter");
		});
		app.assertEffects(emittedBefore ? ofAll("body", "listener") : ofAll("listener"));
	}

	@Test
	void emitWithNoTransactionRunsOnce() {
		// With auto-commit on it gets no transaction, which JPA would need.
		app.calls.script("bare AFTER_COMMIT", () -> app.calls.writeWithJdbc("bare AFTER_COMMIT"));
		app.emitToAll("bare");
		app.assertEffects(ofAll("bare"));
	}

	@ParameterizedTest
	@EnumSource(names = { "SUPPORTS", "NOT_SUPPORTED" })
	void emitFromAScopeWithNoTransactionRunsOnce(Propagation propagation) {
		app.commit(app.transaction(propagation), () -> {
			app.isolation();
			app.emitToAll("scope");
		});
		app.assertEffects(ofAll("scope"));
	}

	@Test
	void emitInAnInnerTransactionOutlivesTheOuterRollback() {
		app.rollBack(() -> {
			app.emitToAll("before");
			app.commit(app.transaction(Propagation.REQUIRES_NEW), () -> app.emitToAll("inner"));
			app.emitToAll("after");
		});
		app.assertEffects(ofAll("inner"));
	}

	@Test
	void emitBesideASuspendedTransactionRunsAtOnceAndInNone() {
		List<Boolean> inTransaction = new ArrayList<>();
		app.calls.script("at once",
				() -> inTransaction.add(TransactionSynchronizationManager.isActualTransactionActive()));
		app.rollBack(() -> app.commit(app.transaction(Propagation.NOT_SUPPORTED), () -> {
			app.emit(Delivery.AFTER_COMMIT, "at once");
			assertThat(inTransaction).containsExactly(false);
			app.emit(Delivery.ASYNC, "async");
			app.emit(Delivery.DURABLE, "durable");
		}));
		app.assertEffects("async", "durable");
	}

	@Test
	void managerThatIsNoBeanDecidesForItsEmits() {
		app.commit(ofManagerThatIsNoBean(), () -> app.emitToAll("committed"));
		app.rollBack(ofManagerThatIsNoBean(), () -> app.emitToAll("rolled back"));
		app.assertEffects(ofAll("committed"));
	}

	@ParameterizedTest
	@EnumSource
	void emitFromACallbackOfAManagerThatIsNoBeanRunsOnce(Callback callback) {
		app.commit(ofManagerThatIsNoBean(), () -> callback.register(() -> app.emitToAll("callback")));
		app.assertEffects(ofAll("callback"));
	}

	@Test
	void emitAfterARollbackOfAManagerThatIsNoBeanRunsOnce() {
		app.rollBack(ofManagerThatIsNoBean(),
				() -> Callback.AFTER_COMPLETION.register(() -> app.emitToAll("callback")));
		app.assertEffects(ofAll("callback"));
	}

	private TransactionTemplate ofManagerThatIsNoBean() {
		return new TransactionTemplate(new JdbcTransactionManager(app.context.getBean(DataSource.class)));
	}

	record Event(Consumer<String> phases) {
	}

	static class Listeners {

		@TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
		void beforeCommit(Event event) {
			event.phases().accept("beforeCommit");
		}

		@TransactionalEventListener(phase = TransactionPhase.AFTER_COMMIT)
		void afterCommit(Event event) {
			event.phases().accept("afterCommit");
		}

		@TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
		void afterRollback(Event event) {
			event.phases().accept("afterRollback");
		}

		@TransactionalEventListener(phase = TransactionPhase.AFTER_COMPLETION)
		void afterCompletion(Event event) {
			event.phases().accept("afterCompletion");
		}

	}

}
