package dev.organic.gene;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import com.sun.management.ThreadMXBean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Counts the bytes that the work allocates, which does not depend on the machine's speed.
 */
class GeneScalingTests {

	private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

	@TempDir
	Path folder;

	private static long allocatedBy(Runnable work) {
		long before = THREADS.getCurrentThreadAllocatedBytes();
		work.run();
		return THREADS.getCurrentThreadAllocatedBytes() - before;
	}

	/** In a gene, # is its number and ^ that of the one before. */
	private SpringApplicationBuilder withGenes(int count, String gene) {
		Function<String, String> file = (prefix) -> IntStream.range(1, count)
			.mapToObj((i) -> "    " + prefix + i + ": " + gene.replace("#", "" + i).replace("^", prefix + (i - 1)))
			.collect(Collectors.joining("\n",
					"organic.dna:\n  plasma.Logger.source: dev.organic.cell.LoggerOrganelle\n  genes:\n    " + prefix
							+ "0: {triggers: a, emit: b}\n",
					""));
		Cells.write(folder, "application-more.yml", file.apply("more"));
		return Cells.withYaml(folder, file.apply("gene"))
			.profiles("more")
			.properties("logging.level.dev.organic.gene=warn");
	}

	@Tag("slow")
	@ParameterizedTest
	@ValueSource(strings = { "{triggers: t#, emit: [a, b]}", "{triggers: {type: t, n: #}, emit: log, to: Logger}",
			"{triggers: t#, answer: 1, overrides: ^}" })
	void startUpGrowsWithTheNumberOfGenes(String gene) {
		long[] bytes = IntStream.of(1, 1, 500, 2000).mapToLong((count) -> {
			SpringApplicationBuilder application = withGenes(count, gene);
			return allocatedBy(() -> application.run().close());
		}).toArray();
		assertThat((bytes[3] - bytes[1]) / (double) (bytes[2] - bytes[1])).isLessThan(5);
	}

	@Test
	void changeCostsTheSameAmongFewGenesAndMany() {
		long[] bytes = IntStream.of(10, 2000).mapToLong((count) -> {
			try (ConfigurableApplicationContext context = withGenes(count, "{triggers: t#, emit: a}").run()) {
				Genes genes = context.getBean(Genes.class);
				return allocatedBy(() -> IntStream.range(0, 100).forEach((i) -> {
					genes.put("gene1", Map.of("triggers", "u" + i, "emit", "log", "to", "Logger"));
					genes.put("new", Map.of("triggers", "v", "answer", i));
					genes.remove("new");
				}));
			}
		}).toArray();
		assertThat(bytes[1]).isLessThan(2 * bytes[0]);
	}

	@Test
	void chemicalMeetsOneVersionWhileAGeneMovesBetweenPatterns() {
		try (ConfigurableApplicationContext context = withGenes(1, "").run()) {
			Genes genes = context.getBean(Genes.class);
			List<String> triggers = List.of("order", "{type: order, n: 1}", "ord*", "{n: {$gt: 0}}");
			IntConsumer move = (i) -> genes.put("moving", Map.of("triggers", triggers.get(i % 4), "answer", i));
			move.accept(0);
			CompletableFuture<Void> moves = CompletableFuture.runAsync(() -> IntStream.range(1, 20_000).forEach(move));
			Plasma plasma = context.getBean(Plasma.class);
			Chemical order = Chemical.of("order").with("n", 1);
			Set<Integer> sizes = new HashSet<>();
			do {
				sizes.add(plasma.emit(order).size());
			}
			while (!moves.isDone());
			moves.join();
			assertThat(sizes).containsOnly(1);
		}
	}

}
