package dev.organic.synapse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Starts cells on a channel of their own, and stops them after a test. */
abstract class Channels {

	final String channel = "c" + UUID.randomUUID();

	private final List<ConfigurableApplicationContext> started = new ArrayList<>();

	/**
	 * The settings are keys of the synapse's DNA, or whole properties if they begin with
	 * two dashes.
	 */
	static String[] arguments(String broker, String channel, String cell, String... settings) {
		String dna = "--organic.dna.membrane.Synapse.";
		return Stream
			.concat(Stream.of("--spring.application.name=" + cell, "--spring.kafka.bootstrap-servers=" + broker,
					"--spring.kafka.consumer.heartbeat-interval=300ms",
					"--spring.kafka.consumer.properties.session.timeout.ms=3000",
					"--logging.level.org.apache.kafka=error", "--organic.jdbc.initialize-schema=always",
					dna + "source=" + KafkaSynapse.class.getName(), dna + "channel=" + channel, dna + "key=key"),
					Stream.of(settings).map((setting) -> setting.startsWith("--") ? setting : dna + setting))
			.toArray(String[]::new);
	}

	static SpringApplicationBuilder application(Class<?> reactions) {
		return new SpringApplicationBuilder(Application.class, reactions).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.registerShutdownHook(false);
	}

	Instance start(String cell, Class<?> reactions, String... settings) {
		ConfigurableApplicationContext context = application(reactions)
			.run(arguments(Kafka.address(), channel, cell, settings));
		started.add(context);
		Instance instance = new Instance(context, context.getBean(Plasma.class), new CopyOnWriteArrayList<>());
		instance.plasma().pipe(instance.seen()::add);
		return instance;
	}

	@AfterEach
	void stopCells() {
		started.parallelStream().forEach(ConfigurableApplicationContext::close);
	}

	static void eventually(ThrowingRunnable assertion) {
		await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(50)).untilAsserted(assertion);
	}

	record Instance(ConfigurableApplicationContext context, Plasma plasma, List<Chemical> seen) {

		List<Object> seen(String type, String field) {
			return seen.stream()
				.filter((chemical) -> chemical.type().equals(type))
				.map((chemical) -> chemical.get(field))
				.toList();
		}

		String health() {
			return context.getBean("synapseHealthIndicator", HealthIndicator.class).health().getStatus().getCode();
		}

		Instance connected() {
			eventually(() -> assertThat(health()).isEqualTo("UP"));
			return this;
		}

		void rollBack(Runnable work) {
			context.getBean(TransactionTemplate.class).executeWithoutResult((status) -> {
				work.run();
				status.setRollbackOnly();
			});
		}

	}

	static class Idle {

	}

	@EnableAutoConfiguration
	static class Application {

	}

}
