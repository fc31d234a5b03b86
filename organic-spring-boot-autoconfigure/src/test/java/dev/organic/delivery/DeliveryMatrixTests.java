package dev.organic.delivery;

import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.transaction.annotation.Propagation;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

/**
 * The delivery guarantees under each manager, auto-commit mode, pool size, isolation
 * level and kind of thread. Run it with {@code mvn -Pslow test}. To choose combinations,
 * add a regular expression such as {@code -Dmatrix.only='JPA.*size=2.*SERIALIZABLE'}.
 */
@Tag("slow")
class DeliveryMatrixTests extends ApplicationSuite {

	static final String POOL_SIZE = "spring.datasource.hikari.maximum-pool-size";

	static final String ISOLATION = "spring.datasource.hikari.transaction-isolation";

	private static final int EMITTERS = 4;

	static Stream<Application> applications() {
		List<List<String>> settings = List.of(List.of());
		settings = times(settings, "spring.datasource.hikari.auto-commit", true, false);
		settings = times(settings, POOL_SIZE, 2, 10);
		settings = times(settings, ISOLATION, "TRANSACTION_READ_UNCOMMITTED", "TRANSACTION_READ_COMMITTED",
				"TRANSACTION_REPEATABLE_READ", "TRANSACTION_SERIALIZABLE");
		if (Runtime.version().feature() >= 21) {
			settings = times(settings, "spring.threads.virtual.enabled", false, true);
		}
		Predicate<String> chosen = Pattern.compile(System.getProperty("matrix.only", "")).asPredicate();
		return settings.stream()
			.flatMap((properties) -> Stream.of(Persistence.values())
				.filter((persistence) -> chosen.test(persistence + " " + String.join(" ", properties)))
				.map((persistence) -> new Application(persistence, List.of(Shipping.class),
						properties.toArray(String[]::new))));
	}

	private static List<List<String>> times(List<List<String>> settings, String property, Object... values) {
		return settings.stream()
			.flatMap((others) -> Stream.of(values)
				.map((value) -> Stream.concat(others.stream(), Stream.of(property + "=" + value)).toList()))
			.toList();
	}

	@AfterEach
	void noCallFailedForGood() {
		assertThat(app.context.getBean(Outbox.class).deadLetters(0, 10)).isEmpty();
		assertThat(app.failures()).isEmpty();
	}

	@Test
	void committedEmitRunsOnce() {
		commitWithRetries(() -> app.emitToAll("committed"));
		app.assertEffects(ofAll("committed"));
	}

	@Test
	void emitWithNoTransactionRunsOnce() {
		// With auto-commit on it gets no transaction, which JPA would need.
		app.calls.script("bare AFTER_COMMIT", () -> app.calls.writeWithJdbc("bare AFTER_COMMIT"));
		app.emitToAll("bare");
		app.assertEffects(ofAll("bare"));
	}

	@Test
	void rolledBackEmitNeverRuns() {
		app.rollBack(() -> app.emitToAll("rolled back"));
		app.assertEffects();
	}

	@Test
	void emitBehindARolledBackSavepointNeverRuns() {
		assumeSavepoints();
		commitWithRetries(() -> {
			app.emitToAll("before");
			app.rollBack(app.transaction(Propagation.NESTED), () -> app.emitToAll("nested"));
			app.emitToAll("after");
		});
		app.assertEffects(ofAll("before", "after"));
	}

	@Test
	void emitOfAnAbortedTransactionNeverRuns() {
		assumeFalse(app.onMySql, "An error does not end a transaction there");
		app.commit(() -> {
			app.emitToAll("aborted");
			app.swallowSqlError();
		});
		app.assertEffects();
	}

