package dev.organic.delivery;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.task.DelegatingSecurityContextAsyncTaskExecutor;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Whom a deferred call runs as, for each way of handing Spring Security's context to the
 * executor.
 */
class EmitterContextTests extends ApplicationSuite {

	private static final int CONCURRENCY = 2;

	private static final String NOBODY = "nobody";

	private final Map<String, String> users = new ConcurrentHashMap<>();

	static Stream<Application> applications() {
		return Stream.of(DecoratorBean.class, DecoratedExecutor.class, DelegatingExecutor.class)
			.map((executor) -> new Application(Persistence.JDBC, List.of(executor, Unkeyed.class),
					"organic.async.concurrency=" + CONCURRENCY));
	}

	@Test
	void callOfAnIdleKeyRunsAsItsEmitter() {
		for (String user : List.of("alice", NOBODY, "bob")) {
			as(user, () -> emit(Delivery.ASYNC, user));
			assertEachRanAsItsName(user);
		}
	}

	@Test
	void anonymousCallBehindASignedInOneStaysAnonymous() {
		as("alice", () -> app.whileBusy(Delivery.ASYNC, () -> as(NOBODY, () -> emit(Delivery.ASYNC, NOBODY))));
		assertEachRanAsItsName(NOBODY);
	}

	@Test
	void callDoesNotRunAsAUserWhoSignedInBetweenTheEmitAndTheCommit() {
		as(NOBODY, () -> app.commit(() -> {
			emit(Delivery.ASYNC, NOBODY);
			SecurityContextHolder
				.setContext(new SecurityContextImpl(new TestingAuthenticationToken("admin", "", "USER")));
		}));
		assertEachRanAsItsName(NOBODY);
	}

	@Test
	void callsThatWaitForTheirKeyEachRunAsTheirOwnEmitter() {
		app.whileBusy(Delivery.ASYNC, () -> Stream.of("alice", "bob", NOBODY, "carol")
			.forEach((user) -> as(user, () -> app.commit(() -> emit(Delivery.ASYNC, user)))));
		assertEachRanAsItsName("alice", "bob", NOBODY, "carol");
	}

	@Test
	void callsThatWaitForAFreeThreadEachRunAsTheirOwnEmitter() {
		CountDownLatch released = new CountDownLatch(1);
		app.calls.script("slow", () -> Races.pass(released));
		as("carol", () -> IntStream.range(0, CONCURRENCY).forEach((n) -> app.emit("unkeyed", "slow")));
		await().until(() -> app.calls.entries("slow") == CONCURRENCY);
		Stream.of(NOBODY, "alice", "bob").forEach((user) -> as(user, () -> emit("unkeyed", user)));
		released.countDown();
		assertEachRanAsItsName(NOBODY, "alice", "bob");
	}

	@Test
	void afterCommitCallRunsAsItsEmitter() {
		as("alice", () -> app.commit(() -> emit(Delivery.AFTER_COMMIT, "alice")));
		assertEachRanAsItsName("alice");
	}

	@Test
	void durableCallRunsAsNobody() {
		as("alice", () -> app.commit(() -> emit(Delivery.DURABLE, "committed")));
		as("bob", () -> emit(Delivery.DURABLE, "bare"));
		app.settle();
		assertThat(users).containsOnly(Map.entry("committed", NOBODY), Map.entry("bare", NOBODY));
	}

	private void emit(Object type, String name) {
		app.calls.script(name, () -> {
			Authentication user = SecurityContextHolder.getContext().getAuthentication();
			users.put(name, (user != null) ? user.getName() : NOBODY);
		});
		app.emit(type, name);
	}

	/** Runs work on a new thread, as a request of that user would. */
	private void as(String user, Runnable work) {
		app.onThreads(1, (n) -> {
			if (!user.equals(NOBODY)) {
				SecurityContextHolder
					.setContext(new SecurityContextImpl(new TestingAuthenticationToken(user, "", "USER")));
			}
			work.run();
		});
	}

	private void assertEachRanAsItsName(String... names) {
		await().until(() -> users.keySet().containsAll(List.of(names)));
		assertThat(names).allSatisfy((name) -> assertThat(users.get(name)).isEqualTo(name));
	}

	private static ThreadPoolTaskExecutor pool() {
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		pool.setCorePoolSize(CONCURRENCY);
		return pool;
	}

	record Unkeyed(Calls calls) {

		@Reaction(pattern = "unkeyed", delivery = Delivery.ASYNC)
		@DeliveryPolicy(concurrency = CONCURRENCY)
		void on(Chemical chemical) {
			calls.run(chemical);
		}

	}

	static class DecoratorBean {

		@Bean
		TaskDecorator decorator() {
			return new ContextPropagatingTaskDecorator();
		}

	}

	static class DecoratedExecutor {

		@Bean
		ThreadPoolTaskExecutor applicationTaskExecutor() {
			ThreadPoolTaskExecutor pool = pool();
			pool.setTaskDecorator(new ContextPropagatingTaskDecorator());
			return pool;
		}

	}

	static class DelegatingExecutor {

		@Bean
		ThreadPoolTaskExecutor threads() {
			return pool();
		}

		@Bean
		DelegatingSecurityContextAsyncTaskExecutor applicationTaskExecutor(ThreadPoolTaskExecutor threads) {
			return new DelegatingSecurityContextAsyncTaskExecutor(threads);
		}

	}

}
