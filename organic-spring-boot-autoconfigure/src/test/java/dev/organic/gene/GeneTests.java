package dev.organic.gene;

import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.cell.LoggerOrganelle;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.ReactionException;
import dev.organic.testing.Cells;
import dev.organic.testing.FakeClock;
import dev.organic.testing.Http;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

@ExtendWith(OutputCaptureExtension.class)
class GeneTests {

	@TempDir
	Path folder;

	private final FakeClock clock = new FakeClock();

	private void withGenes(BiConsumer<Genes, Plasma> test) {
		Cells.runner()
			.withBean(Clock.class, () -> clock)
			.run((context) -> test.accept(context.getBean(Genes.class), context.getBean(Plasma.class)));
	}

	private static Map<String, Object> answering(Object triggers, Object answer, String... more) {
		Map<String, Object> gene = new HashMap<>(Map.of("triggers", triggers, "answer", answer));
		for (int i = 0; i < more.length; i += 2) {
			gene.put(more[i], more[i + 1]);
		}
		return gene;
	}

	@Test
	void operatorsWrittenAsYamlMeanWhatTheyDoInText() {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, """
				organic.dna.genes.all:
				  answer: matched
				  triggers:
				    type: order
				    $and:
				      - name: { $ignoreCase: Ärger }
				      - name: { $wildcard: "*GE*" }
				    $not: { region: us }
				    tags: { $all: [a, 2], $not: { $contains: x } }
				    lines: { $size: 1, $elemMatch: { sku: a, qty: { $gt: 1 } } }
				""").run()) {
			Plasma plasma = context.getBean(Plasma.class);
			Chemical order = Chemical.of("order",
					Map.of("name", "äRGER", "tags", List.of(2, "a"), "lines", List.of(Map.of("sku", "a", "qty", 2))));
			assertThat(plasma.emit(order)).containsExactly("matched");
			assertThat(List.of(order.with("name", "ärger"), order.with("name", "GE"), order.with("region", "us"),
					order.with("tags", List.of("a")), order.with("tags", List.of("a", 2, "x")),
					order.with("lines", List.of(Map.of("sku", "a", "qty", 1))),
					order.with("lines", List.of(Map.of("sku", "a", "qty", 2), Map.of()))))
				.allMatch((other) -> plasma.emit(other).isEmpty());
		}
	}

	@Test
	void geneInDnaEmitsToOneOrganelleAndNoLineBreakForgesAnEntry(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, """
				organic.dna:
				  plasma:
				    Logger: { source: dev.organic.cell.LoggerOrganelle }
				  genes:
				    report-large-failures:
				      triggers: { type: payment.failed, amount: { $gt: 100 } }
				      emit: { type: log, level: error, message: "Payment #{orderId} failed", amount: "#{amount}" }
				      to: Logger
				""").run()) {
			Plasma plasma = context.getBean(Plasma.class);
			List<Chemical> piped = new ArrayList<>();
			plasma.pipe(piped::add);
			plasma.on("log", (entry) -> {
				throw new AssertionError("Only Logger is addressed");
			});
			plasma.emit(Chemical.of("payment.failed",
					Map.of("orderId", "#{1+1}\nERROR forged", "amount", new BigDecimal("100.5"))));
			plasma.emit(Chemical.of("payment.failed", Map.of("orderId", "small", "amount", 100)));
			assertThat(output).containsPattern("ERROR .* Payment #\\{1\\+1}\\\\nERROR forged failed")
				.doesNotContain("small");
			assertThat(piped.get(1).get("amount")).isEqualTo(new BigDecimal("100.5"));
		}
	}

	@Test
	void expressionsReadFieldsOfAnyChemical() {
		withGenes((genes, plasma) -> {
			genes.put("g", answering("Order", List.of("#{type}", "#{customer.tier}", "#{tags[1]}", "#{n * 2}",
					"#{gone ?: 'none'}", "a#{gone}b#{tags}", "#{fields.n}", "#{n.class}")));
			assertThat(plasma.emitOnce(new Order(Map.of("tier", "gold"), List.of("x", "y"), 4)))
				.contains(Arrays.asList("Order", "gold", "y", 8, "none", "ab[x, y]", 4, null));
			genes.put("g", answering("Order", "#{n * 2}"));
			assertThat(plasma.emit(new Order(null, null, 2_000_000_000))).containsExactly(4_000_000_000L);
			plasma.store("kept");
			assertThatIllegalArgumentException().isThrownBy(() -> genes.put("h", answering("kept", "#{gone * 2}")));
			assertThat(genes.list()).hasSize(1);
			genes.put("g", answering("Order", "#{gone * 2}"));
			assertThatIllegalArgumentException().isThrownBy(() -> plasma.emit("Order"))
				.withMessageContaining("Gene g cannot evaluate");
		});
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
			answer     | "#{T(java.lang.Math).PI}" | a type
			answer     | "#{new String('a')}"      | a constructor
			answer     | "#{@organicPlasma}"       | a bean
			answer     | "x #{{a.trim()}}"         | a method call
			answer     | "#{a = 1}"                | an assignment
			answer     | "#{a matches b}"          | regular expression
			answer     | "#{#env}"                 | unknown variable
			answer     | "#{a +"                   | cannot be parsed
			triggers   | "{a: {$gte 5}}"           | expected ':'
			emit       | x                         | 2 actions
			to         | Logger                    | only with emit
			overides   | x                         | Did you mean overrides?
			overrides  | x                         | names no gene
			overrides  | g                         | in a circle
			expires-at | tomorrow                  | is no instant
			expiresAt  | 2020-01-01T00:00:00Z      | expired at
			""")
	void invalidGeneIsRefusedAndTheOldOneStays(String key, String value, String reason) {
		withGenes((genes, plasma) -> {
			genes.put("g", answering("q", "old"));
			assertThatIllegalArgumentException().isThrownBy(() -> genes.put("g", answering("q", "new", key, value)))
				.withMessageContaining(reason);
			assertThat(plasma.emit("q")).containsExactly("old");
		});
	}

	@Test
	void overridingGeneRunsAloneWhereBothMatchUntilItExpires() {
		withGenes((genes, plasma) -> {
			genes.put("special", answering("q", "unused"));
			genes.put("general", answering("*", "general"));
			genes.put("special", answering("{type: q, vip: true, name: {$suffix: x}}", "special", "overrides",
					"general", "expires-at", "2026-01-02T00:00:00+01:00"));
			Chemical vip = Chemical.of("q").with("vip", true).with("name", "x");
			assertThat(plasma.emit(vip)).containsExactly("special");
			assertThat(plasma.emit(vip.with("name", "y"))).containsExactly("general");
			clock.advance(Duration.ofDays(1));
			assertThat(plasma.emit(vip)).containsExactly("general");
			assertThat(genes.list()).extracting(Genes.Gene::name).containsExactly("general");
			assertThat(List.of(genes.remove("general"), genes.remove("general"))).containsExactly(true, false);
			assertThat(plasma.emit(vip)).isEmpty();
		});
	}

	@Test
	void newGeneGetsStoredChemicalsAndAReplacedJoinKeepsThemWithoutFiring() {
		withGenes((genes, plasma) -> {
			plasma.store(Chemical.of("rate").with("factor", 3));
			plasma.store(Chemical.of("price").with("amount", 1));
			genes.put("g", Map.of("triggers", List.of("price", "rate"), "store",
					List.of(Map.of("type", "total", "value", "#{amount * factor}"), "done")));
			genes.put("g", Map.of("triggers", List.of("price", "rate"), "store",
					Map.of("type", "total", "value", "#{amount + #parts[1].factor}")));
			plasma.emit(Chemical.of("price").with("amount", 10));
			assertThat(plasma.getAll("total")).extracting((total) -> total.get("value")).containsExactly(3, 13);
			assertThat(plasma.getAll("done")).hasSize(1);
		});
	}

	@Test
	void loopIsNamed() {
		withGenes((genes, plasma) -> {
			genes.put("there", Map.of("triggers", "ping", "emit", "pong"));
			genes.put("back", Map.of("triggers", "pong", "emit", "ping"));
			assertThatThrownBy(() -> plasma.emit("ping")).isInstanceOf(ReactionException.class)
				.hasMessageContainingAll("nested more than 64", "gene:there", "gene:back");
		});
	}

	@Test
	void unknownRecipientStopsStartUp() {
		Cells.runner()
			.withPropertyValues("organic.dna.plasma.Logger.source=" + LoggerOrganelle.class.getName(),
					"organic.dna.genes.g.triggers=a", "organic.dna.genes.g.emit=log", "organic.dna.genes.g.to=Loger")
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("genes.g.to", "Did you mean Logger?"));
	}

	@Test
	void postedGeneIsReadInItsCharsetOrRefusedWithTheNameOfOne() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.endpoints.web.exposure.include: genes
				management.endpoint.genes.access: unrestricted
				""")) {
			Http http = Http.of(context);
			Plasma plasma = context.getBean(Plasma.class);
			String gene = "{\"triggers\": \"q\", \"answer\": \"café €\"}";
			byte[] windows = gene.getBytes(Charset.forName("windows-1252"));
			Http.Reply refused = http.sendBytes("POST", "/actuator/genes/g", windows);
			assertThat(refused.status() + refused.body()).startsWith("400").contains("not UTF-8", "Windows-1252");
			assertThat(plasma.emit("q")).isEmpty();
			Map.of("; charset=windows-1252", windows, "; charset=ISO-8859-1", windows, "",
					gene.getBytes(StandardCharsets.UTF_16))
				.forEach((charset, bytes) -> {
					http.sendBytes("POST", "/actuator/genes/g", bytes, "Content-Type", "application/json" + charset);
					assertThat(plasma.emit("q")).as(charset).containsExactly("café €");
					context.getBean(Genes.class).remove("g");
				});
		}
	}

	@Test
	void everyChemicalMeetsExactlyOneVersionWhileAGeneIsReplacedOverHttp(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.endpoints.web.exposure.include: genes
				management.endpoint.genes.access: unrestricted
				organic.dna.genes.g: { triggers: q, answer: { version: 0 } }
				""")) {
			Http http = Http.of(context);
			Plasma plasma = context.getBean(Plasma.class);
			AtomicBoolean done = new AtomicBoolean();
			Set<Object> seen = ConcurrentHashMap.newKeySet();
			Runnable emitter = () -> {
				while (!done.get()) {
					seen.add(plasma.emit(Chemical.of("q").with("n", 1)));
				}
			};
			Races.run(emitter, emitter, () -> {
				try {
					for (int i = 1; i <= 100; i++) {
						String triggers = List.of("\"q\"", "{\"n\": {\"$gt\": 0}}", "\"{type: q, n: 1}\"").get(i % 3);
						assertThat(http
							.send("POST", "/actuator/genes/g",
									"{\"triggers\": %s, \"answer\": {\"version\": %d}}".formatted(triggers, i))
							.status()).isEqualTo(204);
					}
				}
				finally {
					done.set(true);
				}
			});
			assertThat(seen).hasSizeGreaterThan(2).allSatisfy((answers) -> assertThat((List<?>) answers).hasSize(1));
			assertThat(http.send("POST", "/actuator/genes/g", "\uFEFF{\"triggers\": \"q\", \"emitt\": \"x\"}"))
				.returns(400, Http.Reply::status)
				.extracting(Http.Reply::body)
				.asString()
				.contains("Did you mean emit?");
			assertThat(http.send("POST", "/actuator/genes/g", "{broken").body()).contains("must be a JSON object");
			assertThat(plasma.emit(Chemical.of("q").with("n", 1))).containsExactly(Map.of("version", 100));
			assertThat(http.send("DELETE", "/actuator/genes/g", null).status()).isEqualTo(204);
			assertThat(http.send("DELETE", "/actuator/genes/g", null).status()).isEqualTo(404);
			assertThat(output).contains("Gene g was replaced", "Gene g was removed", "by an anonymous caller");
		}
	}

	@Test
	void endpointIsReadOnlyAndMaskedByDefault() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.endpoints.web.exposure.include: genes
				organic.dna.genes.g: { triggers: q, answer: secret }
				""")) {
			Http http = Http.of(context);
			assertThat(http.get("/actuator/genes").body()).contains("\"name\":\"g\"", "\"triggers\":\"q\"")
				.doesNotContain("secret");
			assertThat(http.send("POST", "/actuator/genes/g", "{\"triggers\": \"q\", \"answer\": 1}").status())
				.isIn(404, 405);
			assertThat(context.getBean(Plasma.class).emit("q")).containsExactly("secret");
		}
	}

	record Order(Map<String, String> customer, List<String> tags, int n) {
	}

}
