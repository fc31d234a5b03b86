package dev.organic.gene;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class WaitingGeneTests {

	private final List<Object> seen = new CopyOnWriteArrayList<>();

	@TempDir
	Path folder;

	private ApplicationContext cell;

	private Plasma plasma;

	private Genes genes;

	private void inCell(String delivery, Runnable test) {
		ApplicationContextRunner runner = delivery.equals("async") ? Cells.runner()
				: Cells.withDatabase().withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class));
		runner.run((context) -> {
			use(context);
			test.run();
		});
	}

	private void use(ApplicationContext context) {
		cell = context;
		plasma = context.getBean(Plasma.class);
		genes = context.getBean(Genes.class);
		plasma.on("out", (out) -> seen.add(out.get("n")));
	}

	private static Map<String, Object> gene(String yaml) {
		return new Yaml().load("{" + yaml + "}");
	}

	private void emit(String type, int id) {
		plasma.emit(Chemical.of(type).with("id", id));
	}

	private void store(String type, int id) {
		plasma.store(Chemical.of(type).with("id", id));
	}

	private void after(int minutes, Object... expected) {
		Cells.advance(cell, Duration.ofMinutes(minutes));
		assertThat(seen).containsExactly(expected);
	}

	@Test
	void genesOfDnaWaitToEmitAndToStore(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells
			.withYaml(folder,
					"""
							pause: 10m
							organic.dna.genes:
							  deadline: { triggers: placed, key: id, after: "${pause}", unless: [paid, { type: gone }], emit: { type: out, n: "#{id}" } }
							  reminder: { triggers: show, at: starts, after: -1h, store: { type: out, n: show } }
							  quiet: { triggers: edit, key: id, debounce: 20m, within: 1h, emit: { type: out, n: "#{text}" } }
							  both: { triggers: [left, right], key: id, after: 2400000, emit: { type: out, n: "#{#parts[1].type}" } }
							""")
			.run()) {
			use(context);
			Stream.of(1, 2, 3).forEach((id) -> emit("placed", id));
			emit("paid", 1);
			emit("gone", 2);
			plasma.emit(Chemical.of("show").with("starts", Instant.now().plusSeconds(90 * 60).toString()));
			Stream.of("a", "b").forEach((text) -> plasma.emit(Chemical.of("edit").with("id", 1).with("text", text)));
			Stream.of("left", "right").forEach((type) -> emit(type, 1));
			emit("right", 2);
			after(9);
			after(60, 3, "b", "show", "right");
			assertThat(plasma.getAll("out")).hasSize(1);
			assertThat(output).contains("Gene deadline waits in memory");
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "async", "durable" })
	void waitsOutlastAReplacementAndRunTheNewVersion(String delivery) {
		inCell(delivery, () -> {
			String wait = "triggers: placed, key: id, unless: paid, delivery: " + delivery;
			genes.put("g", gene(wait + ", after: 10m, emit: {type: out, n: old}"));
			Stream.of(1, 2).forEach((id) -> emit("placed", id));
			genes.put("g", gene(wait + ", after: 20m, emit: {type: out, n: 'new #{id}'}"));
			emit("paid", 1);
			emit("placed", 3);
			after(10, "new 2");
			genes.put("g", gene("triggers: placed, emit: {type: out, n: 'plain #{id}'}"));
			after(10, "new 2", "plain 3");
		});
	}

	@ParameterizedTest
	@CsvSource({ "async, Dropped 1 waiting call(s) of gene:g", "durable, A call that waited for gene:g is due" })
	void removedGeneTellsOfItsWaitsAndAnExpiredOneDoesNothing(String delivery, String told, CapturedOutput output) {
		inCell(delivery, () -> {
			genes.put("g", gene("triggers: placed, key: id, unless: paid, after: 10m, emit: {type: out, n: g}"));
			genes.put("e",
					gene("triggers: placed, key: id, unless: paid, after: 10m, emit: {type: out, n: e}, expires-at: '"
							+ Instant.now().plusSeconds(300) + "'"));
			emit("placed", 1);
			genes.remove("g");
			after(11);
			plasma.emit("paid");
			assertThat(output).contains(told, "Gene e has expired");
		});
	}

	@Test
	void storedCancelThatIsReplayedEndsOnlyTheDurableWaitsFromBeforeIt() {
		inCell("durable", () -> {
			Map<String, Object> gene = gene(
					"triggers: placed, key: id, unless: paid, after: 10m, emit: {type: out, n: '#{id}'}");
			genes.put("g", gene);
			emit("placed", 1);
			store("paid", 2);
			emit("placed", 2);
			genes.remove("g");
			Instant removed = Instant.now();
			await().until(() -> Instant.now().isAfter(removed.plusMillis(50)));
			store("paid", 1);
			Stream.of("placed", "paid").forEach((type) -> store(type, 3));
			Stream.of("paid", "placed").forEach((type) -> store(type, 4));
			after(1);
			genes.put("g", gene);
			after(10, 2, 4);
		});
	}

	@Test
	void waitThatAReplayStartsInATestIsForgottenAfterIt() {
		inCell("durable", () -> {
			store("placed", 1);
			genes.put("other", gene("triggers: never, after: 1m, emit: out"));
			Instant stored = Instant.now();
			await().until(() -> Instant.now().isAfter(stored.plusMillis(50)));
			Runnable reset = cell.getBean(CellTime.class).checkpoint();
			genes.put("g", gene("triggers: placed, key: id, unless: paid, after: 10m, emit: out"));
			assertThat(cell.getBean(Outbox.class).scheduled()).isOne();
			reset.run();
			assertThat(cell.getBean(Outbox.class).scheduled()).isZero();
		});
	}

	@Test
	void chainOfWaitsReachesTheEndOfAMove() {
		inCell("async", () -> {
			genes.put("g", gene("triggers: out, after: 1m, emit: {type: out, n: 1}"));
			plasma.emit("out");
			Cells.advance(cell, Duration.ofMinutes(300));
			assertThat(seen).hasSize(301);
		});
	}

	@Test
	void joinThatIsReplacedTellsOfTheOpenPartsThatItForgets(CapturedOutput output) {
		inCell("async", () -> {
			Map<String, Object> join = gene("triggers: [a, b], key: id, after: 1m, emit: out");
			genes.put("g", join);
			emit("a", 1);
			genes.put("g", join);
			assertThat(output).contains("Dropped 1 open join(s) of gene:g");
		});
	}

	@Test
	void overrideHoldsForTriggersAndNotForCancels() {
		inCell("async", () -> {
			genes.put("plain", gene("triggers: {type: {$in: [placed, paid]}}, emit: {type: out, n: '#{type}'}"));
			genes.put("late", gene(
					"triggers: placed, key: id, after: 1m, unless: paid, overrides: plain, emit: {type: out, n: late}"));
			emit("placed", 1);
			emit("paid", 2);
			after(1, "paid", "late");
		});
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			after: 1m, answer: 1                   | which its emitter needs at once
			after: 1m, unless: b, emit: c          | no key
			key: id, emit: c                       | goes only with a wait
			after: 1m, within: 1h, emit: c         | goes only with debounce
			after: [1m], emit: c                   | more than one value
			debounce: 0s, key: id, emit: c         | no positive duration
			after: 1m, delivery: inline, emit: c   | no delivery that can wait
			after: 1m, delivery: DURABLE, emit: c  | has no database
			""")
	void waitThatMakesNoSenseIsRefusedWhole(String settings, String reason) {
		inCell("async", () -> {
			assertThatIllegalArgumentException().isThrownBy(() -> genes.put("g", gene("triggers: a, " + settings)))
				.withMessageContaining(reason);
			assertThat(genes.list()).isEmpty();
		});
	}

}
