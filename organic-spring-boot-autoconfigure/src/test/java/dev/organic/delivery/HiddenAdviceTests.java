package dev.organic.delivery;

import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.aop.config.AopConfigUtils;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.AdviceMode;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;
import dev.organic.testing.Races;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

/**
 * Advice that a delivery cannot reach, since AspectJ has woven it in or the proxy is
 * opaque. AspectJ comes with the profile {@code slow}.
 */
@Tag("slow")
class HiddenAdviceTests {

	private static final int CONNECTIONS = 3;

	private static final String STRICT = "organic.cell.strict=true";

	private static final WeavingLoader LOADER = new WeavingLoader(HiddenReactions.class);

	@ParameterizedTest
	@EnumSource
	@ExtendWith(OutputCaptureExtension.class)
	void durableMethodThatKeepsItsOwnTransactionRunsWithAWarning(Hiding hiding, CapturedOutput output) {
		try (Application app = hiding.start(Persistence.JDBC, HiddenReactions.OwnTransaction.class)) {
			assertThat(output.getAll().lines()).anyMatch(
					(line) -> line.contains("WARN") && line.contains("Reaction own") && line.contains("at least once"));
			app.commit(() -> app.emit("own", "call"));
			app.assertEffects("call");
		}
	}

	@ParameterizedTest
	@EnumSource
	void durableMethodThatCannotShareTheRowsTransactionStopsAStrictCell(Hiding hiding) {
		assertThatException()
			.isThrownBy(() -> hiding.start(Persistence.JDBC, HiddenReactions.OwnTransaction.class, STRICT).close())
			.withStackTraceContaining("Remove REQUIRES_NEW");
		assertThatException()
			.isThrownBy(() -> hiding.start(Persistence.JDBC, HiddenReactions.NoTransaction.class, STRICT).close())
			.withStackTraceContaining("Use NOT_SUPPORTED");
	}

	@ParameterizedTest
	@EnumSource
	void nestedDurableMethodRunsUnderJdbc(Hiding hiding) {
		try (Application app = hiding.start(Persistence.JDBC, HiddenReactions.Savepoint.class, STRICT)) {
			app.commit(() -> app.emit("savepoint", "call"));
			app.assertEffects("call");
		}
	}

	@ParameterizedTest
	@EnumSource
	void nestedDurableMethodIsANoticedDeadLetterUnderJpa(Hiding hiding) {
		try (Application app = hiding.start(Persistence.JPA, HiddenReactions.Savepoint.class)) {
			app.commit(() -> app.emit("savepoint", "call"));
			await().untilAsserted(() -> assertThat(app.failures()).singleElement()
				.extracting((notice) -> String.valueOf(notice.get("error")))
				.asString()
				.contains("nested transactions"));
			assertThat(app.context.getBean(Outbox.class).counts().dead()).isOne();
			assertThat(app.effects()).isEmpty();
		}
	}

	@Test
	void wovenAsyncStopsAStrictCell() {
		assertThatException()
			.isThrownBy(() -> Hiding.WOVEN.start(Persistence.JDBC, HiddenReactions.Asynchronous.class, STRICT).close())
			.withStackTraceContaining("Remove @Async");
	}

	@Test
	void methodThatTheAspectLeavesAloneGetsTheDeliverysTransaction() {
		try (Application app = Hiding.WOVEN.start(Persistence.JPA, HiddenReactions.NotWoven.class)) {
			app.commit(() -> app.emit("notWoven", "call"));
			app.assertEffects("call");
		}
	}

	@Nested
	class InAStrictCell extends ApplicationSuite {

		static Stream<Application> applications() {
			return Stream.of(Hiding.values())
				.flatMap((hiding) -> Stream.of(Persistence.values())
					.map((persistence) -> hiding.start(persistence, HiddenReactions.Served.class, STRICT)));
		}

		@Test
		void adviceAppliesAndIsHidden() {
			app.calls.script("call",
					() -> app.calls.write("active: " + TransactionSynchronizationManager.isActualTransactionActive()));
			app.emit("inline", "call");
			app.assertEffects("active: true");
			assertThat(app.context.getBeansOfType(Advised.class)).isEmpty();
		}

		@ParameterizedTest
		@EnumSource(names = { "AFTER_COMMIT", "DURABLE" })
		void isolationAndTimeoutAreTheMethods(Delivery delivery) {
			AtomicInteger seconds = new AtomicInteger();
			app.calls.script("call", () -> {
				seconds.set(app.context.getBean(JdbcTemplate.class).execute(Statement::getQueryTimeout));
				app.calls.write(app.isolation());
			});
			app.commit(() -> app.emit(delivery + ".shaped", "call"));
			app.assertEffects("repeatable read");
			assertThat(seconds).hasValueBetween(1, 30);
		}

		@ParameterizedTest
		@ValueSource(strings = { "REQUIRES_NEW", "NESTED", "NOT_SUPPORTED", "NEVER" })
		void afterCommitMethodHoldsOneConnection(String propagation) {
			CountDownLatch all = new CountDownLatch(CONNECTIONS);
			app.calls.script("call", () -> {
				all.countDown();
				Races.pass(all);
				app.calls.writeWithJdbc("call");
			});
			app.commitAtOnce(CONNECTIONS, (n) -> app.emit(propagation, "call"));
			assertThat(app.failures()).isEmpty();
			assertThat(app.effects()).hasSize(CONNECTIONS);
		}

	}

	enum Hiding {

		WOVEN, OPAQUE;

		Application start(Persistence persistence, Class<?> reactions, String... properties) {
			List<String> settings = new ArrayList<>(List.of(properties));
			settings.add("spring.datasource.hikari.maximum-pool-size=" + CONNECTIONS);
			return new Application(persistence,
					(this == WOVEN) ? List.of(Body.class, Aspects.class, LOADER.woven(reactions))
							: List.of(Body.class, OpaqueProxies.class, reactions),
					settings.toArray(String[]::new));
		}

	}

	/** A woven class has another loader, and so cannot reach {@link Calls}. */
	record Body(Calls calls) implements Consumer<Chemical> {

		@Override
		public void accept(Chemical chemical) {
			calls.run(chemical);
		}

	}

	@EnableAsync(mode = AdviceMode.ASPECTJ)
	@EnableTransactionManagement(mode = AdviceMode.ASPECTJ)
	static class Aspects {

	}

	static class OpaqueProxies {

		@Bean
		static BeanFactoryPostProcessor opaqueProxies() {
			return (beans) -> beans.getBeanDefinition(AopConfigUtils.AUTO_PROXY_CREATOR_BEAN_NAME)
				.getPropertyValues()
				.add("opaque", true);
		}

	}

}
