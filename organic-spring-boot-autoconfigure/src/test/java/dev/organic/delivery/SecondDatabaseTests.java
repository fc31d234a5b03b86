package dev.organic.delivery;

import java.util.List;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.InMemoryH2;

import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;

/** An application with a second database, whose manager is the bean {@code archive}. */
class SecondDatabaseTests extends ApplicationSuite {

	private static final Chemical VOUCHER = Chemical.of("voucher").with("code", "A");

	static Stream<Application> applications() {
		return Stream.of(Persistence.values())
			.map((persistence) -> new Application(persistence, List.of(Archive.class, Archiving.class),
					"spring.datasource.hikari.auto-commit=" + (persistence == Persistence.JDBC)));
	}

	@BeforeEach
	void forgetStoredRows() {
		app.observer.sql("DELETE FROM organic_store").update();
	}

	@Test
	void emitIsRecordedOnlyAfterTheOtherDatabaseCommits() {
		app.commit(archive(), () -> {
			app.emitToAll("archived");
			assertThat(count("organic_outbox") + count("effect")).isZero();
		});
		app.assertEffects(ofAll("archived"));
	}

	@Test
	void emitNeverRunsAfterTheOtherDatabaseRollsBack() {
		app.rollBack(archive(), () -> app.emitToAll("archived"));
		app.assertEffects();
	}

	@Test
	void rowThatCannotBeWrittenAfterTheOtherCommitIsNoticed() {
		app.observer.sql("ALTER TABLE organic_outbox ADD CONSTRAINT closed CHECK (false)").update();
		try {
			app.commit(archive(), () -> app.emit(Delivery.DURABLE, "refused"));
		}
		finally {
			app.observer.sql("ALTER TABLE organic_outbox DROP CONSTRAINT closed").update();
		}
		assertThat(app.failures()).hasSize(1);
		app.assertEffects();
	}

	@ParameterizedTest
	@CsvSource({ "true, true", "true, false", "false, true", "false, false" })
	void withTheOtherTransactionInsideBothMustCommit(boolean outerCommits, boolean innerCommits) {
		end(app.transaction(), outerCommits, () -> end(archive(), innerCommits, this::emitAndStore));
		assertEmittedAndStored(outerCommits && innerCommits);
	}

	@ParameterizedTest
	@CsvSource({ "true, true", "true, false", "false, true", "false, false" })
	void withTheOtherTransactionOutsideTheInnerOneDecides(boolean outerCommits, boolean innerCommits) {
		end(archive(), outerCommits, () -> end(app.transaction(), innerCommits, this::emitAndStore));
		assertEmittedAndStored(innerCommits);
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void persistedChemicalIsKeptOnlyIfTheOtherDatabaseCommits(boolean commits) {
		end(archive(), commits, () -> app.plasma.store(VOUCHER));
		assertStored(commits);
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void takenChemicalComesBackIfTheOtherDatabaseRollsBack(boolean commits) {
		app.plasma.store(VOUCHER);
		end(archive(), commits, () -> assertThat(app.plasma.take("voucher")).isPresent());
		assertStored(!commits);
	}

	@Test
	void methodThatNamesTheOtherManagerRunsInATransactionThereAndIsRetried() {
		JdbcClient archive = JdbcClient.create(app.context.getBean("archiveDataSource", DataSource.class));
		archive.sql("CREATE TABLE archived (attempt INT)").update();
		app.calls.script("call", () -> {
			archive.sql("INSERT INTO archived VALUES (?)").param(app.calls.entries("call")).update();
			if (app.calls.entries("call") == 1) {
				throw new IllegalStateException("The first call fails");
			}
		});
		app.commit(() -> app.emit("archive", "call"));
		app.settle();
		assertThat(archive.sql("SELECT attempt FROM archived").query(Integer.class).list()).containsExactly(2);
	}

	private TransactionTemplate archive() {
		return app.transaction("archive");
	}

	private void end(TransactionTemplate transaction, boolean commits, Runnable work) {
		if (commits) {
			app.commit(transaction, work);
		}
		else {
			app.rollBack(transaction, work);
		}
	}

	private void emitAndStore() {
		app.emit(Delivery.DURABLE, "call");
		app.plasma.store(VOUCHER);
	}

	private void assertEmittedAndStored(boolean expected) {
		app.assertEffects(expected ? new String[] { "call" } : new String[0]);
		assertStored(expected);
	}

	private void assertStored(boolean expected) {
		assertThat(app.plasma.has("voucher")).as("in memory").isEqualTo(expected);
		assertThat(count("organic_store")).as("in the table").isEqualTo(expected ? 1 : 0);
	}

	private long count(String table) {
		return app.observer.sql("SELECT COUNT(*) FROM " + table).query(Long.class).single();
	}

	/**
	 * Declared as Boot's reference advises, so that the first database is still
	 * auto-configured.
	 */
	static class Archive {

		@Bean(defaultCandidate = false)
		DataSource archiveDataSource() {
			return new DriverManagerDataSource(InMemoryH2.newDatabase());
		}

		@Bean(defaultCandidate = false)
		JdbcTransactionManager archive(@Qualifier("archiveDataSource") DataSource dataSource) {
			return new JdbcTransactionManager(dataSource);
		}

	}

	static class Archiving {

		@Autowired
		private Calls calls;

		@Transactional("archive")
		@Reaction(pattern = "archive", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			calls.run(chemical);
		}

	}

}
