package dev.organic.delivery;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;

/** Reactions that also have Spring's {@code @Async}. */
class AsyncAnnotationTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Stream.of(new Application(Persistence.JDBC,
				List.of(Proxies.class, Methods.class, WholeClass.class, BehindInterface.class),
				"spring.aop.proxy-target-class=false"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "void", "completableFuture", "future", "wholeClass", "interface", "modulith" })
	void failedDurableCallIsRetriedAndWritesOnce(String type) {
		app.calls.failOnce(type);
		app.commit(() -> app.emit(type, type));
		app.settle();
		assertThat(app.calls.entries(type)).as("attempts").isEqualTo(2);
		app.assertEffects(type);
	}

	@Test
	void failedAsyncCallIsNoticed() {
		app.calls.failOnce("failing");
		app.emit("keyed", "failing");
		await().untilAsserted(() -> assertThat(app.failures()).hasSize(1));
	}

	@Test
	void asyncCallsOfOneKeyDoNotOverlap() {
		app.calls.script("slow", () -> {
			app.jdbc.sql("SELECT pg_sleep(0.1)").query().singleRow();
			app.calls.write("slow");
		});
		app.emit("keyed", "slow");
		app.emit("keyed", "quick");
		await().until(() -> app.effects().size() == 2);
		assertThat(app.effects()).containsExactly("slow", "quick");
	}

	@Test
	void otherAdviceStillApplies() {
		app.calls.script("advised", () -> app.calls
			.write("in a transaction: " + TransactionSynchronizationManager.isActualTransactionActive()));
		app.emit("advised", "advised");
		await().until(() -> !app.effects().isEmpty());
		app.assertEffects("in a transaction: true");
	}

	@Test
	void directCallIsStillAsynchronous() {
		Chemical chemical = Chemical.of("direct").with("name", "call");
		Listener listener = app.context.getBean(Listener.class);
		assertThat(AopUtils.isJdkDynamicProxy(listener)).isTrue();
		assertLeavesThisThread(() -> listener.on(chemical));
		assertLeavesThisThread(() -> app.context.getBean(Methods.class).returnsNothing(chemical));
	}

	@Test
	void directCallFromInsideADurableReactionIsStillAsynchronous() {
		Methods methods = app.context.getBean(Methods.class);
		Map<String, Thread> threads = new ConcurrentHashMap<>();
		app.calls.script("inner", () -> threads.put("inner", Thread.currentThread()));
		app.calls.script("outer", () -> {
			threads.put("outer", Thread.currentThread());
			methods.returnsNothing(Chemical.of("direct").with("name", "inner"));
			await().until(() -> threads.containsKey("inner"));
		});
		app.emit("void", "outer");
		await().until(() -> threads.size() == 2);
		assertThat(threads.values()).doesNotHaveDuplicates();
		app.settle();
	}

	@Test
	void afterCommitReactionLeavesTheEmittersThread() {
		assertLeavesThisThread(() -> app.commit(() -> app.emit("afterCommit", "call")));
	}

	private void assertLeavesThisThread(Runnable call) {
		CompletableFuture<Thread> thread = new CompletableFuture<>();
		app.calls.script("call", () -> thread.complete(Thread.currentThread()));
		call.run();
		assertThat(thread).succeedsWithin(Duration.ofSeconds(10)).isNotSameAs(Thread.currentThread());
	}

	@EnableAsync
	static class Proxies {

	}

	static class Methods {

		@Autowired
		private Calls calls;

		@Async
		@Reaction(pattern = "void", delivery = Delivery.DURABLE)
		public void returnsNothing(Chemical chemical) {
			calls.run(chemical);
		}

		@Async
		@Reaction(pattern = "completableFuture", delivery = Delivery.DURABLE)
		public CompletableFuture<String> returnsCompletableFuture(Chemical chemical) {
			return CompletableFuture.supplyAsync(() -> {
				calls.run(chemical);
				return "done";
			}, Runnable::run);
		}

		@Async
		@Reaction(pattern = "future", delivery = Delivery.DURABLE)
		public Future<String> returnsFuture(Chemical chemical) {
			FutureTask<String> task = new FutureTask<>(() -> calls.run(chemical), "done");
			task.run();
			return task;
		}

		@Async
		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "modulith", delivery = Delivery.DURABLE)
		public void asModulithsListener(Chemical chemical) {
			calls.run(chemical);
		}

		@Async
		@Reaction(pattern = "keyed", delivery = Delivery.ASYNC, key = "key")
		public void keyed(Chemical chemical) {
			calls.run(chemical);
		}

		@Async
		@Transactional
		@Reaction(pattern = "advised", delivery = Delivery.ASYNC)
		public void advised(Chemical chemical) {
			calls.run(chemical);
		}

		@Async
		@Reaction(pattern = "afterCommit", delivery = Delivery.AFTER_COMMIT)
		public void afterCommit(Chemical chemical) {
			calls.run(chemical);
		}

	}

	@Async
	static class WholeClass {

		@Autowired
		private Calls calls;

		@Reaction(pattern = "wholeClass", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			calls.run(chemical);
		}

	}

	interface Listener {

		void on(Chemical chemical);

	}

	record BehindInterface(Calls calls) implements Listener {

		@Async
		@Override
		@Reaction(pattern = "interface", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			calls.run(chemical);
		}

	}

}