	@Test
	void reactionsHaveThePoolsIsolation() {
		String level = app.context.getEnvironment()
			.getRequiredProperty(ISOLATION)
			.replace("TRANSACTION_", "")
			.replace('_', ' ')
			.toLowerCase(Locale.ROOT);
		app.calls.script("call", () -> app.calls.write(app.isolation()));
		commitWithRetries(() -> {
			app.emit(Delivery.AFTER_COMMIT, "call");
			app.emit(Delivery.DURABLE, "call");
		});
		app.assertEffects(level, level);
	}

	@Test
	void retriedCallWritesOnceAndKeepsItsPlace() {
		app.calls.failOnce("retried");
		commitWithRetries(() -> {
			app.emit(Delivery.DURABLE, "retried");
			app.emit(Delivery.DURABLE, "next");
		});
		app.settle();
		assertThat(app.effects()).containsExactly("retried", "next");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void keyRunsInTheOrderInWhichRacingEmittersWroteOneRow(Delivery delivery) {
		app.onThreads(EMITTERS, (thread) -> IntStream.range(0, 8).forEach((n) -> commitWithRetries(() -> {
			app.emit(delivery, thread + "-" + n);
			app.calls.writeAccount(thread + "-" + n);
		})));
		app.settle();
		assertThat(app.effects()).hasSize(EMITTERS * 8).isEqualTo(app.accountWriters());
	}

	@Test
	void callsOfManyKeysFromRacingEmittersEachWriteOnce() {
		List<String> names = IntStream.range(0, EMITTERS * 8).mapToObj(Integer::toString).toList();
		app.onThreads(EMITTERS,
				(thread) -> names.subList(thread * 8, thread * 8 + 8)
					.forEach((name) -> commitWithRetries(
							() -> app.plasma.emit(Chemical.of("DURABLE").with("key", name).with("name", name)))));
		app.assertEffects(names.toArray(String[]::new));
	}

	@Test
	void asManyCommitsAsThePoolHasConnectionsAllGetTheirReactions() {
		int connections = app.context.getEnvironment().getRequiredProperty(POOL_SIZE, Integer.class);
		app.commitAtOnce(connections, (n) -> app.emit(Delivery.AFTER_COMMIT, "call"));
		assertThat(app.effects()).hasSize(connections);
	}

	@ParameterizedTest
	@EnumSource
	void emitFromACallbackRunsOnce(Callback callback) {
		commitWithRetries(() -> callback.register(() -> app.emitToAll("callback")));
		app.assertEffects(ofAll("callback"));
	}

	@Test
	void emitAfterARollbackRunsOnce() {
		app.rollBack(() -> Callback.AFTER_COMPLETION.register(() -> app.emitToAll("callback")));
		app.assertEffects(ofAll("callback"));
	}

	@Test
	void durableJoinFiresOnceForEachKeyWhosePartsRace() {
		List<String> orders = IntStream.range(0, 10).mapToObj((n) -> "order " + n).toList();
		List<String> parts = List.of("paid", "packed");
		app.onThreads(2, (thread) -> orders.forEach((order) -> commitWithRetries(
				() -> app.plasma.emit(Chemical.of(parts.get(thread)).with("name", order)))));
		app.assertEffects(orders.toArray(String[]::new));
		assertThat(app.observer.sql("SELECT COUNT(*) FROM organic_join").query(Long.class).single()).isZero();
	}

	/**
	 * Repeats a transaction after a serialization failure, as an application must at the
	 * stricter levels.
	 */
	private void commitWithRetries(Runnable work) {
		for (int attempt = 1;; attempt++) {
			try {
				app.commit(work);
				return;
			}
			catch (RuntimeException ex) {
				if (attempt == 100 || !(NestedExceptionUtils.getRootCause(ex) instanceof SQLException cause
						&& "40001".equals(cause.getSQLState()))) {
					throw ex;
				}
			}
		}
	}

	record Shipping(Calls calls) {

		@Reaction(pattern = { "paid", "packed" }, delivery = Delivery.DURABLE, key = "name", within = "30m")
		void ship(Chemical paid, Chemical packed) {
			calls.run(paid);
		}

	}

}
