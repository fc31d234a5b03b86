package dev.organic.benchmarks.plasma;

import java.util.Map;
import java.util.SplittableRandom;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

import dev.organic.benchmarks.Applications;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;

/** Calls by key, each for a key drawn at random from the whole store. */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 8, time = 1)
@Fork(2)
public class StoreBenchmark {

	private static final ChemicalPattern PRICES = ChemicalPattern.of("price");

	private final Plasma plasma = Applications.start(Map.of()).getBean(Plasma.class);

	private final SplittableRandom random = new SplittableRandom(1);

	@Param({ "1000", "1000000" })
	int stored;

	@Setup
	public void fill() {
		plasma.trashAll("*");
		for (int i = 0; i < stored; i++) {
			plasma.storeAndOverride(new Price("sku-" + i, i), "sku");
		}
		get();
		take();
		storeAndOverride();
		check();
	}

	@TearDown
	public void check() {
		Applications.check("stored", stored, plasma.getAll(Price.class).size());
	}

	@Benchmark
	public Chemical get() {
		return plasma.get(PRICES.where("sku", sku())).orElseThrow();
	}

	/** Stores it again, so that the size holds. */
	@Benchmark
	public void take() {
		plasma.store(plasma.take(PRICES.where("sku", sku())).orElseThrow());
	}

	@Benchmark
	public void storeAndOverride() {
		plasma.storeAndOverride(new Price(sku(), 0), "sku");
	}

	private String sku() {
		return "sku-" + random.nextInt(stored);
	}

	@ChemicalType("price")
	record Price(String sku, int cents) {
	}

}
