package dev.organic.benchmarks.plasma;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;

/**
 * The heap that a subscription and a stored chemical keep, beyond the user's own objects.
 */
@SuppressWarnings("ReachabilityFenceUsage")
final class Footprint {

	private static final int COUNT = 100_000;

	private Footprint() {
	}

	static void print() {
		System.out.printf("%nBytes kept, each (heap after collection, %,d of them)%n", COUNT);
		print("a subscription to {type, region}, with its pattern", (plasma) -> IntStream.range(0, COUNT)
			.forEach((i) -> plasma.on(Rules.EQUAL.pattern(i), Chemical::type)));
		List<StoreBenchmark.Price> prices = IntStream.range(0, COUNT)
			.mapToObj((i) -> new StoreBenchmark.Price("sku-" + i, i))
			.toList();
		print("a stored chemical", (plasma) -> prices.forEach(plasma::store));
		print("a stored chemical with an index on its key",
				(plasma) -> prices.forEach((price) -> plasma.storeAndOverride(price, "sku")));
		Reference.reachabilityFence(prices);
	}

	private static void print(String what, Consumer<Plasma> fill) {
		Plasma plasma = Plasma.create();
		long before = usedHeap();
		fill.accept(plasma);
		System.out.printf("| %s | %d |%n", what, (usedHeap() - before) / COUNT);
		Reference.reachabilityFence(plasma);
	}

	private static long usedHeap() {
		System.gc();
		return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
	}

}
