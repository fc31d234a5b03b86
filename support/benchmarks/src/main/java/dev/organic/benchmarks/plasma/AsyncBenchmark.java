package dev.organic.benchmarks.plasma;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;

import dev.organic.benchmarks.Applications;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * One thread emits a burst, and waits until the last call has run on Boot's task
 * executor.
 */
@State(Scope.Thread)
@Warmup(iterations = 10, time = 1)
@Measurement(iterations = 8, time = 1)
@Fork(8)
public class AsyncBenchmark {

	private static final int BURST = 5000;

	private static final int KEYS = 100;

	private static final String THREADS = "benchmark-";

	@Param({ "organic", "keyed", "spring" })
	String bus = "";

	private @Nullable ConfigurableApplicationContext context;

	private Consumer<Job> emit = (none) -> {
	};

	@Setup
	public void start() {
		boolean spring = bus.equals("spring");
		ConfigurableApplicationContext started = Applications.start(
				Map.of("organic.enabled", !spring, "spring.task.execution.thread-name-prefix", THREADS),
				spring ? Listener.class : bus.equals("keyed") ? Keyed.class : Unkeyed.class);
		context = started;
		emit = spring ? started::publishEvent : started.getBean(Plasma.class)::emit;
	}

	@TearDown
	public void stop() {
		Objects.requireNonNull(context).close();
	}

	@Benchmark
	@OperationsPerInvocation(BURST)
	public void burst() throws InterruptedException {
		CountDownLatch left = new CountDownLatch(BURST);
		for (int i = 0; i < BURST; i++) {
			emit.accept(new Job(i % KEYS, left));
		}
		Applications.check("calls that did not run on the executor", 0,
				left.await(30, TimeUnit.SECONDS) ? 0 : left.getCount());
	}

	/** The chemical. */
	public record Job(int key, CountDownLatch left) {

		void done() {
			if (Thread.currentThread().getName().startsWith(THREADS)) {
				left.countDown();
			}
		}

	}

	static class Unkeyed {

		@Reaction(delivery = Delivery.ASYNC)
		void on(Job job) {
			job.done();
		}

	}

	static class Keyed {

		@Reaction(delivery = Delivery.ASYNC, key = "key")
		void on(Job job) {
			job.done();
		}

	}

	@EnableAsync
	static class Listener {

		@Async
		@EventListener
		void on(Job job) {
			job.done();
		}

	}

}
