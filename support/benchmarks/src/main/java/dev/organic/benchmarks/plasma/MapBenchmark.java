package dev.organic.benchmarks.plasma;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A plain {@code HashMap} with the keys of {@link ContentBenchmark} and
 * {@link StoreBenchmark}. It shows what their sizes cost in memory misses alone.
 */
@Fork(2)
public class MapBenchmark {

	@Benchmark
	@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
	@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
	public long find(Desks desks) {
		Rules.Order order = desks.orders[desks.next++ & (desks.orders.length - 1)];
		return ++Objects.requireNonNull(desks.byRegion.get(order.region()))[0];
	}

	@Benchmark
	@Warmup(iterations = 5, time = 1)
	@Measurement(iterations = 8, time = 1)
	public int replace(Prices prices) {
		String sku = "sku-" + prices.random.nextInt(prices.stored);
		return Objects.requireNonNull(prices.bySku.put(sku, new StoreBenchmark.Price(sku, 0))).cents();
	}

	/** A counter for each region. */
	@State(Scope.Thread)
	public static class Desks {

		private final Map<String, long[]> byRegion = new HashMap<>();

		/** The number of regions, and how many orders take turns. */
		@Param({ "10/1024", "100000/1024", "10/131072", "100000/131072" })
		String work = "";

		private Rules.Order[] orders = {};

		private int next;

		@Setup
		public void fill() {
			int[] sizes = Arrays.stream(work.split("/", -1)).mapToInt(Integer::parseInt).toArray();
			for (int i = 0; i < sizes[0]; i++) {
				byRegion.put("region-" + i, new long[1]);
			}
			orders = Rules.EQUAL.orders(sizes[1], sizes[0]);
		}

	}

	/** A price for each article. */
	@State(Scope.Thread)
	public static class Prices {

		private final Map<String, StoreBenchmark.Price> bySku = new HashMap<>();

		private final SplittableRandom random = new SplittableRandom(1);

		@Param({ "1000", "1000000" })
		int stored;

		@Setup
		public void fill() {
			for (int i = 0; i < stored; i++) {
				StoreBenchmark.Price price = new StoreBenchmark.Price("sku-" + i, i);
				bySku.put(price.sku(), price);
			}
		}

	}

}
