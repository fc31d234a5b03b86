package dev.organic.delivery;

import java.io.IOException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What {@code @Transactional} on a reaction does to the one transaction that it runs in.
 */
class TransactionAttributeTests extends ApplicationSuite {

	private static final String END_THE_ROWS_CONNECTION = """
			SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
			WHERE datname = current_database() AND backend_xid IS NOT NULL
			AND pid IN (SELECT pid FROM pg_locks WHERE relation = 'organic_outbox'::regclass)
			""";

	static Stream<Application> applications() {
		// With one worker, the only transaction that has a lock in the outbox is the
		// row's.
		return Application.withEachManager(List.of(Durable.class, AfterCommit.class), "organic.outbox.concurrency=1");
	}

	@ParameterizedTest
	@ValueSource(strings = { "requiresNew", "nested" })
	void writeHappensOnceThoughTheRowsConnectionIsLost(String method) {
		List<Boolean> ended = new CopyOnWriteArrayList<>();
		app.calls.script("call", () -> {
			app.calls.write("call");
			if (app.calls.entries("call") == 1) {
				ended.addAll(app.observer.sql(END_THE_ROWS_CONNECTION).query(Boolean.class).list());
			}
		});
		commit(Delivery.DURABLE, method);
		app.assertEffects("call");
		assertThat(ended).containsExactly(true);
		assertThat(app.calls.entries("call")).isEqualTo(2);
	}

	@ParameterizedTest
	@EnumSource(names = { "AFTER_COMMIT", "DURABLE" })
	void isolationIsTheMethodsAndNotThatOfTheNextCall(Delivery delivery) {
		app.calls.script("call", () -> app.calls.write("call " + app.isolation()));
		app.calls.script("next", () -> app.calls.write("next " + app.isolation()));
		app.commit(() -> {
			app.emit(delivery + ".shaped", "call");
			app.emit(delivery, "next");
		});
		app.assertEffects("call repeatable read", "next read committed");
	}

	@ParameterizedTest
	@EnumSource(names = { "AFTER_COMMIT", "DURABLE" })
	void timeoutLimitsTheMethodsStatements(Delivery delivery) {
		AtomicInteger seconds = new AtomicInteger();
		JdbcTemplate jdbc = app.context.getBean(JdbcTemplate.class);
		app.calls.script("call", () -> seconds.set(jdbc.execute(Statement::getQueryTimeout)));
		commit(delivery, "shaped");
		app.settle();
		assertThat(seconds).hasValueBetween(1, 30);
	}

	@ParameterizedTest
	@EnumSource(names = { "AFTER_COMMIT", "DURABLE" })
	void readOnlyIsNotApplied(Delivery delivery) {
		commit(delivery, "readOnly");
		app.assertEffects("call");
	}

	@Test
	void checkedExceptionRollsBackADurableCall() {
		commit(Delivery.DURABLE, "checked");
		app.assertEffects("call");
		assertThat(app.calls.entries("call")).isEqualTo(2);
	}

	@Test
	void checkedExceptionRollsBackAnAfterCommitCall() {
		commit(Delivery.AFTER_COMMIT, "checked");
		app.assertEffects();
		assertThat(app.failures()).hasSize(1);
	}

	@ParameterizedTest
	@CsvSource({ "DURABLE, notSupported", "DURABLE, never", "AFTER_COMMIT, never" })
	void methodThatWantsNoTransactionRunsOutsideAny(Delivery delivery, String method) {
		List<Object> seen = new CopyOnWriteArrayList<>();
		app.calls.script("call", () -> {
			app.calls.writeWithJdbc("call");
			seen.addAll(List.of(TransactionSynchronizationManager.isActualTransactionActive(), app.effects()));
		});
		commit(delivery, method);
		app.assertEffects("call");
		assertThat(seen).as("no transaction, and a write that others see at once")
			.containsExactly(false, List.of("call"));
	}

	private void commit(Delivery delivery, String method) {
		app.commit(() -> app.emit(delivery + "." + method, "call"));
	}

	static class Durable {

		@Autowired
		private Calls calls;

		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "DURABLE.requiresNew", delivery = Delivery.DURABLE)
		public void requiresNew(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.NESTED)
		@Reaction(pattern = "DURABLE.nested", delivery = Delivery.DURABLE)
		public void nested(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(isolation = Isolation.REPEATABLE_READ, timeout = 30)
		@Reaction(pattern = "DURABLE.shaped", delivery = Delivery.DURABLE)
		public void shaped(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(readOnly = true)
		@Reaction(pattern = "DURABLE.readOnly", delivery = Delivery.DURABLE)
		public void readOnly(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.NOT_SUPPORTED)
		@Reaction(pattern = "DURABLE.notSupported", delivery = Delivery.DURABLE)
		public void notSupported(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.NEVER)
		@Reaction(pattern = "DURABLE.never", delivery = Delivery.DURABLE)
		public void never(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional
		@Reaction(pattern = "DURABLE.checked", delivery = Delivery.DURABLE)
		public void checked(Chemical chemical) throws IOException {
			calls.run(chemical);
			if (calls.entries("call") == 1) {
				throw new IOException("The first call fails");
			}
		}

	}

	static class AfterCommit {

		@Autowired
		private Calls calls;

		@Transactional(isolation = Isolation.REPEATABLE_READ, timeout = 30)
		@Reaction(pattern = "AFTER_COMMIT.shaped", delivery = Delivery.AFTER_COMMIT)
		public void shaped(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(readOnly = true)
		@Reaction(pattern = "AFTER_COMMIT.readOnly", delivery = Delivery.AFTER_COMMIT)
		public void readOnly(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.NEVER)
		@Reaction(pattern = "AFTER_COMMIT.never", delivery = Delivery.AFTER_COMMIT)
		public void never(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional
		@Reaction(pattern = "AFTER_COMMIT.checked", delivery = Delivery.AFTER_COMMIT)
		public void checked(Chemical chemical) throws IOException {
			calls.run(chemical);
			if (calls.entries("call") == 1) {
				throw new IOException("The first call fails");
			}
		}

	}

}
