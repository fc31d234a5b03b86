package dev.organic.delivery;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

import javax.sql.DataSource;

import jakarta.persistence.EntityManagerFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.annotation.Transactional;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static dev.organic.delivery.Application.ofAll;

/** A JPA and a JDBC manager on one database, of which neither is primary. */
class TwoManagersTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Stream.of(new Application(Persistence.JPA, List.of(Managers.class, Named.class)));
	}

	@ParameterizedTest
	@ValueSource(strings = { "jpa", "jdbc" })
	void reactionsThatUseJpaRunAfterACommitOfEitherManager(String manager) {
		app.commit(app.transaction(manager), () -> app.emitToAll("committed"));
		app.assertEffects(ofAll("committed"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "jpa", "jdbc" })
	void nothingRunsAfterARollbackOfEitherManager(String manager) {
		app.rollBack(app.transaction(manager), () -> app.emitToAll("rolled back"));
		app.assertEffects();
	}

	@ParameterizedTest
	@CsvSource({ "jpa, jpa", "jpa, jdbc", "jdbc, jpa", "jdbc, jdbc" })
	void methodRunsUnderTheManagerThatItNames(String emitters, String methods) {
		Consumer<String> write = methods.equals("jpa") ? app.calls::write : app.calls::writeWithJdbc;
		app.calls.script("afterCommit", () -> write.accept("afterCommit"));
		app.calls.script("durable", () -> {
			write.accept("durable");
			if (app.calls.entries("durable") == 1) {
				throw new IllegalStateException("The first call fails");
			}
		});
		app.commit(app.transaction(emitters), () -> {
			app.emit(methods + ".afterCommit", "afterCommit");
			app.emit(methods + ".durable", "durable");
		});
		app.assertEffects("afterCommit", "durable");
	}

	static class Managers {

		@Bean
		JdbcTransactionManager jdbc(DataSource dataSource) {
			return new JdbcTransactionManager(dataSource);
		}

		@Bean({ "jpa", "transactionManager" })
		JpaTransactionManager jpa(EntityManagerFactory factory) {
			return new JpaTransactionManager(factory);
		}

	}

	static class Named {

		@Autowired
		private Calls calls;

		@Transactional("jpa")
		@Reaction(pattern = "jpa.durable", delivery = Delivery.DURABLE)
		public void durableWithJpa(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional("jdbc")
		@Reaction(pattern = "jdbc.durable", delivery = Delivery.DURABLE)
		public void durableWithJdbc(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional("jpa")
		@Reaction(pattern = "jpa.afterCommit", delivery = Delivery.AFTER_COMMIT)
		public void afterCommitWithJpa(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional("jdbc")
		@Reaction(pattern = "jdbc.afterCommit", delivery = Delivery.AFTER_COMMIT)
		public void afterCommitWithJdbc(Chemical chemical) {
			calls.run(chemical);
		}

	}

}
