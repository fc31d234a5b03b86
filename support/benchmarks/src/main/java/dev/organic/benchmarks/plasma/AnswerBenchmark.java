package dev.organic.benchmarks.plasma;

import java.util.Map;
import java.util.concurrent.TimeUnit;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

import dev.organic.benchmarks.Applications;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/**
 * {@code emitOnce} to a reaction that answers. Its peer is the plain emit of
 * {@link EmitBenchmark}.
 */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(2)
public class AnswerBenchmark {

	private final Tick tick = new Tick();

	private final Plasma plasma = Applications.start(Map.of(), Answering.class).getBean(Plasma.class);

	@Setup
	public void check() {
		tick.check(1, () -> Applications.check("answers", 1, emitOnce().equals(Answering.ANSWER) ? 1 : 0));
	}

	@Benchmark
	public Object emitOnce() {
		return plasma.emitOnce(tick).orElseThrow();
	}

	static class Answering {

		static final Answer ANSWER = new Answer("done");

		@Reaction
		Answer on(Tick tick) {
			tick.count();
			return ANSWER;
		}

	}

	record Answer(String text) {
	}

}
