package dev.organic.autoconfigure;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.util.StringUtils;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;
import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Each case is a process whose classpath really lacks some jars. A filtering class loader
 * would still let our classes link to them.
 */
@Tag("slow")
class OptionalDependencyTests {

	private static final String ALWAYS = "springdoc|swagger|security|tracing|brave|kafka_|kafka-server|spring-kafka-test|hsqldb|"
			+ "flyway|liquibase|hibernate-core|boot-hibernate|boot-jpa|spring-orm|";

	private static final String MVC = "webmvc|tomcat|servlet";

	private static final String FLUX = "webflux|reactor|netty";

	@ParameterizedTest(name = "{0}")
	@CsvSource(delimiter = ';', value = {
			"nothing optional; kotlin|spring-test|actuator|health|jdbc|spring-tx|-sql-|Hikari|postgres|h2-|kafka|micrometer-(core|metrics|jakarta)|boot-micrometer|validat|spring-web|web-server|http-co|"
					+ MVC + "|" + FLUX + "; ''",
			"MVC alone; actuator|health|jdbc|spring-tx|-sql-|Hikari|postgres|kafka|boot-micrometer|micrometer-(core|jakarta)|validat|"
					+ FLUX + "; /route",
			"no health, metrics or PostgreSQL; boot-health|boot-micrometer|micrometer-(core|jakarta)|postgres|" + FLUX
					+ "; /route /actuator/outbox /actuator/plasma",
			"WebFlux; jdbc|kafka|" + MVC
					+ "; /actuator/chemicals /actuator/plasma /actuator/plasma/traces /actuator/genes /actuator/microscope /actuator/metrics/organic.chemicals" })
	@Timeout(120)
	void cellRunsWithout(String name, String absent, String paths) throws Exception {
		assertThat(run(absent, Application.class, paths)).contains("answers [pong, gene]",
				"deferred [committed, async]",
				"statuses [" + "200, "
					.repeat(StringUtils.countOccurrencesOf(paths, "/actuator")
							+ StringUtils.countOccurrencesOf(paths, "/route"))
					.replaceFirst(", $", "") + "]");
	}

	@Test
	@Timeout(120)
	void synapseRunsWithoutJdbc() throws Exception {
		assertThat(run("jdbc|-sql-|Hikari|postgres|h2-|" + MVC + "|" + FLUX, TwoCells.class, Kafka.address()))
			.contains("answer pong");
	}

	@Test
	@Timeout(120)
	void suspendFunctionWithoutCoroutinesIsReportedAndItsCallsFail() throws Exception {
		assertThat(run("kotlinx|jdbc|kafka|" + MVC + "|" + FLUX, Suspending.class, "")).containsSubsequence("WARN",
				"Add the dependency org.jetbrains.kotlinx:kotlinx-coroutines-core", "thrown: ",
				"kotlinx-coroutines-core");
	}

	/** Returns the output of a process that ended well. */
	private static String run(String absent, Class<?> main, String argument) throws Exception {
		Pattern dropped = Pattern.compile(ALWAYS + absent);
		String classpath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
			.filter((entry) -> !entry.endsWith(".jar") || !dropped.matcher(new File(entry).getName()).find())
			.collect(Collectors.joining(File.pathSeparator));
		Process process = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
				"-XX:TieredStopAtLevel=1", "-cp", classpath, main.getName(), argument)
			.redirectErrorStream(true)
			.start();
		String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
		assertThat(process.waitFor()).as(output).isZero();
		return output;
	}

	@EnableAutoConfiguration
	static class Suspending {

		/** As Kotlin compiles {@code suspend fun ping()}. */
		@Reaction("ping")
		Object ping(kotlin.coroutines.Continuation<? super String> continuation) {
			return "pong";
		}

		public static void main(String[] arguments) {
			try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Suspending.class)
				.web(WebApplicationType.NONE)
				.run()) {
				System.out.println("thrown: " + org.assertj.core.api.Assertions
					.catchThrowable(() -> context.getBean(Plasma.class).emit("ping")));
			}
		}

	}

	@EnableAsync
	static class Proxies {

		@Bean
		Proxied proxied() {
			return new Proxied();
		}

	}

	static class Proxied {

		@Reaction(pattern = "committed", delivery = Delivery.AFTER_COMMIT)
		String committed() {
			return "committed";
		}

		@Async
		@Reaction(pattern = "async", delivery = Delivery.ASYNC)
		CompletableFuture<String> async() {
			return CompletableFuture.completedFuture("async");
		}

	}

	@EnableAutoConfiguration
	@Import(Proxies.class)
	static class Application {

		public static void main(String[] arguments) {
			List<String> paths = List.of(StringUtils.tokenizeToStringArray(arguments[0], " "));
			String server = "organic.dna.membrane.Server.";
			try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
				.properties("server.port=0", "server.address=127.0.0.1", "management.endpoints.web.exposure.include=*",
						"organic.observations.enabled=true", "organic.trace.enabled=true",
						"organic.dna.genes.g.triggers=ping", "organic.dna.genes.g.answer=gene",
						server + "source=dev.organic.web.HttpMembrane", server + "enabled=" + paths.contains("/route"),
						server + "routes.r.path=/route", server + "routes.r.emit=ping")
				.run()) {
				System.out.println("answers " + context.getBean(Plasma.class).emit("ping"));
				System.out.println("deferred " + Stream.of("committed", "async")
					.map((type) -> context.getBean(Plasma.class).ask(type).join())
					.toList());
				System.out
					.println("statuses " + paths.stream().map((path) -> Http.of(context).get(path).status()).toList());
			}
		}

		@Reaction("ping")
		String pong() {
			return "pong";
		}

	}

	@EnableAutoConfiguration
	static class TwoCells {

		public static void main(String[] arguments) {
			String channel = "c" + UUID.randomUUID();
			try (ConfigurableApplicationContext bank = start(arguments[0], channel, "bank", "in");
					ConfigurableApplicationContext shop = start(arguments[0], channel, "shop", "out")) {
				bank.getBean(Plasma.class).answer("ping", (ping) -> "pong");
				System.out.println("answer " + shop.getBean(Plasma.class).ask("ping").join());
			}
		}

		private static ConfigurableApplicationContext start(String broker, String channel, String cell, String way) {
			String synapse = "organic.dna.membrane.Synapse.";
			return new SpringApplicationBuilder(TwoCells.class)
				.properties("spring.application.name=" + cell, "spring.kafka.bootstrap-servers=" + broker,
						synapse + "source=dev.organic.synapse.KafkaSynapse", synapse + "channel=" + channel,
						synapse + way + "=ping", synapse + "share=price")
				.run();
		}

	}

}
