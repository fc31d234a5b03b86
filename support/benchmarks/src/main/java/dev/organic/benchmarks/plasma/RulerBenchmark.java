package dev.organic.benchmarks.plasma;

import java.util.List;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import software.amazon.event.ruler.Machine;

import dev.organic.benchmarks.Applications;

/**
 * event-ruler on the rules of {@link ContentBenchmark}. It only matches. It is measured
 * on JSON, as its manual recommends, and on fields that are already sorted and quoted,
 * and the faster form counts.
 */
@State(Scope.Thread)
public class RulerBenchmark {

	private static final int RULES = 1000;

	private static final int ORDERS = 1024;

	private final Machine machine = Machine.builder().build();

	private final String[] json = new String[ORDERS];

	private final String[][] fields = new String[ORDERS][];

	@Param({ "EQUAL", "RANGE", "PREFIX" })
	Rules rules = Rules.EQUAL;

	private int next;

	@Setup
	public void compile() throws Exception {
		for (int i = 0; i < RULES; i++) {
			machine.addRule("rule" + i, rules.rule(i));
		}
		Rules.Order[] orders = Rules.orders(ORDERS, RULES);
		for (int i = 0; i < ORDERS; i++) {
			Rules.Order order = orders[i];
			json[i] = "{\"type\":\"order\",\"region\":\"%s\",\"total\":%d,\"path\":\"%s\"}".formatted(order.region(),
					order.total(), order.path());
			fields[i] = new String[] { "path", '"' + order.path() + '"', "region", '"' + order.region() + '"', "total",
					Integer.toString(order.total()), "type", "\"order\"" };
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
