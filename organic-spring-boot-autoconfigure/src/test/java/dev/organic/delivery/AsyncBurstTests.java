package dev.organic.delivery;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

import dev.organic.cell.Cell;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Races;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;

/** Quick asynchronous calls share a task of the executor, and no promise suffers. */
class AsyncBurstTests {

	/** Enough for the compiler to make a call quick. */
	private static final int BURST = 60_000;

	private static final int THREADS = 4;

	private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

	private final AtomicInteger done = new AtomicInteger();

	private final AtomicInteger wrong = new AtomicInteger();

	private static ApplicationContextRunner cell(ThreadPoolTaskExecutor pool, int threads, Class<?> worker) {
		pool.setCorePoolSize(threads);
		return Cells.runner(worker).withBean("applicationTaskExecutor", Executor.class, () -> pool);
	}

	private static ApplicationContextRunner cell(int threads) {
		return cell(new ThreadPoolTaskExecutor(), threads, Worker.class);
	}

	private void burst(Plasma plasma, Runnable check) {
		int expected = done.get() + BURST;
		Job job = new Job(0, () -> {
			check.run();
			done.incrementAndGet();
		});
		IntStream.range(0, BURST).forEach((i) -> plasma.emit(job));
		await().until(() -> done.get() == expected);
	}

	private void burst(Plasma plasma) {
		burst(plasma, done::get);
	}

	private void expect(boolean condition) {
		wrong.addAndGet(condition ? 0 : 1);
	}

