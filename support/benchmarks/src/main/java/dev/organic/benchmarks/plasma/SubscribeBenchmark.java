package dev.organic.benchmarks.plasma;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

import dev.organic.benchmarks.Applications;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;

/**
 * Subscribing many reactions, each with a pattern of its own, and then closing them all.
 */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 8, time = 1)
@Fork(2)
public class SubscribeBenchmark {

	private final Plasma plasma = Applications.start(Map.of()).getBean(Plasma.class);

	@Param({ "10000", "100000" })
	int reactions;

	private List<String> patterns = List.of();

	@Setup
	public void check() {
		patterns = IntStream.range(0, reactions).mapToObj(Rules.EQUAL::pattern).toList();
		Rules.Order order = Rules.EQUAL.orders(1, reactions)[0];
		List<Subscription> open = subscribe();
		Applications.check("reactions while open", 1, plasma.emitAndCollect(order).size());
		open.forEach(Subscription::close);
		Applications.check("reactions when closed", 0, plasma.emitAndCollect(order).size());
	}

	@Benchmark
	public void subscribeAndClose() {
		subscribe().forEach(Subscription::close);
	}

	private List<Subscription> subscribe() {
		return patterns.stream().map((pattern) -> plasma.on(pattern, Chemical::type)).toList();
	}

}
