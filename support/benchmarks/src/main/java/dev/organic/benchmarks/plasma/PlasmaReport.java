package dev.organic.benchmarks.plasma;

import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the JMH benchmarks, and prints the table of ratios. */
public final class PlasmaReport {

	private static final String EMIT = "Emit.emit organic 1";

	private static final String PEERS = "Emit.emit (spring|guava|greenrobot|mbassador) ";

	private final Map<String, RunResult> results = new HashMap<>();

	private PlasmaReport() {
	}

	public static void run(String include) throws IOException, RunnerException {
		PlasmaReport report = new PlasmaReport();
		report.measure(new OptionsBuilder().include(include)
			.exclude("StartUp")
			.mode(Mode.AverageTime)
			.addProfiler(GCProfiler.class)
			.jvmArgs("-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch"));
		if (Pattern.compile(include).matcher("StartUpBenchmark").find()) {
			StartUpBenchmark.generate();
			report.measure(new OptionsBuilder().include("StartUp").warmupIterations(0).measurementIterations(1));
		}
		report.print();
		Footprint.print();
	}

	private void measure(ChainedOptionsBuilder options) throws RunnerException {
		Optional.ofNullable(Integer.getInteger("forks")).ifPresent(options::forks);
		try {
			for (RunResult result : new Runner(options.timeUnit(TimeUnit.NANOSECONDS).shouldFailOnError(true).build())
				.run()) {
				BenchmarkParams params = result.getParams();
				String name = params.getBenchmark()
					.substring(getClass().getPackageName().length() + 1)
					.replace("Benchmark", "");
				results.put(name + params.getParamsKeys()
					.stream()
					.sorted()
					.map((key) -> " " + params.getParam(key))
					.collect(Collectors.joining()), result);
			}
		}
		catch (NoBenchmarksException ex) {
			System.out.println("No benchmark of this kind was chosen.");
		}
	}

	private void print() {
		for (Runnable rows : List.<Runnable>of(this::emits, this::patterns, this::sizes)) {
			System.out.printf("%n| work | Organic | beside | ratio | goal |%n| --- | --- | --- | --- | --- |%n");
			rows.run();
		}
		if (results.containsKey(EMIT)) {
			Result<?> bytes = Objects.requireNonNull(results.get(EMIT).getSecondaryResults().get("gc.alloc.rate.norm"));
			System.out.printf("%nA record to one reaction allocates %.3f bytes.%n", bytes.getScore());
		}
	}

	private void emits() {
		faster("A record to one reaction", EMIT, 3, PEERS + 1);
		faster("The same", EMIT, 10, "Emit.emit spring 1");
		costs("The same, with metrics", "Emit.emit metered 1", 1.25, EMIT);
		faster("A record to ten reactions", "Emit.emit organic 10", 3, PEERS + 10);
		costs("The same", "Emit.emit organic 10", 1.2, "Emit.emit no-bus 10");
		for (String listeners : List.of("1", "10")) {
			row("A record to " + listeners + ", beside a bus without supertypes", "Emit.emit organic " + listeners,
					"Emit.emit tuned-greenrobot " + listeners,
					(own, peer) -> "%.2f times as fast | none".formatted(peer / own));
		}
		costs("emitOnce with an answer", "Answer.emitOnce", 1.5, EMIT);
		faster("ASYNC", "Async.burst organic", 2, "Async.burst spring");
		faster("ASYNC over 100 keys", "Async.burst keyed", 2, "Async.burst spring");
		for (String churn : List.of("false", "true")) {
			row("Two threads, churn " + churn, "Threads.two " + churn, "Threads.one " + churn,
					(two, one) -> verdict(2 * one / two, "the throughput", 1.7, true));
		}
		costs("Start-up with 1,000 methods", "StartUp.start organic", 1, "StartUp.start spring");
	}

	private void patterns() {
		faster("1 of 1,000 patterns, a record", content("EQUAL/1000"), 10, "Ruler.* EQUAL/1000");
		faster("1 of 1,000 patterns, a Chemical", "Content.emit EQUAL/1000/chemical/1024", 10, "Ruler.* EQUAL/1000");
		faster("1 of 1,000 ranges", content("RANGE/1000"), 3, "Ruler.* RANGE/1000");
		faster("1 of 1,000 prefixes", content("PREFIX/1000"), 3, "Ruler.* PREFIX/1000");
		for (Rules rules : List.of(Rules.SUFFIX, Rules.CASE, Rules.CONTAINS, Rules.START, Rules.END)) {
			costs("1 of 10,000 " + rules, content(rules + "/10000"), 3, content(rules + "/10"));
			faster("The same", content(rules + "/10000"), 2, "Ruler.* " + rules + "/10000");
		}
		costs("Worst case: 1 of 1,000 negations", content("NOT/1000"), content("EQUAL/1000"));
	}

	private static String content(String rules) {
		return "Content.emit " + rules + "/record/1024";
	}

	private void sizes() {
		for (String orders : List.of("1024", "131072")) {
			costs("1 of 100,000 patterns, " + orders + " orders in turn", "Content.emit EQUAL/100000/record/" + orders,
					3, "Content.emit EQUAL/10/record/" + orders);
			costs("A HashMap's get with those keys", "Map.find 100000/" + orders, "Map.find 10/" + orders);
		}
		costs("Subscribing and closing 100,000", "Subscribe.subscribeAndClose 100000", 15,
				"Subscribe.subscribeAndClose 10000");
		for (String call : List.of("get", "take", "storeAndOverride")) {
			costs(call + " among 1,000,000", "Store." + call + " 1000000", 5, "Store." + call + " 1000");
		}
		costs("A HashMap's put with those keys", "Map.replace 1000000", "Map.replace 1000");
	}

	private void faster(String work, String ours, double goal, String peers) {
		results.keySet()
			.stream()
			.filter((name) -> name.matches(peers))
			.min(Comparator.comparingDouble((name) -> result(name).getScore()))
			.ifPresent(
					(fastest) -> row(work, ours, fastest, (own, peer) -> verdict(peer / own, "as fast", goal, true)));
	}

	private void costs(String work, String ours, double goal, String peer) {
		row(work, ours, peer, (own, other) -> verdict(own / other, "the cost", goal, false));
	}

	private void costs(String work, String ours, String peer) {
		row(work, ours, peer, (own, other) -> "%.2f times the cost | none".formatted(own / other));
	}

	private static String verdict(double ratio, String unit, double goal, boolean atLeast) {
		return "%.2f times %s | %s%s".formatted(ratio, unit, goal,
				(atLeast ? ratio >= goal : ratio <= goal) ? "" : ", missed");
	}

	private void row(String work, String ours, String peer, BiFunction<Double, Double, String> ratio) {
		if (results.containsKey(ours) && results.containsKey(peer)) {
			System.out.printf("| %s | %s | %s: %s | %s |%n", work, time(ours), peer, time(peer),
					ratio.apply(result(ours).getScore(), result(peer).getScore()));
		}
	}

	private String time(String name) {
		Result<?> result = result(name);
		return (result.getScore() < 1e6) ? "%.1f ± %.1f ns".formatted(result.getScore(), result.getScoreError())
				: "%.1f ± %.1f ms".formatted(result.getScore() / 1e6, result.getScoreError() / 1e6);
	}

	private Result<?> result(String name) {
		return Objects.requireNonNull(results.get(name)).getPrimaryResult();
	}

}
