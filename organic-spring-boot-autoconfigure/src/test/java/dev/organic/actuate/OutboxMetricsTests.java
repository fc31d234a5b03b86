package dev.organic.actuate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import javax.sql.DataSource;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class OutboxMetricsTests {

	private final String url = InMemoryH2.newDatabase();

	private ConfigurableApplicationContext start(String... properties) {
		return new SpringApplicationBuilder(Application.class).web(WebApplicationType.NONE)
			.properties("spring.datasource.url=" + url, "organic.outbox.retry.max-attempts=3",
					"organic.outbox.retry.initial-delay=1ms")
			.properties(properties)
			.run();
	}

	private static double gauge(ConfigurableApplicationContext context, String name, String reaction) {
		return context.getBean(MeterRegistry.class)
			.get("organic.outbox." + name)
			.tag("reaction", reaction)
			.gauge()
			.value();
	}

	@Test
	void eachReactionHasItsLagRetriesAndDeadLettersEvenOneThatIsGone() {
		try (ConfigurableApplicationContext context = start()) {
			JdbcClient jdbc = context.getBean(JdbcClient.class);
			context.getBean(Outbox.class).pause("pack");
			Stream.of("pay", "pay", "pack", "pack")
				.forEach((type) -> context.getBean(Plasma.class).emit(Chemical.of(type).with("key", 1)));
			await().until(() -> context.getBean(Outbox.class).counts().dead() == 1);
			jdbc.sql(
					"UPDATE organic_outbox SET created_at = DATEADD(MINUTE, -10, created_at), reaction = 'renamed', lane = 7, attempts = 1 WHERE id = 4")
				.update();

			assertThat(Stream.of("dead.letters", "backlog", "paused").map((name) -> gauge(context, name, "pay")))
				.containsExactly(1.0, 1.0, 0.0);
			assertThat(Stream.of("dead.letters", "backlog", "paused").map((name) -> gauge(context, name, "pack")))
				.containsExactly(0.0, 1.0, 1.0);
			assertThat(gauge(context, "lag", "pack")).isBetween(0.001, 60.0);
			assertThat(Stream.of("pay", "renamed").map((id) -> gauge(context, "retrying", id))).containsExactly(0.0,
					1.0);
			assertThat(gauge(context, "lag", "renamed")).isBetween(600.0, 660.0);
			assertThat(context.getBean(MeterRegistry.class)
				.get("organic.outbox.retries")
				.tag("reaction", "pay")
				.functionCounter()
				.count()).isEqualTo(2);
		}
	}

	@Test
	void scrapeDoesNotWaitForAnEmptyPool() throws SQLException {
		try (ConfigurableApplicationContext context = start("spring.datasource.hikari.maximum-pool-size=1",
				"spring.datasource.hikari.connection-timeout=600000", "organic.outbox.concurrency=0")) {
			try (Connection only = context.getBean(DataSource.class).getConnection()) {
				assertThat(gauge(context, "lag", "pay")).isNaN();
				assertThat(only.isClosed()).isFalse();
			}
			await().until(() -> gauge(context, "lag", "pay") == 0);
		}
	}

	@Test
	void everyAlertOfTheManualReadsAMeterThatExists() throws IOException {
		List<Map<String, List<Map<String, Object>>>> groups = new Yaml()
			.<Map<String, List<Map<String, List<Map<String, Object>>>>>>load(
					Files.readString(Path.of("../docs/alerts.yml")))
			.get("groups");
		try (ConfigurableApplicationContext context = start(
				"organic.dna.membrane.Synapse.source=" + KafkaSynapse.class.getName(),
				"organic.dna.membrane.Synapse.channel=alerts", "organic.dna.membrane.Synapse.out=none",
				"spring.application.name=alerts", "spring.kafka.bootstrap-servers=" + Kafka.address(),
				"logging.level.org.apache.kafka=error")) {
			List<String> scraped = context.getBean(MeterRegistry.class)
				.getMeters()
				.stream()
				.map((meter) -> meter.getId().getName().replace('.', '_') + ((meter instanceof TimeGauge) ? "_seconds"
						: (meter instanceof FunctionCounter) ? "_total" : ""))
				.toList();
			assertThat(groups.get(0)
				.get("rules")
				.stream()
				.flatMap((rule) -> Pattern.compile("organic_\\w+").matcher(rule.get("expr").toString()).results())
				.map(MatchResult::group)).hasSizeGreaterThan(5).isSubsetOf(scraped);
		}
	}

	@EnableAutoConfiguration
	static class Application {

		@Reaction(id = "pay", pattern = "pay", delivery = Delivery.DURABLE, key = "key")
		void pay() {
			throw new IllegalStateException("declined");
		}

		@Reaction(id = "pack", pattern = "pack", delivery = Delivery.DURABLE, key = "key")
		void pack() {
		}

	}

}
