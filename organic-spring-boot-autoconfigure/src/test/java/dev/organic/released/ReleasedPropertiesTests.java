package dev.organic.released;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

import dev.organic.autoconfigure.OrganicEndpointAutoConfiguration;
import dev.organic.autoconfigure.OrganicObservabilityAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.autoconfigure.OrganicSynapseAutoConfiguration;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

/** The properties of the release. A later one may have more. */
class ReleasedPropertiesTests {

	@Test
	void everyPropertyKeepsItsNameTypeAndDefault() {
		assertThat(metadata().map((property) -> String.join(" ", property.get("name").asString(), type(property),
				property.path("defaultValue").asString("-"))))
			.containsAll(Fixtures.lines("names/properties.txt"));
	}

	@Test
	void initializeSchemaKeepsItsValues() {
		for (String value : List.of("embedded", "always")) {
			withOutbox(value).run((context) -> assertThat(context.getBean(Outbox.class).list(0, 1)).isEmpty());
		}
		withOutbox("never")
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining("needs the library's tables"));
	}

	/**
	 * The metadata of these is written by hand, so it does not show that they are read.
	 */
	@ParameterizedTest
	@CsvSource({ "organic.enabled, plasma", "organic.metrics.enabled, meters",
			"organic.observations.enabled, observations", "management.health.outbox.enabled, outboxHealthIndicator",
			"management.health.synapse.enabled, synapseHealthIndicator" })
	void switchTakesEffect(String property, String feature) {
		ApplicationContextRunner runner = withOutbox("embedded").withBean(SimpleMeterRegistry.class)
			.withConfiguration(AutoConfigurations.of(ObservationAutoConfiguration.class, MetricsAutoConfiguration.class,
					OrganicObservabilityAutoConfiguration.class, OrganicEndpointAutoConfiguration.class,
					OrganicSynapseAutoConfiguration.class));
		for (boolean on : List.of(true, false)) {
			runner.withPropertyValues(property + "=" + on)
				.run((context) -> assertThat(has(feature, context)).isEqualTo(on));
		}
	}

	private static boolean has(String feature, ApplicationContext context) {
		MeterRegistry meters = context.getBean(MeterRegistry.class);
		return switch (feature) {
			case "plasma" -> context.getBeanProvider(Plasma.class).getIfAvailable() != null;
			case "meters" -> meters.find("organic.store.size").meter() != null;
			case "observations" -> {
				context.getBean(Plasma.class).emit("ping");
				yield meters.find("organic.reaction").meter() != null;
			}
			default -> context.containsBean(feature);
		};
	}

	private static ApplicationContextRunner withOutbox(String initialization) {
		return Cells.withDatabase(Pinged.class)
			.withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class))
			.withPropertyValues("organic.jdbc.initialize-schema=" + initialization, "organic.genes.persist=true");
	}

	private static Stream<JsonNode> metadata() {
		return JsonMapper.shared()
			.readTree(Path.of("target/classes/META-INF/spring-configuration-metadata.json"))
			.get("properties")
			.valueStream();
	}

	/** The class of one of the library's own enums is no part of the promise. */
	private static String type(JsonNode property) {
		String type = property.path("type").asString("");
		return (type.startsWith("dev.organic.") && ClassUtils.resolveClassName(type, null).isEnum()) ? "enum" : type;
	}

	static class Pinged {

		@Reaction("ping")
		void ping() {
		}

	}

}
