package dev.organic.outbox;

import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.WaitingReactions.Paid;
import dev.organic.outbox.WaitingReactions.Placed;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/**
 * Runs the suites on time in memory, on H2 and on PostgreSQL. {@link MySqlTests} has the
 * others.
 */
class TimeTests {

	@Nested
	class WaitsInMemory extends WaitSuite {

		WaitsInMemory() {
			super(InMemoryH2.newDatabase(), WaitingReactions.InMemory.class);
		}

		@Test
		void waitsAreBoundedAndGiveTheirPlacesBack() {
			begin("organic.async.max-waits=2", "organic.async.queue-capacity=1");
			Stream.of(new Placed(1, ""), edit("a", 1), edit("a", 2)).forEach(this::emit);
			assertThatThrownBy(() -> emit(new Placed(2, ""))).isInstanceOf(RejectedExecutionException.class)
				.hasMessageContaining("organic.async.max-waits");
			emit(new Paid(1));
			instance.rollBack(() -> emit(new Placed(2, "")));
			emit(part("boxed", 1, 1));
			emit(new Placed(3, ""));
			after(30, "index a2", "unpaid 3");
			Stream.of(new Placed(4, ""), new Placed(4, "")).forEach(this::emit);
			assertThatThrownBy(() -> emit(new Placed(5, ""))).isInstanceOf(RejectedExecutionException.class);
			after(30, "index a2", "unpaid 3", "unpaid 4", "unpaid 4");
		}

		@Test
		void chemicalThatCancelsItsOwnKeysWaitIsTakenAtTheLimit() {
			begin("organic.async.max-waits=1");
			Stream.of(1, 2, 3).forEach((n) -> emit(Chemical.of("beat").with("device", "d").with("n", n)));
			after(5, "silent 3");
		}

		@Test
		@ExtendWith(OutputCaptureExtension.class)
		void waitsOutlastAStopAndShutdownSaysHowManyItDropped(CapturedOutput output) {
			begin();
			Stream.of(new Placed(1, ""), new Placed(2, ""), part("boxed", 1, 1), part("labelled", 1, 1), edit("a", 1))
				.forEach(this::emit);
			instance.context().stop();
			instance.context().start();
			after(10, "index a1");
			instance.context().close();
			assertThat(output).containsOnlyOnce("waiting call(s)").contains("dropped 3 waiting call(s)");
		}

		@Test
		void storedChemicalsFromBeforeARestartStartAndCancelWaitsInTheirOrder() {
			begin("organic.store.persist=order.*");
			Stream.of(new Paid(1), new Placed(1, ""), new Placed(2, ""), new Paid(2)).forEach(instance.plasma()::store);
			instance.context().close();
			begin("organic.store.persist=order.*");
			after(30, "unpaid 1");
		}

	}

	@Nested
	@Tag("slow")
	class WaitsOnH2 extends DurableWaitSuite {

		WaitsOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class WaitsOnPostgres extends DurableWaitSuite {

		WaitsOnPostgres() {
			super(Postgres.newDatabase());
		}

		@Test
		void userWithNoRightToTheTablesOfWaitsStartsUnlessItWaits() {
			begin().context().close();
			String user = "u" + System.nanoTime();
			jdbc.sql("CREATE USER " + user + "; GRANT ALL ON ALL TABLES IN SCHEMA public TO " + user
					+ "; REVOKE ALL ON organic_wait, organic_timer FROM " + user)
				.update();
			String limited = "spring.datasource.url=" + url.replace("user=postgres", "user=" + user);
			start(NextRelease.class, limited).plasma().emit(new Placed(1, ""));
			awaitEffects("now 1");
			assertThatThrownBy(() -> begin(limited)).hasStackTraceContaining("Grant the user");
		}

		@Test
		void waitFollowsATransactionOfJpa() {
			instance = start(WithJpa.class, "test.hibernate=true");
			assertThat(instance.bean(PlatformTransactionManager.class)).isInstanceOf(JpaTransactionManager.class);
			instance.commit(() -> Stream
				.of(new Placed(1, ""), new Placed(2, ""), new Paid(2), part("boxed", 1, 1), part("labelled", 1, 2))
				.forEach(this::emit));
			instance.rollBack(() -> Stream.of(new Placed(3, ""), new Paid(1)).forEach(this::emit));
			after(60, "unpaid 1", "ship 12");
		}

		@Test
		void transactionOfAnotherDatabaseStartsAndCancelsAtItsCommitAndHoldsNoConnection() {
			begin();
			TransactionTemplate other = new TransactionTemplate(
					new JdbcTransactionManager(new DriverManagerDataSource(InMemoryH2.newDatabase())));
			other.executeWithoutResult((status) -> {
				Stream.of(new Placed(1, ""), new Placed(2, ""), new Paid(2)).forEach(this::emit);
				assertThat(TransactionSynchronizationManager.hasResource(instance.bean(DataSource.class))).isFalse();
			});
			other.executeWithoutResult((status) -> {
				emit(new Paid(1));
				status.setRollbackOnly();
			});
			after(30, "unpaid 1");
		}

		@ParameterizedTest
		@ValueSource(ints = { -5, 5 })
		void instanceWhoseClockIsWrongGoesByTheDatabases(int hours) {
			jdbc.sql("CREATE SCHEMA skew; CREATE FUNCTION skew.clock_timestamp() RETURNS timestamptz LANGUAGE sql"
					+ " AS $$ SELECT pg_catalog.clock_timestamp() + INTERVAL '" + hours + " hours' $$")
				.update();
			begin("spring.datasource.url=" + url + "&currentSchema=public,skew,pg_catalog");
			emit(job("by the database", in(60 * hours + 10)));
			emit(Chemical.of("urgent").with("id", 2));
			emit(new Placed(1, ""));
			after(9);
			assertThat(jdbc.sql("SELECT due_at - skew.clock_timestamp() BETWEEN '59m' AND '76m' FROM organic_outbox")
				.query(Boolean.class)
				.single()).as("the retry").isTrue();
			after(1, "by the database");
			after(20, "by the database", "unpaid 1");
		}

	}

	@Nested
	@Tag("slow")
	class WaitsOnAStrictPool extends DurableWaitSuite {

		WaitsOnAStrictPool() {
			super(Postgres.newDatabase());
		}

		@Override
		Instance start(Class<?> beans, String... properties) {
			return super.start(beans,
					Stream
						.concat(Stream.of(properties),
								Stream
									.of("maximum-pool-size=3", "auto-commit=false",
											"transaction-isolation=TRANSACTION_REPEATABLE_READ")
									.map((each) -> "spring.datasource.hikari." + each))
						.toArray(String[]::new));
		}

	}

	@Nested
	@Tag("slow")
	class TimerOnH2 extends SharedTimerSuite {

		TimerOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class TimerOnPostgres extends SharedTimerSuite {

		TimerOnPostgres() {
			super(Postgres.newDatabase());
		}

		@ParameterizedTest
		@ValueSource(booleans = { false, true })
		void tickThatLosesItsConnectionIsEmittedAgain(boolean noticed) {
			Instance instance = timer("every=1h");
			JdbcClient own = instance.bean(JdbcClient.class);
			inTick = () -> {
				inTick = () -> {
				};
				jdbc.sql("SELECT pg_terminate_backend(?, 5000)")
					.param(own.sql("SELECT pg_backend_pid()").query(Integer.class).single())
					.query()
					.listOfRows();
				if (noticed) {
					own.sql("SELECT 1").query().listOfRows();
				}
			};
			instance.advance(Duration.ofMinutes(61));
			assertThat(effects()).containsExactly("tick");
		}

	}

	@Import(WaitingReactions.Durable.class)
	@ImportAutoConfiguration(HibernateJpaAutoConfiguration.class)
	static class WithJpa {

		@Bean
		static PersistenceManagedTypes managedTypes() {
			return PersistenceManagedTypes.of();
		}

	}

}
