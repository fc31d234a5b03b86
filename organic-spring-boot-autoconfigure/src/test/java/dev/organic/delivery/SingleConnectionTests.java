package dev.organic.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import javax.sql.DataSource;

import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.orm.jpa.support.OpenEntityManagerInViewInterceptor;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.ServletWebRequest;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What follows a commit needs no second connection, so all of it works on a pool of one.
 */
class SingleConnectionTests extends ApplicationSuite {

	static Stream<Application> applications() {
		String pool = "spring.datasource.hikari.maximum-pool-size=1";
		return Stream.concat(Application.withEachManager(List.of(Annotated.class), pool),
				Application.withEachManager(List.of(Annotated.class, LazyConnections.class), pool));
	}

	@Test
	void reactionRunsOnTheEmittersThreadAndSeesItsCommit() {
		List<Object> seen = new ArrayList<>();
		app.calls.script("reaction", () -> {
			seen.addAll(List.of(Thread.currentThread(), app.effects()));
			app.calls.write("reaction");
		});
		commitAndReact("reaction");
		assertThat(seen).containsExactly(Thread.currentThread(), List.of("emitter"));
		assertThat(app.effects()).containsExactly("emitter", "reaction");
	}

	@Test
	void reactionThatDoesNotUseTheDatabaseRuns() {
		app.calls.script("reaction", () -> {
		});
		commitAndReact("reaction");
		assertThat(app.calls.entries("reaction")).isOne();
		assertThat(app.failures()).isEmpty();
	}

	@Test
	void failedReactionLosesOnlyItsOwnWrites() {
		app.calls.failOnce("failing");
		commitAndReact("before", "failing", "after");
		assertThat(app.effects()).containsExactly("emitter", "before", "after");
		assertThat(app.failures()).hasSize(1);
	}

	@Test
	void reactionWritesAfterAReadOnlyEmitter() {
		TransactionTemplate readOnly = app.transaction();
		readOnly.setReadOnly(true);
		app.commit(readOnly, () -> {
			app.isolation();
			app.emit(Delivery.AFTER_COMMIT, "reaction");
		});
		app.assertEffects("reaction");
	}

	@Test
	void reactionAndLaterTransactionsHaveThePoolsIsolationAfterASerializableEmitter() {
		TransactionTemplate serializable = app.transaction();
		serializable.setIsolationLevel(TransactionDefinition.ISOLATION_SERIALIZABLE);
		app.calls.script("reaction", () -> app.calls.write("reaction " + app.isolation()));
		app.commit(serializable, () -> {
			app.calls.write("emitter " + app.isolation());
			app.emit(Delivery.AFTER_COMMIT, "reaction");
		});
		app.commit(() -> app.calls.write("later " + app.isolation()));
		app.assertEffects("emitter serializable", "reaction read committed", "later read committed");
	}

	@Test
	void reactionRunsAfterAReadInAScopeWithNoTransaction() {
		assumeJpa();
		app.commit(app.transaction(Propagation.SUPPORTS), () -> {
			app.calls.account();
			app.emit(Delivery.AFTER_COMMIT, "supported");
		});
		app.assertEffects("supported");
	}

	@Test
	void methodThatRequiresANewTransactionRuns() {
		app.commit(() -> {
			app.calls.write("emitter");
			app.emit("requiresNew", "reaction");
		});
		app.assertEffects("emitter", "reaction");
	}

	@Test
	void methodThatSupportsNoTransactionRuns() {
		app.calls.script("reaction", () -> app.calls
			.writeWithJdbc("in a transaction: " + TransactionSynchronizationManager.isActualTransactionActive()));
		app.commit(() -> {
			app.calls.write("emitter");
			app.emit("notSupported", "reaction");
		});
		app.assertEffects("emitter", "in a transaction: false");
	}

	@Test
	void chainOfReactionsRuns() {
		Map.of("first", "second", "second", "third").forEach((name, next) -> app.calls.script(name, () -> {
			app.calls.write(name);
			app.emit(Delivery.AFTER_COMMIT, next);
		}));
		commitAndReact("first");
		assertThat(app.effects()).containsExactly("emitter", "first", "second", "third");
	}

	@Test
	void durableEmitFromAReactionIsRecorded() {
		app.calls.script("reaction", () -> app.emit(Delivery.DURABLE, "durable"));
		commitAndReact("reaction");
		app.assertEffects("emitter", "durable");
	}

	@ParameterizedTest
	@EnumSource(names = { "AFTER_COMMIT", "AFTER_COMPLETION" })
	void durableEmitFromACallbackAfterTheCommitIsRecorded(Callback callback) {
		app.commit(() -> {
			app.calls.write("emitter");
			callback.register(() -> app.emit(Delivery.DURABLE, "durable"));
		});
		app.assertEffects("emitter", "durable");
	}

	@Test
	void laterCallbackOfTheApplicationCanStillQuery() {
		List<String> seen = new ArrayList<>();
		app.commit(() -> {
			app.calls.write("emitter");
			app.emit(Delivery.AFTER_COMMIT, "reaction");
			Callback.AFTER_COMPLETION.register(() -> seen
				.addAll(app.jdbc.sql("SELECT what FROM effect WHERE what = 'emitter'").query(String.class).list()));
		});
		assertThat(seen).containsExactly("emitter");
		app.assertEffects("emitter", "reaction");
	}

	@Test
	void reactionRunsWhileAnEntityManagerIsOpenInView() {
		assumeJpa();
		OpenEntityManagerInViewInterceptor view = new OpenEntityManagerInViewInterceptor();
		view.setEntityManagerFactory(app.context.getBean(EntityManagerFactory.class));
		ServletWebRequest request = new ServletWebRequest(new MockHttpServletRequest());
		view.preHandle(request);
		try {
			Account account = app.calls.account();
			commitAndReact("first");
			commitAndReact("second");
			assertThat(app.calls.account()).as("the view's entity").isSameAs(account);
		}
		finally {
			view.afterCompletion(request, null);
		}
		app.assertEffects("emitter", "first", "emitter", "second");
	}

	private void commitAndReact(String... names) {
		app.commit(() -> {
			app.calls.write("emitter");
			Stream.of(names).forEach((name) -> app.emit(Delivery.AFTER_COMMIT, name));
		});
	}

	static class Annotated {

		@Autowired
		private Calls calls;

		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "requiresNew", delivery = Delivery.AFTER_COMMIT)
		public void requiresNew(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.NOT_SUPPORTED)
		@Reaction(pattern = "notSupported", delivery = Delivery.AFTER_COMMIT)
		public void notSupported(Chemical chemical) {
			calls.run(chemical);
		}

	}

	static class LazyConnections {

		@Bean(defaultCandidate = false)
		@ConfigurationProperties("spring.datasource.hikari")
		HikariDataSource pool(@Value("${spring.datasource.url}") String url) {
			HikariDataSource pool = new HikariDataSource();
			pool.setJdbcUrl(url);
			return pool;
		}

		@Bean
		DataSource dataSource(@Qualifier("pool") DataSource pool) {
			return new LazyConnectionDataSourceProxy(pool);
		}

	}

}
