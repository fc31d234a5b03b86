package dev.organic.benchmarks.plasma;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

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
import dev.organic.reaction.Reaction;

/** One of many patterns. Each belongs to an organelle of its own, built from DNA. */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(2)
public class ContentBenchmark {

	private static long delivered;

	/** The rules, their number, the chemical's form, and how many orders take turns. */
	@Param({ "EQUAL/1000/record/1024", "EQUAL/1000/chemical/1024", "EQUAL/10/record/1024", "EQUAL/100000/record/1024",
			"EQUAL/10/record/131072", "EQUAL/100000/record/131072", "RANGE/1000/record/1024", "PREFIX/1000/record/1024",
			"SUFFIX/10/record/1024", "SUFFIX/10000/record/1024", "CASE/10/record/1024", "CASE/10000/record/1024",
			"CONTAINS/10/record/1024", "CONTAINS/10000/record/1024", "START/10/record/1024", "START/10000/record/1024",
			"END/10/record/1024", "END/10000/record/1024", "NOT/1000/record/1024" })
	String work = "";

	private Plasma plasma = Plasma.create();

	private Object[] chemicals = {};

	private int next;

	@Setup
	public void start() {
		List<String> parts = List.of(work.split("/"));
		int patterns = Integer.parseInt(parts.get(1));
		boolean records = parts.get(2).equals("record");
		Map<String, Object> dna = new LinkedHashMap<>();
		for (int i = 0; i < patterns; i++) {
			dna.put("organic.dna.plasma.Desk" + i + ".source",
					(records ? RecordDesk.class : ChemicalDesk.class).getName());
			dna.put("organic.dna.plasma.Desk" + i + ".reactOn", Rules.valueOf(parts.get(0)).pattern(i));
		}
		plasma = Applications.start(dna).getBean(Plasma.class);
		chemicals = Arrays.stream(Rules.valueOf(parts.get(0)).orders(Integer.parseInt(parts.get(3)), patterns))
			.map((order) -> records ? order : Chemical.of("order", Chemical.from(order).fields()))
			.toArray();
		Arrays.stream(chemicals).forEach(plasma::emit);
		Applications.check("deliveries", chemicals.length, delivered);
	}

	@Benchmark
	public void emit() {
		plasma.emit(chemicals[next++ & (chemicals.length - 1)]);
	}

	static class RecordDesk {

		@Reaction("@reactOn")
		void on(Rules.Order order) {
			delivered++;
		}

	}

	static class ChemicalDesk {

		@Reaction("@reactOn")
		void on(Chemical order) {
			delivered++;
		}

	}

}