	@Test
	void quickReactionThatBeginsToBlockGetsAllItsThreads() {
		cell(THREADS).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			burst(plasma);
			burst(plasma);
			CountDownLatch together = new CountDownLatch(THREADS);
			IntStream.range(0, THREADS).forEach((i) -> plasma.emit(new Job(i, () -> {
				together.countDown();
				Races.pass(together);
			})));
			await().until(() -> together.getCount() == 0);
		});
	}

	@Test
	void eachKeyStaysInOrderAndShutdownLosesNothing() {
		int keys = 14;
		AtomicIntegerArray last = new AtomicIntegerArray(keys);
		cell(new ThreadPoolTaskExecutor(), THREADS, KeyedWorker.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Races.run(IntStream.range(0, 2).<Runnable>mapToObj((emitter) -> () -> {
				for (int i = 0; i < BURST; i++) {
					int key = emitter * keys / 2 + i % (keys / 2);
					int turn = i / (keys / 2);
					plasma.emit(new Job(key, () -> {
						expect(last.getAndIncrement(key) == turn);
						done.incrementAndGet();
					}));
				}
			}).toArray(Runnable[]::new));
		});
		assertThat(done).hasValue(2 * BURST);
		assertThat(wrong).hasValue(0);
	}

	@Test
	void anotherUserOfTheExecutorGetsItsTurnWhileCallsNeverEnd() {
		cell(1).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			AtomicBoolean served = new AtomicBoolean();
			feedItself(plasma, served);
			try {
				context.getBean("applicationTaskExecutor", Executor.class).execute(() -> served.set(true));
				await().untilTrue(served);
			}
			finally {
				served.set(true);
			}
		});
	}

	@Test
	void callInTheExecutorsQueueIsNotOvertakenByTheBacklogOfAnotherReaction() {
		int backlog = 20;
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		cell(pool, 1, KeyedWorker.class).withBean(Urgent.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			// Only a task that is quick enough makes several calls, so this takes some
			// rounds.
			for (int round = 0; round < 200; round++) {
				CountDownLatch release = occupy(pool);
				CountDownLatch ended = new CountDownLatch(backlog + 1);
				AtomicInteger ahead = new AtomicInteger();
				done.set(0);
				IntStream.range(0, backlog).forEach((i) -> plasma.emit(new Job(0, () -> {
					done.incrementAndGet();
					ended.countDown();
				})));
				plasma.emit(new UrgentJob(() -> {
					ahead.set(done.get());
					ended.countDown();
				}));
				release.countDown();
				Races.pass(ended);
				assertThat(ahead).as("calls ahead of it in round %d", round).hasValueLessThan(backlog / 2);
			}
		});
	}

	/** Returns once a thread is taken, with the latch that frees it. */
	private static CountDownLatch occupy(Executor pool) {
		CountDownLatch taken = new CountDownLatch(1);
		CountDownLatch release = new CountDownLatch(1);
		pool.execute(() -> {
			taken.countDown();
			Races.pass(release);
		});
		Races.pass(taken);
		return release;
	}

	private void feedItself(Plasma plasma, AtomicBoolean over) {
		plasma.emit(new Job(0, new Runnable() {
			@Override
			public void run() {
				done.incrementAndGet();
				if (!over.get()) {
					plasma.emit(new Job(0, this));
				}
			}
		}));
		await().until(() -> done.get() > BURST);
	}

	@Test
	void callHasItsOwnEmittersContextAndNoOther() {
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		// It copies only what there is, so a task's context would show through.
		TaskDecorator decorator = (task) -> {
			String tenant = TENANT.get();
			return (tenant == null) ? task : () -> asTenant(tenant, task);
		};
		pool.setTaskDecorator(decorator);
		cell(pool, THREADS, Worker.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			for (int round = 0; round < 2; round++) {
				Races.run(() -> asTenant("acme", () -> emitExpecting(plasma, "acme")),
						() -> emitExpecting(plasma, null));
			}
		});
		assertThat(done).hasValue(2 * BURST);
		assertThat(wrong).hasValue(0);
	}

	private void emitExpecting(Plasma plasma, String tenant) {
		Job job = new Job(0, () -> {
			expect((tenant != null) ? tenant.equals(TENANT.get()) : TENANT.get() == null);
			done.incrementAndGet();
		});
		IntStream.range(0, BURST / 2).forEach((i) -> plasma.emit(job));
	}

	private static void asTenant(String tenant, Runnable task) {
		String before = TENANT.get();
		TENANT.set(tenant);
		try {
			task.run();
		}
		finally {
			TENANT.set(before);
		}
	}

	@Test
	void poolThatCleansUpAfterEachTaskDoesSoAfterEachCall() {
		ThreadPoolTaskExecutor cleaning = new ThreadPoolTaskExecutor() {
			@Override
			protected void afterExecute(Runnable task, Throwable ex) {
				super.afterExecute(task, ex);
				TENANT.remove();
			}
		};
		cell(cleaning, THREADS, Worker.class).run((context) -> burst(context.getBean(Plasma.class), () -> {
			expect(TENANT.get() == null);
			TENANT.set("left behind");
		}));
		assertThat(wrong).hasValue(0);
	}

	@Test
	void callDoesNotInheritTheInterruptOfAnother() {
		cell(1).run((context) -> burst(context.getBean(Plasma.class), () -> {
			expect(!Thread.currentThread().isInterrupted());
			if (done.get() % 100 == 0) {
				Thread.currentThread().interrupt();
			}
		}));
		assertThat(wrong).hasValue(0);
	}

	@Test
	void decoratorThatJoinsAnOpenScopeGivesEachCallItsOwn() {
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		pool.setTaskDecorator((task) -> () -> {
			if (TENANT.get() != null) {
				task.run();
			}
			else {
				asTenant("fresh", task);
			}
		});
		cell(pool, 1, Worker.class).run((context) -> burst(context.getBean(Plasma.class), () -> {
			expect("fresh".equals(TENANT.get()));
			TENANT.set("used");
		}));
		assertThat(wrong).hasValue(0);
	}

	@Test
	void emitterThatAFullPoolMakesRunItsCallRunsNoOther() {
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		pool.setMaxPoolSize(1);
		pool.setQueueCapacity(0);
		pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
		cell(pool, 1, KeyedWorker.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			CountDownLatch release = new CountDownLatch(1);
			pool.execute(() -> Races.pass(release));
			Job others = new Job(1, () -> {
				expect(TENANT.get() == null);
				done.incrementAndGet();
			});
			for (int round = 1; round <= 300; round++) {
				int expected = round;
				asTenant("acme", () -> plasma.emit(new Job(1, () -> Races.run(() -> plasma.emit(others)))));
				await().pollInSameThread()
					.pollDelay(Duration.ZERO)
					.pollInterval(Duration.ofMillis(1))
					.until(() -> done.get() == expected);
			}
			release.countDown();
		});
		assertThat(wrong).hasValue(0);
	}

	@Test
	void taskGivesItsThreadBackSoThatThePoolCanStop() {
		ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
		cell(pool, 1, KeyedWorker.class).run((context) -> {
			AtomicBoolean over = new AtomicBoolean();
			feedItself(context.getBean(Plasma.class), over);
			CountDownLatch stopped = new CountDownLatch(1);
			try {
				pool.stop(stopped::countDown);
				await().until(() -> stopped.getCount() == 0);
			}
			finally {
				over.set(true);
				pool.start();
			}
		});
	}

	@Test
	void quickReactionLeavesThreadsToOneThatComesLater() {
		cell(new ThreadPoolTaskExecutor(), THREADS, KeyedWorker.class)
			.withPropertyValues("organic.dna.later.Late.source=" + Late.class.getName())
			.run((context) -> {
				Plasma plasma = context.getBean(Plasma.class);
				burst(plasma);
				burst(plasma);
				context.getBean(Cell.class).build("later");
				CountDownLatch release = new CountDownLatch(1);
				AtomicInteger running = new AtomicInteger();
				IntStream.range(0, 2 * THREADS).forEach((key) -> plasma.emit(new Job(key, () -> {
					running.incrementAndGet();
					Races.pass(release);
				})));
				try {
					await().during(Duration.ofMillis(200)).until(() -> running.get() == THREADS - 1);
					plasma.emit(new Other(release));
					await().until(() -> release.getCount() == 0);
				}
				finally {
					release.countDown();
				}
			});
	}

	record Other(CountDownLatch release) {
	}

	static class Late {

		@Reaction(delivery = Delivery.ASYNC)
		void on(Other other) {
			other.release().countDown();
		}

	}

	record UrgentJob(Runnable task) {
	}

	static class Urgent {

		@Reaction(delivery = Delivery.ASYNC)
		void on(UrgentJob job) {
			job.task().run();
		}

	}

	record Job(int key, Runnable work) {
	}

	static class Worker {

		@Reaction(delivery = Delivery.ASYNC)
		@DeliveryPolicy(concurrency = THREADS)
		void on(Job job) {
			job.work().run();
		}

	}

	static class KeyedWorker {

		@Reaction(delivery = Delivery.ASYNC, key = "key")
		void on(Job job) {
			job.work().run();
		}

	}

}
