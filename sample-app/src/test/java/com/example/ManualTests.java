package com.example;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import javax.tools.ToolProvider;

import com.example.Examples.Customs;
import com.example.Examples.Duty;
import com.example.Examples.Mailer;
import com.example.Examples.OrderPlaced;
import com.example.Examples.Render;
import com.example.Examples.Shipping;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.GenericApplicationContext;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

/**
 * Every Java block of the manual stands in this package and runs, and every YAML block
 * starts an application.
 */
class ManualTests {

	@TempDir
	Path folder;

	private static List<Path> pages() throws IOException {
		try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
			return Stream
				.concat(Stream.of(Path.of("../README.md")),
						docs.filter((file) -> file.toString().endsWith(".md")).sorted())
				.toList();
		}
	}

	private static Stream<String> found(Path page, String regex) {
		return Pattern.compile(regex, Pattern.DOTALL)
			.matcher(Assertions.contentOf(page.toFile(), StandardCharsets.UTF_8).replace("\r", ""))
			.results()
			.map((match) -> match.group(1));
	}

	/**
	 * The tutorial is a project of its own, which the archetype's script builds and runs.
	 */
	private static Stream<Path> examples() throws IOException {
		return pages().stream().filter((page) -> !page.endsWith("tutorial.md"));
	}

	static Stream<String> yaml() throws IOException {
		return examples().flatMap((page) -> found(page, "```yaml\n(.*?)```"));
	}

	/**
	 * Leaves out what a page may: white space, comments, and the word that nests a class.
	 */
	private static String bare(String java) {
		return java.replaceAll("(?m)(^|\\s)//.*$", "").replace("static class", "class").replaceAll("\\s+", "");
	}

	@Test
	void everyJavaBlockIsInThisPackage() throws IOException {
		try (Stream<Path> sources = Files.list(Path.of("src/test/java/com/example"))) {
			String code = bare(sources.flatMap((source) -> found(source, "^(.*)$")).collect(Collectors.joining()));
			assertThat(examples().flatMap((page) -> found(page, "```java\n(.*?)```"))
				.flatMap((block) -> Stream.of(block.split("\n\n")))
				.filter((piece) -> !piece.startsWith("import "))).hasSizeGreaterThan(10)
				.allSatisfy((piece) -> assertThat(code.contains(bare(piece))).as(piece).isTrue());
		}
	}

	@Test
	void everyPageOpensWithAnExample() throws IOException {
		assertThat(examples()).hasSizeGreaterThan(25)
			.allSatisfy((page) -> assertThat(found(page, "^(.*?)(\n## |$)").findFirst().orElseThrow()).as("%s", page)
				.contains("```"));
	}

	/** A page may use the README's classes. */
	@Test
	void everyBlockWithImportsCompilesAsItStands() throws IOException {
		List<String> arguments = new ArrayList<>(
				List.of("-proc:none", "-d", folder.toString(), "-cp", System.getProperty("java.class.path")));
		for (Path page : pages()) {
			for (String block : found(page, "```java\n((import|package) .*?)```").toList()) {
				String name = block.replaceFirst("(?s).*?\\n(public )?(class|record) (\\w+).*", "$3");
				String head = block.startsWith("package") ? "" : "package com.example; import com.example.Examples.*; ";
				arguments.add(Files.writeString(folder.resolve(name + ".java"), head + block).toString());
			}
		}
		ByteArrayOutputStream errors = new ByteArrayOutputStream();
		assertThat(arguments).hasSizeGreaterThan(20);
		assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new)))
			.as(errors::toString)
			.isZero();
	}

	@Test
	void everyLinkLeadsToAPageAndAHeading() throws IOException {
		for (Path page : pages()) {
			assertThat(found(page, "]\\(((?!http)[^)]+)\\)")).allSatisfy((link) -> {
				String[] parts = link.split("#");
				Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
				assertThat(target).exists();
				if (parts.length > 1) {
					assertThat(found(target, "(?m)^#+ ([^\n]*)").map((heading) -> heading.toLowerCase(Locale.ROOT)
						.replaceAll("[^a-z0-9 -]", "")
						.replace(' ', '-'))).contains(parts[1]);
				}
			});
		}
	}

	/** The broker's address is a socket of this test that never answers. */
	@ParameterizedTest
	@MethodSource("yaml")
	void everyYamlBlockStarts(String yaml) throws IOException {
		try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
				ConfigurableApplicationContext context = start(yaml, "server.port=0", "server.address=127.0.0.1",
						"spring.application.name=manual",
						"spring.kafka.bootstrap-servers=127.0.0.1:" + silent.getLocalPort())) {
			assertThat(context.getBean(Plasma.class).has("cell/born")).isTrue();
		}
	}

	private ConfigurableApplicationContext start(String yaml, String... properties) throws IOException {
		Path file = Files.writeString(folder.resolve("application.yml"), yaml);
		return new SpringApplicationBuilder(Application.class, Customs.class, Mailer.class, Shipping.class,
				Render.class, Before.class, After.class)
			.properties("spring.config.location=" + file.toUri())
			.properties(properties)
			.run();
	}

	@Test
	void javaBlocksDoWhatThePagesSay() throws IOException {
		try (ConfigurableApplicationContext context = start("organic.spring-events.in: [order.placed]",
				"spring.main.web-application-type=none")) {
			Plasma plasma = context.getBean(Plasma.class);
			BigDecimal total = new BigDecimal(151);
			List<Object> answers = plasma.emit(new OrderPlaced("A7", "eu", total));
			assertThat(answers).containsExactly(new Duty("A7"));
			assertThat(context.getBean(Mailer.class).settings.maxRetries()).isEqualTo(3);
			plasma.emit(Map.of("type", "order.paid", "orderId", "A7"));
			assertThat(plasma.emit(Map.of("type", "order.packed", "orderId", "A7"))).containsExactly("A7");
			context.publishEvent(new OrderPlaced("A8", "eu", total));
			assertThat(context.getBean(Before.class).mailed).containsExactly("A8");
			assertThat(context.getBean(After.class).mailed).containsExactly("A7", "A8");
		}
	}

	@Test
	void misspeltFieldIsReportedInThePagesWords() {
		Path page = Path.of("../docs/checks.md");
		assertThatThrownBy(() -> new SpringApplicationBuilder(Application.class)
			.initializers((GenericApplicationContext context) -> context.registerBean("mailer", Misspelt.class))
			.properties("spring.config.location=" + folder.toUri(), "spring.main.web-application-type=none",
					"organic.cell.strict=true")
			.run()).hasMessageContaining(found(page, "(?m)^(Reaction [^\n]*)").findFirst().orElseThrow());
	}

	@Test
	void ledgerGetsWhatWasSent() {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class, Ledger.class)
			.properties("spring.config.location=" + folder.toUri(), "spring.main.web-application-type=none")
			.run()) {
			Ledger.Settled sent = new Ledger.Settled(new Ledger.Card("1234"),
					OffsetDateTime.parse("2026-03-01T00:30+02:00"), Map.of("cents", 5L));
			context.getBean(Plasma.class).emit(sent);
			await().untilAsserted(() -> assertThat(context.getBean(Ledger.class).last).isEqualTo(sent));
		}
	}

	@EnableAutoConfiguration
	static class Application {

	}

	static class Before {

		final List<String> mailed = new ArrayList<>();

		@EventListener(condition = "#order.region() == 'eu'")
		void confirm(OrderPlaced order) {
			mailed.add(order.orderId());
		}

	}

	static class Misspelt {

		final List<String> mailed = new ArrayList<>();

		@Reaction("{regoin: eu}")
		void confirm(OrderPlaced order) {
			mailed.add(order.orderId());
		}

	}

	static class After {

		final List<String> mailed = new ArrayList<>();

		@Reaction("{region: eu}")
		void confirm(OrderPlaced order) {
			mailed.add(order.orderId());
		}

	}

}
