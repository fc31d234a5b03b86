package dev.organic.reaction;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import jakarta.annotation.PreDestroy;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskDecorator;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

class DeferredDeliveryTests {

	private static ApplicationContextRunner runner(Class<?>... beans) {
		return Cells.withDatabase(beans)
			.withUserConfiguration(Log.class)
			.withConfiguration(AutoConfigurations.of(TaskExecutionAutoConfiguration.class));
	}

	private static TransactionTemplate transaction(ApplicationContext context, int propagation) {
		return new TransactionTemplate(context.getBean(PlatformTransactionManager.class),
				new DefaultTransactionDefinition(propagation));
	}

	private static void inTransaction(ApplicationContext context, Consumer<TransactionStatus> work) {
		transaction(context, TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(work);
	}

	private static Chemical job(String type, Object key, int n) {
		return Chemical.of(type).with("key", key).with("n", n);
	}

	@Test
	void afterCommitRunsOnlyAfterACommitAndItsWritesPersist() {
		runner(Committed.class).withPropertyValues("spring.datasource.hikari.auto-commit=false").run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			JdbcClient jdbc = context.getBean(JdbcClient.class);
			List<Object> log = context.getBean(Log.class).entries;
			inTransaction(context, (status) -> jdbc.sql("CREATE TABLE done (n INT)").update());
			inTransaction(context, (status) -> {
				plasma.emit(job("commit", 0, 1));
				transaction(context, TransactionDefinition.PROPAGATION_NESTED).executeWithoutResult((nested) -> {
					plasma.emit(job("commit", 0, 2));
					nested.setRollbackOnly();
				});
				plasma.emit(job("commit", 0, 3));
				assertThat(log).isEmpty();
			});
			inTransaction(context, (status) -> {
				plasma.emit(job("commit", 0, 4));
				status.setRollbackOnly();
			});
			assertThat(jdbc.sql("SELECT n FROM done ORDER BY n").query(Integer.class).list()).containsExactly(1, 3);
			assertThat(plasma.emit(job("commit", 0, 5))).as("no answer").isEmpty();
			assertThat(log).hasSize(3).containsOnly(Thread.currentThread());
		});
	}

	@Test
	void loopOfAfterCommitReactionsMeetsTheNestingLimit() {
		runner(Committed.class).run((context) -> {
			context.getBean(Plasma.class).emit("loop");
			assertThat(context.getBean(Log.class).failures).singleElement()
				.extracting((notice) -> notice.get("error"))
				.asString()
				.contains("nested more than 64");
		});
	}

	@Test
	void asyncKeepsEachKeyInOrderAndRunsKeysInParallel() {
		runner(Async.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Async async = context.getBean(Async.class);
			plasma.emit(job("blocking", "slow", 0));
			IntStream.range(0, 2000).forEach((n) -> plasma.emit(job("keyed", n % 10, n)));
			plasma.emit(job("blocking", "other", 0));
			await().until(
					() -> async.started.get() == 2 && async.byKey.values().stream().mapToInt(List::size).sum() == 2000);
			async.release.countDown();
			assertThat(async.byKey.values()).allSatisfy((numbers) -> assertThat(numbers).isSorted());
			assertThat(context.getBean(Log.class).failures).isEmpty();
		});
	}

	@Test
	void fullQueueFailsTheEmitterAndARollbackFreesItsPlace() {
		runner(Async.class).withPropertyValues("organic.async.queue-capacity=2", "organic.async.emit-timeout=50ms")
			.run((context) -> {
				Plasma plasma = context.getBean(Plasma.class);
				Async async = context.getBean(Async.class);
				plasma.emit(job("blocking", "k", 0));
				await().until(() -> async.started.get() == 1);
				inTransaction(context, (status) -> {
					plasma.emit(job("blocking", "k", -1));
					status.setRollbackOnly();
				});
				plasma.emit(job("blocking", "k", 1));
				plasma.emit(job("blocking", "k", 2));
				assertThatExceptionOfType(RejectedExecutionException.class)
					.isThrownBy(() -> plasma.emit(job("blocking", "k", 3)))
					.withMessageContaining("organic.async.queue-capacity");
				async.release.countDown();
				await().untilAsserted(() -> assertThat(context.getBean(Log.class).entries).containsExactly(0, 1, 2));
			});
	}

	@Test
	void reactionThatEmitsToItselfDoesNotDeadlock() {
		runner(Async.class).withPropertyValues("organic.async.queue-capacity=1").run((context) -> {
			context.getBean(Plasma.class).emit(job("split", "k", 6));
			await().until(() -> context.getBean(Log.class).entries.size() == 127);
			assertThat(context.getBean(Log.class).failures).isEmpty();
		});
	}

	@Test
	void failureIsEmittedOnceEvenWhenItsReactionFailsToo() {
		AtomicReference<Log> log = new AtomicReference<>();
		runner(Async.class, FailingWatcher.class).run((context) -> {
			log.set(context.getBean(Log.class));
			context.getBean(Plasma.class).emit("error");
		});
		assertThat(log.get().failures).singleElement().satisfies((notice) -> {
			assertThat(notice.fields()).containsEntry("reaction", "fails").containsEntry("chemical", "error");
			assertThat(notice.get("error")).isInstanceOf(StackOverflowError.class);
		});
	}

	@Test
	void shutdownDrainsTheQueueBeforeBeansAreDestroyed() {
		AtomicReference<Log> log = new AtomicReference<>();
		runner(Async.class).run((context) -> {
			log.set(context.getBean(Log.class));
			IntStream.range(0, 500).forEach((n) -> context.getBean(Plasma.class).emit(job("blocking", "k", n)));
			context.getBean(Plasma.class).on("kill", (kill) -> context.getBean(Async.class).release.countDown());
		});
		assertThat(log.get().entries).hasSize(501).endsWith(499, "destroyed");
	}

	@Test
	void asyncReactionRepliesFromBootsExecutorWithItsEmittersContext() {
		ThreadLocal<Object> user = new ThreadLocal<>();
		TaskDecorator carry = (task) -> {
			Object emitter = user.get();
			return () -> {
				user.set(emitter);
				task.run();
			};
		};
		runner().withBean(TaskDecorator.class, () -> carry).withBean(Responder.class, user).run((context) -> {
			List<CompletableFuture<Object>> replies = IntStream.range(0, 50).mapToObj((n) -> {
				user.set(n);
				return context.getBean(Plasma.class).ask(job("who", "k", n));
			}).toList();
			IntStream.range(0, 50)
				.forEach((n) -> assertThat(replies.get(n).join()).asString().matches(n + " on task-\\d+"));
		});
	}

	@Test
	void keyedJoinCountsOnlyCommittedParts() {
		runner(Async.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			inTransaction(context, (status) -> {
				plasma.emit(job("paid", "A", 1));
				status.setRollbackOnly();
			});
			Stream.of(job("packed", "A", 2), job("paid", "A", 3)).forEach(plasma::emit);
			await().untilAsserted(() -> assertThat(context.getBean(Log.class).entries).containsExactly("3+2"));
		});
	}

	static class Log {

		final List<Object> entries = new CopyOnWriteArrayList<>();

		final List<Chemical> failures = new CopyOnWriteArrayList<>();

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) {
			failures.add(notice);
		}

	}

	record Committed(Log log, JdbcClient jdbc, Plasma plasma) {

		@Reaction(pattern = "commit", delivery = Delivery.AFTER_COMMIT)
		String write(Chemical job) {
			log.entries.add(Thread.currentThread());
			jdbc.sql("INSERT INTO done VALUES (?)").param(job.get("n")).update();
			return "answer";
		}

		@Reaction(pattern = "loop", delivery = Delivery.AFTER_COMMIT)
		void loop() {
			plasma.emit("loop");
		}

	}

	static class Async {

		final Map<Object, List<Integer>> byKey = new ConcurrentHashMap<>();

		final Set<Object> busy = ConcurrentHashMap.newKeySet();

		final AtomicInteger started = new AtomicInteger();

		final CountDownLatch release = new CountDownLatch(1);

		@Autowired
		Log log;

		@Autowired
		Plasma plasma;

		@Reaction(pattern = "keyed", delivery = Delivery.ASYNC, key = "key")
		void keyed(Chemical job) {
			assertThat(busy.add(job.get("key"))).as("no overlap").isTrue();
			byKey.computeIfAbsent(job.get("key"), (key) -> new CopyOnWriteArrayList<>())
				.add(job.get("n", Integer.class));
			busy.remove(job.get("key"));
		}

		@Reaction(pattern = "blocking", delivery = Delivery.ASYNC, key = "key")
		void blocking(Chemical job) {
			started.incrementAndGet();
			Races.pass(release);
			log.entries.add(job.get("n"));
		}

		@Reaction(pattern = "split", delivery = Delivery.ASYNC, key = "key")
		void split(Chemical job) {
			int n = job.get("n", Integer.class);
			log.entries.add(n);
			IntStream.range(0, (n > 0) ? 2 : 0).forEach((half) -> plasma.emit(job.with("n", n - 1)));
		}

		@Reaction(pattern = "error", delivery = Delivery.ASYNC, id = "fails")
		void error() {
			throw new StackOverflowError();
		}

		@Reaction(pattern = { "paid", "packed" }, delivery = Delivery.ASYNC, key = "key", within = "30m")
		void ship(Chemical paid, Chemical packed) {
			log.entries.add(paid.get("n") + "+" + packed.get("n"));
		}

		@PreDestroy
		void destroy() {
			log.entries.add("destroyed");
		}

	}

	static class FailingWatcher {

		@Reaction(pattern = "plasma/reactionFailed", delivery = Delivery.ASYNC)
		void failed() {
			throw new IllegalStateException();
		}

	}

	record Responder(ThreadLocal<Object> user) {

		@Reaction(pattern = "who", delivery = Delivery.ASYNC, key = "key")
		String who() {
			return user.get() + " on " + Thread.currentThread().getName();
		}

	}

}
