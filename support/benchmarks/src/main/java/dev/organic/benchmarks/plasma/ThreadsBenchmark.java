package dev.organic.benchmarks.plasma;

import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

import dev.organic.benchmarks.Applications;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;

/**
 * One thread emitting, and two, with and without another that changes the subscriptions.
 */
@State(Scope.Benchmark)
@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(2)
public class ThreadsBenchmark {

	private final Plasma plasma = Applications.start(Map.of(), Listeners.One.class).getBean(Plasma.class);

	private final ScheduledExecutorService third = Executors.newSingleThreadScheduledExecutor();

	private final AtomicLong changes = new AtomicLong();

	@Param({ "false", "true" })
	boolean churn;

	/**
	 * The third thread pauses for a millisecond, or on two cores the result would show
	 * only how they are shared.
	 */
	@Setup
	public void start() {
		Tick tick = new Tick();
		tick.check(1, () -> plasma.emit(tick));
		if (churn) {
			var unused = third.scheduleWithFixedDelay(() -> {
				plasma.on(Tick.class, Tick::count).close();
				plasma.on("other" + changes.incrementAndGet(), Chemical::type).close();
			}, 0, 1, TimeUnit.MILLISECONDS);
		}
	}

	@TearDown
	public void stop() {
		third.shutdownNow();
		Applications.check("the third thread ran", churn ? 1 : 0, Long.signum(changes.get() / 100));
	}

	@Benchmark
	@Threads(1)
	public void one(Own own) {
		plasma.emit(own.tick);
	}

	@Benchmark
	@Threads(2)
	public void two(Own own) {
		plasma.emit(own.tick);
	}

	/** A thread's own chemical. */
	@State(Scope.Thread)
	public static class Own {

		private final Tick tick = new Tick();

	}

}
