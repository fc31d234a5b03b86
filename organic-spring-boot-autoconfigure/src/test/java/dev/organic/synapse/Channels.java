package dev.organic.synapse;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Kafka;
import dev.organic.testing.KafkaRelay;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Starts cells on a channel of their own, and stops them after a test. */
abstract class Channels {

	static final String PLAIN = "database=false";

	final String channel = "c" + UUID.randomUUID();

	final PlainClient kafka = PlainClient.ofSharedBroker();

	private final List<KafkaRelay> relays = new ArrayList<>();

	private final List<ConfigurableApplicationContext> started = new ArrayList<>();

	/**
	 * The settings are keys of the synapse's DNA, or whole properties if they begin with
	 * two dashes. A later one replaces an earlier, and an empty one removes it.
	 */
	static String[] arguments(String broker, String channel, String cell, String... settings) {
		String dna = "--organic.dna.membrane.Synapse.";
		Map<String, String> byName = new LinkedHashMap<>();
		Stream
			.concat(Stream.of("--spring.application.name=" + cell, "--spring.kafka.bootstrap-servers=" + broker,
					"--spring.kafka.consumer.heartbeat-interval=300ms",
					"--spring.kafka.consumer.properties.session.timeout.ms=3000",
					"--logging.level.org.apache.kafka=error", "--organic.jdbc.initialize-schema=always",
					dna + "source=" + KafkaSynapse.class.getName(), dna + "channel=" + channel, dna + "key=key"),
					Stream.of(settings).map((setting) -> setting.startsWith("--") ? setting : dna + setting))
			.forEach((argument) -> byName.put(argument.split("=", 2)[0], argument));
		return byName.values().stream().filter((argument) -> !argument.endsWith("=")).toArray(String[]::new);
	}

	/** The argument for a new database, which a cell keeps when it starts again. */
	static String ownDatabase() {
		return "--spring.datasource.url=" + Postgres.newDatabase();
	}

	static Chemical numbered(String type, int n) {
		return Chemical.of(type).with("key", "k").with("n", n);
	}

	KafkaRelay relay() {
		return relay(new KafkaRelay());
	}

	KafkaRelay relay(KafkaRelay relay) {
		relays.add(relay);
		return relay;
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
	void stopCells() throws IOException {
		relays.forEach(KafkaRelay::heal);
		started.parallelStream().forEach(ConfigurableApplicationContext::close);
		for (KafkaRelay relay : relays) {
			relay.close();
		}
	}

	static void eventually(ThrowingRunnable assertion) {
		await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(50)).untilAsserted(assertion);
	}

	static void during(Duration time, ThrowingRunnable assertion) {
		await().during(time).atMost(time.plusSeconds(2)).untilAsserted(assertion);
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

		String healthDetails() {
			return context.getBean("synapseHealthIndicator", HealthIndicator.class).health().getDetails().toString();
		}

		void awaitDown(String... reasons) {
			eventually(() -> {
				assertThat(healthDetails()).contains(reasons);
				assertThat(health()).isEqualTo("DOWN");
			});
		}

		<T> T bean(Class<T> type) {
			return context.getBean(type);
		}

		List<Object> failures(String field) {
			return seen("plasma/reactionFailed", field);
		}

		void awaitEmptyOutbox() {
			eventually(() -> assertThat(bean(Outbox.class).list(0, 9)).isEmpty());
		}

		void commit(Runnable work) {
			bean(TransactionTemplate.class).executeWithoutResult((status) -> work.run());
		}

		Instance connected() {
			eventually(() -> assertThat(health()).as(healthDetails()).isEqualTo("UP"));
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
