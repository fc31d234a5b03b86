package dev.organic.plasma;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Date;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import org.springframework.beans.BeanUtils;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.OverridingClassLoader;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

@Tag("slow")
class MemoryTests {

	private static final int MILLION = 1_000_000;

	/**
	 * Far below one byte for each of a million things, and above what a collection leaves
	 * by chance.
	 */
	private static final long NOISE = 900_000;

	private static long usedHeap() {
		System.gc();
		return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
	}

	private static void leavesNoGrowth(Plasma plasma, IntConsumer work) {
		work.accept(1000);
		long before = usedHeap();
		work.accept(MILLION);
		assertThat(usedHeap() - before).isLessThan(NOISE);
		Reference.reachabilityFence(plasma);
	}

	@Test
	void millionDistinctTypesAndValuesLeaveNothingBehind() {
		Plasma plasma = Plasma.create();
		Stream.of("t*", "{key: k1}", "{key: {$prefix: k}}").forEach((pattern) -> plasma.on(pattern, Chemical::type));
		leavesNoGrowth(plasma, (count) -> IntStream.range(0, count)
			.forEach((i) -> plasma.emit(Chemical.of("t" + i).with("key", "k" + i))));
	}

	@Test
	void emptiedStoreAndClosedSubscriptionsGiveTheirMemoryBack() {
		Plasma plasma = Plasma.create();
		plasma.store(Chemical.of("kept").with("key", -1));
		plasma.on("{type: kept, key: -1}", Chemical::type);
		leavesNoGrowth(plasma, (count) -> {
			IntStream.range(0, count / 4)
				.forEach((i) -> plasma.storeAndOverride(Chemical.of((i % 2 == 0) ? "kept" : "t" + i).with("key", i),
						"key"));
			plasma.trashAll("{key: {$gte: 0}}");
			IntStream.range(0, count / 4)
				.mapToObj((i) -> plasma.on("{type: kept, key: " + i + "}", (chemical) -> Objects.hash(i)))
				.toList()
				.forEach(Subscription::close);
		});
	}

	@Test
	void emitToAVoidReactionAllocatesNothing() {
		Cells.runner(Counting.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
			Ping ping = new Ping();
			IntStream.range(0, 1000).forEach((i) -> plasma.emit(ping));
			long before = threads.getCurrentThreadAllocatedBytes();
			for (int i = 0; i < 100_000; i++) {
				plasma.emit(ping);
			}
			assertThat(threads.getCurrentThreadAllocatedBytes() - before).as("less than a byte an emit")
				.isLessThan(100_000);
			assertThat(context.getBean(Counting.class).calls).isEqualTo(101_000);
		});
	}

	@Test
	void closedApplicationPinsNeitherItsClassLoaderNorTheLibrarys() throws Exception {
		WeakReference<ClassLoader> loader = runInOwnLoader();
		await().untilAsserted(() -> {
			// Spring's caches hold classes softly, and only a failing allocation clears
			// those.
			assertThatThrownBy(() -> Arrays.fill(new long[Integer.MAX_VALUE - 8], 1))
				.isInstanceOf(OutOfMemoryError.class);
			assertThat(loader.get()).isNull();
		});
	}

	private static WeakReference<ClassLoader> runInOwnLoader() throws Exception {
		ClassLoader loader = new OverridingClassLoader(MemoryTests.class.getClassLoader()) {
			@Override
			protected boolean isEligibleForOverriding(String name) {
				return name.startsWith("dev.organic.");
			}
		};
		((Runnable) BeanUtils.instantiateClass(loader.loadClass(Isolated.class.getName()))).run();
		return new WeakReference<>(loader);
	}

	record Ping() {
	}

	static class Counting {

		int calls;

		@Reaction
		void on(Ping ping) {
			calls++;
		}

	}

	static class Isolated implements Runnable {

		@Override
		public void run() {
			try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
				context.setClassLoader(getClass().getClassLoader());
				context.register(Counting.class, OrganicAutoConfiguration.class);
				context.refresh();
				Plasma plasma = context.getBean(Plasma.class);
				plasma.on("{time: 1}", Chemical::type);
				Stream.of(new Ping(), new Date(1), "text").forEach(plasma::store);
				assertThat(context.getBean(Counting.class).calls).isEqualTo(1);
			}
		}

	}

}
