package dev.organic.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.aop.config.AopConfigUtils;
import org.springframework.aop.framework.AopContext;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.resilience.annotation.ConcurrencyLimit;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.resilience.annotation.Retryable;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Reactions whose transaction stands inside other advice, or behind other kinds of proxy.
 */
class OtherAdviceTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Application.withEachManager(List.of(Advice.class, Advised.class, Scoped.class));
	}

	@ParameterizedTest
	@ValueSource(strings = { "retried AFTER_COMMIT", "retried DURABLE" })
	void secondTryOfARetryableMethodCommitsWithoutTheFirstOnesWrite(String type) {
		app.calls.failOnce(type);
		app.commit(() -> app.emit(type, type));
		app.assertEffects(type);
		assertThat(app.calls.entries(type)).isEqualTo(2);
	}

	@Test
	void limitOnConcurrencyCoversTheCommit() {
		app.calls.script("counting", () -> app.calls.write("after " + app.effects().size()));
		app.onThreads(4,
				(thread) -> IntStream.range(0, 5).forEach((n) -> app.commit(() -> app.emit("limited", "counting"))));
		assertThat(app.effects()).hasSize(20).doesNotHaveDuplicates();
	}

	@Test
	void readOnlyMethodThatRequiresANewTransactionStaysReadOnlyAfterACommit() {
		List<Boolean> readOnly = new ArrayList<>();
		app.calls.script("reading",
				() -> readOnly.add(TransactionSynchronizationManager.isCurrentTransactionReadOnly()));
		app.commit(() -> app.emit("readOnly", "reading"));
		assertThat(readOnly).containsExactly(true);
	}

	@Test
	void scopedBeanIsRetriedAndHasItsIsolation() {
		app.calls.failOnce("scoped");
		app.calls.script("isolation", () -> app.calls.write(app.isolation()));
		app.emit("scoped", "scoped");
		app.emit("scoped", "isolation");
		app.assertEffects("scoped", "serializable");
	}

	@Test
	void exposedProxyIsTheBean() {
		List<Object> proxies = new CopyOnWriteArrayList<>();
		app.calls.script("exposing", () -> proxies.add(AopContext.currentProxy()));
		app.emit("exposed", "exposing");
		app.assertEffects();
		assertThat(proxies).singleElement().isSameAs(app.context.getBean(Advised.class));
	}

	@EnableAsync(proxyTargetClass = true)
	@EnableResilientMethods(proxyTargetClass = true)
	static class Advice {

		@Bean
		static BeanFactoryPostProcessor exposeProxies() {
			return (beans) -> AopConfigUtils.forceAutoProxyCreatorToExposeProxy((BeanDefinitionRegistry) beans);
		}

	}

	static class Advised {

		@Autowired
		private Calls calls;

		@Retryable(delay = 1)
		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "{type: 'retried AFTER_COMMIT'}", delivery = Delivery.AFTER_COMMIT)
		public void retriedAfterCommit(Chemical chemical) {
			calls.run(chemical);
		}

		@Retryable(delay = 1)
		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "{type: 'retried DURABLE'}", delivery = Delivery.DURABLE)
		public void retriedDurable(Chemical chemical) {
			calls.run(chemical);
		}

		@ConcurrencyLimit(1)
		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "limited", delivery = Delivery.AFTER_COMMIT)
		public void limited(Chemical chemical) {
			calls.run(chemical);
		}

		@Transactional(propagation = Propagation.REQUIRES_NEW, readOnly = true)
		@Reaction(pattern = "readOnly", delivery = Delivery.AFTER_COMMIT)
		public void readOnly(Chemical chemical) {
			calls.run(chemical);
		}

		@Reaction(pattern = "exposed", delivery = Delivery.DURABLE)
		public void exposed(Chemical chemical) {
			calls.run(chemical);
		}

	}

	@Scope(scopeName = "prototype", proxyMode = ScopedProxyMode.TARGET_CLASS)
	static class Scoped {

		@Autowired
		private Calls calls;

		@Async
		@Transactional(propagation = Propagation.REQUIRES_NEW, isolation = Isolation.SERIALIZABLE)
		@Reaction(pattern = "scoped", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			calls.run(chemical);
		}

	}

}
