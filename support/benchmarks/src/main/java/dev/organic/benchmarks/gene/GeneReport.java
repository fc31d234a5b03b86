package dev.organic.benchmarks.gene;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicGeneAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;

/**
 * Starts and changes a cell of 10,000 genes and one of 1,000, in turns. The rates are by
 * the thread's processor time.
 */
public final class GeneReport {

	private static final int MANY = 10_000;

	private static final int FEW = 1_000;

	private static final int CHANGES = 2_000;

	private GeneReport() {
	}

	public static void run() throws IOException {
		Path many = file(MANY);
		Path few = file(FEW);
		Rounds.compare("Genes started, 10,000 beside 1,000", 4, 8, () -> rate(MANY, () -> start(many).close()),
				() -> rate(FEW, () -> start(few).close()));
		try (ConfigurableApplicationContext large = start(many); ConfigurableApplicationContext small = start(few)) {
			Rounds.compare("One gene replaced, among 10,000 beside 1,000", 5, 8, () -> changes(large),
					() -> changes(small));
		}
	}

	private static Path file(int genes) throws IOException {
		Path file = Files.createTempFile("genes", ".yml");
		file.toFile().deleteOnExit();
		return Files.writeString(file, IntStream.range(0, genes).mapToObj((i) -> """
				    gene#:
				      triggers: { type: order.placed, shop: # }
				      emit: [mail.send, stock.reserve]
				""".replace("#", Integer.toString(i))).collect(Collectors.joining("", "organic.dna:\n  genes:\n", "")));
	}

	private static ConfigurableApplicationContext start(Path file) {
		return new SpringApplicationBuilder(Application.class).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=error", "spring.config.location=" + file.toUri())
			.run();
	}

	private static double changes(ConfigurableApplicationContext cell) {
		Genes genes = cell.getBean(Genes.class);
		double rate = rate(CHANGES, () -> IntStream.range(0, CHANGES)
			.forEach((i) -> genes.put("gene" + (i % FEW), Map.of("triggers", "ask" + (i % FEW), "answer", i))));
		Applications.check("answers", 1, cell.getBean(Plasma.class).emit("ask7").size());
		return rate;
	}

	private static double rate(int count, Runnable work) {
		long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
		work.run();
		return count * 1e9 / (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before);
	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicGeneAutoConfiguration.class })
	static class Application {

	}

}
