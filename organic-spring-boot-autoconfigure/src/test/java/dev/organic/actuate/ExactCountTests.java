package dev.organic.actuate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import dev.organic.autoconfigure.OrganicObservabilityAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

/** Each thread counts apart, and the meters still give exact sums. */
class ExactCountTests {

	/** More than a thread makes before it gets counts of its own. */
	private static final int EMITS = 200;

	private final MeterRegistry meters = new SimpleMeterRegistry();

	private final ApplicationContextRunner cell = Cells.runner()
		.withConfiguration(
				AutoConfigurations.of(MetricsAutoConfiguration.class, OrganicObservabilityAutoConfiguration.class))
		.withBean("desk", Desk.class)
		.withBean(MeterRegistry.class, () -> meters);

	private long count(String meter, String tag, String value) {
		return (long) meters.get("organic." + meter).tag(tag, value).functionCounter().count();
	}

	@Test
	void threadsThatComeAndGoAndAreMoreThanThePlacesLoseNoCount() {
		int threads = 300;
		cell.run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			for (int wave = 0; wave < 2; wave++) {
				CountDownLatch allAlive = new CountDownLatch(threads);
				List<Thread> emitters = Stream.generate(() -> new Thread(() -> {
					IntStream.range(0, EMITS).forEach((i) -> plasma.emit(new Order("plain")));
					allAlive.countDown();
					Races.pass(allAlive);
				})).limit(threads).toList();
				emitters.forEach(Thread::start);
				for (Thread emitter : emitters) {
					emitter.join();
				}
			}
			assertThat(List.of(count("chemicals", "type", "Order"), count("reaction.calls", "reaction", "desk#last")))
				.containsOnly(2L * threads * EMITS);
		});
	}

	@Test
	void moreReactionsThanAThreadHasCountsForAreCountedToo() {
		int genes = 700;
		String[] dna = IntStream.range(0, genes)
			.boxed()
			.flatMap((i) -> Stream.of("organic.dna.genes.g" + i + ".triggers=t*",
					"organic.dna.genes.g" + i + ".answer=1"))
			.toArray(String[]::new);
		cell.withPropertyValues(dna).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Runnable emitter = () -> IntStream.range(0, EMITS).forEach((i) -> plasma.emitAndCollect("t" + i % 4));
			Races.run(emitter, emitter);
			assertThat(meters.get("organic.reaction.calls").functionCounters())
				.filteredOn((counter) -> !counter.getId().getTag("reaction").startsWith("desk#"))
				.hasSize(genes)
				.allMatch((counter) -> counter.count() == 2 * EMITS);
		});
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void emitCountsOnceWhateverBecomesOfIt(boolean traced) {
		cell.withPropertyValues("organic.trace.enabled=" + traced).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			for (int i = 0; i < EMITS; i++) {
				plasma.emit(new Order("rush"));
				plasma.emit(new Order("plain"));
				plasma.emit(new Order("ignored"));
				plasma.emit(Chemical.of("Order").with("kind", "rush"));
				plasma.emit(Chemical.of("Other").with("kind", "rush"));
				plasma.emitOnce(new Order("rush"));
				assertThatIllegalStateException().isThrownBy(() -> plasma.emit(new Order("broken")));
			}
			assertThat(count("chemicals", "type", "Order")).isEqualTo(6 * EMITS);
			assertThat(count("chemicals", "type", "Other")).isEqualTo(EMITS);
			assertThat(count("chemicals.unhandled", "type", "Order")).isEqualTo(EMITS);
			assertThat(count("reaction.calls", "reaction", "desk#first")).isEqualTo(5 * EMITS);
			assertThat(count("reaction.failures", "reaction", "desk#first")).isEqualTo(EMITS);
			assertThat(count("reaction.calls", "reaction", "desk#last")).isEqualTo(4 * EMITS);
		});
	}

	@Test
	void emitCountsAsWhatItWasThoughAReactionChangesItOrAGetterThrows() {
		cell.run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Map<String, Object> chemical = new HashMap<>();
			plasma.on("changing", (view) -> chemical.remove("type"));
			chemical.put("type", "changing");
			plasma.emit(chemical);
			assertThat(chemical).isEmpty();
			assertThatException().isThrownBy(() -> plasma.emit(new Unreadable("")));
			assertThat(List.of(count("chemicals", "type", "changing"), count("chemicals", "type", "Unreadable")))
				.containsOnly(1L);
		});
	}

	record Unreadable(String kind) {

		@Override
		public String kind() {
			throw new IllegalStateException();
		}

	}

	record Order(String kind) {
	}

	static class Desk {

		@Reaction("{kind: {$in: [rush, broken]}}")
		void first(Chemical order) {
			if ("broken".equals(order.get("kind"))) {
				throw new IllegalStateException();
			}
		}

		@Reaction("{kind: {$ne: ignored, $exists: true}}")
		void last(Chemical order) {
		}

	}

}
