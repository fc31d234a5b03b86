package dev.organic.benchmarks.plasma;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import software.amazon.event.ruler.Machine;

import dev.organic.benchmarks.Applications;

/**
 * event-ruler on the rules of {@link ContentBenchmark}. It only matches. It is measured
 * on JSON, as its manual recommends, and on fields that are already sorted and quoted,
 * and the faster form counts.
 */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(2)
public class RulerBenchmark {

	private static final int ORDERS = 1024;

	private final Machine machine = Machine.builder().build();

	private final String[] json = new String[ORDERS];

	private final String[][] fields = new String[ORDERS][];

	/** The rules, and their number. */
	@Param({ "EQUAL/1000", "RANGE/1000", "PREFIX/1000", "SUFFIX/10000", "CASE/10000", "CONTAINS/10000", "START/10000",
			"END/10000" })
	String work = "";

	private int next;

	@Setup
	public void compile() throws Exception {
		List<String> parts = List.of(work.split("/"));
		Rules rules = Rules.valueOf(parts.get(0));
		int count = Integer.parseInt(parts.get(1));
		for (int i = 0; i < count; i++) {
			machine.addRule("rule" + i, rules.rule(i));
		}
		Rules.Order[] orders = rules.orders(ORDERS, count);
		for (int i = 0; i < ORDERS; i++) {
			Rules.Order order = orders[i];
			List<String> tags = order.tags().stream().map((tag) -> '"' + tag + '"').toList();
			json[i] = "{\"type\":\"order\",\"region\":\"%s\",\"total\":%d,\"path\":\"%s\"%s}".formatted(order.region(),
					order.total(), order.path(), tags.isEmpty() ? "" : ",\"tags\":" + tags);
			List<String> sorted = new ArrayList<>(
					List.of("path", '"' + order.path() + '"', "region", '"' + order.region() + '"'));
			tags.forEach((tag) -> sorted.addAll(List.of("tags", tag)));
			sorted.addAll(List.of("total", Integer.toString(order.total()), "type", "\"order\""));
			fields[i] = sorted.toArray(String[]::new);
		}
		for (int i = 0; i < ORDERS; i++) {
			Applications.check("matches", 2, json().size() + fields().size());
		}
	}

	@Benchmark
	public List<String> json() throws Exception {
		return machine.rulesForJSONEvent(json[next++ & (ORDERS - 1)]);
	}

	@Benchmark
	public List<String> fields() {
		return machine.rulesForEvent(fields[next++ & (ORDERS - 1)]);
	}

}
