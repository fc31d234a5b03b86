package dev.organic.autoconfigure;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class UnknownPropertyTests {

	@TempDir
	Path folder;

	private static List<String> reports(CapturedOutput output) {
		return output.getAll()
			.lines()
			.filter((line) -> line.contains("does not exist"))
			.map((line) -> line.substring(line.indexOf("The property ") + 13))
			.toList();
	}

	@Test
	void eachIsWarnedOfWithItsLineAndTheNearestName(CapturedOutput output) {
		Cells.withYaml(folder, """
				organic:
				  async.queue-capacty: 5
				  outbox:
				    retry: {maxAtempts: 3}
				  strict: true
				  store.persists: [a]
				  dan:
				    plasma: {A: {x: 1}, B: {x: 2}}
				  trace: true
				  colour: red
				""").run().close();
		assertThat(reports(output)).containsExactly(
				"organic.async.queue-capacty (application.yml, line 2) does not exist. Did you mean organic.async.queue-capacity?",
				"organic.outbox.retry.maxAtempts (application.yml, line 4) does not exist. Did you mean organic.outbox.retry.max-attempts?",
				"organic.strict (application.yml, line 5) does not exist. Did you mean organic.cell.strict?",
				"organic.store.persists[0] (application.yml, line 6) does not exist. Did you mean organic.store.persist?",
				"organic.dan (application.yml, line 8) does not exist. Did you mean organic.dna?",
				"organic.trace (application.yml, line 9) does not exist. Remove it, or use one of organic.trace.enabled, organic.trace.size.",
				"organic.colour (application.yml, line 10) does not exist. Remove it, or use one of organic.async, organic.cell, organic.dna, organic.enabled, organic.genes, organic.jdbc, organic.metrics, organic.observations, organic.outbox, organic.plasma, organic.reactions, organic.spring-events, organic.store, organic.trace.");
	}

	@Test
	void strictCellStops() {
		Cells.runner()
			.withPropertyValues("organic.cell.strict=true", "organic.plasma.reply-timout=1s")
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("Did you mean organic.plasma.reply-timeout?"));
	}

	@Test
	void everySpellingThatBootBindsIsKnownAndSoAreTheApplicationsOwn(CapturedOutput output) {
		Cells.withYaml(folder, """
				organic:
				  cell.strict: true
				  async: {queueCapacity: 5, emit_timeout: 1s}
				  outbox:
				  spring-events.in: [Runnable, Comparable]
				  jdbc.initialize-schema: never
				  dna.anything.at-all: 1
				  shop.name: Greens
				  store.owner: Ada
				  certificate: bio
				  spring-events.out.2: e
				""", Shop.class)
			.environment(Cells.variables(Map.of("ORGANIC_STORE_MAX_SIZE", "5", "ORGANIC_PLASMA_MAXNESTING", "9",
					"ORGANIC_SPRING_EVENTS_OUT_0", "c", "ORGANIC_SPRINGEVENTS_OUT_1", "d", "ORGANIC_SERVICE_HOST",
					"10.0.0.1", "ORGANIC_STORE_PORT_80_TCP", "tcp://10.0.0.1:80", "ORGANIC_VERSION", "1", "ORGANIC_ENV",
					"prod", "ORGANIC_STORE_HOST", "x", "ORGANIC_DSN", "x")))
			.run()
			.close();
		assertThat(reports(output)).isEmpty();
	}

	@Test
	void misspeltVariableIsNamed(CapturedOutput output) {
		Cells.withYaml(folder, "").environment(Cells.variables(Map.of("ORGANIC_STORE_MAX_SISE", "5"))).run().close();
		assertThat(reports(output)).singleElement()
			.asString()
			.contains("ORGANIC_STORE_MAX_SISE", "Did you mean organic.store.max-size?");
	}

	@Test
	void slipIsNamedInAVariableInBracketsAndBesideTheApplicationsOwnProperties(CapturedOutput output) {
		Cells.withYaml(folder, """
				organic.stor.max-size: 1
				"organic.store[max-size]": 1
				""", Shop.class)
			.environment(Cells.variables(Map.of("ORGANIC_STRICT", "true", "ORGANIC_DAN_PLASMA_A_X", "1")))
			.run()
			.close();
		assertThat(reports(output)).map((line) -> line.replaceFirst(" .* Did you mean ", " > "))
			.containsExactlyInAnyOrder("organic.stor.max-size > organic.store.max-size?",
					"organic.store[max-size] > organic.store.max-size?", "organic.strict > organic.cell.strict?",
					"organic.dan > organic.dna?");
	}

	@Test
	void knownNamesAreThoseOfTheMetadata() {
		Path metadata = Path.of("target/classes/META-INF/spring-configuration-metadata.json");
		assertThat(UnknownProperties.KNOWN).containsExactlyInAnyOrderElementsOf(JsonMapper.shared()
			.readTree(metadata)
			.get("properties")
			.valueStream()
			.map((property) -> property.get("name").asString())
			.filter((name) -> name.startsWith("organic."))
			.toList());
	}

	@EnableConfigurationProperties({ Shop.Settings.class, Shop.Root.class, Shop.Store.class })
	static class Shop {

		@ConfigurationProperties("organic.shop")
		record Settings(String name) {
		}

		@ConfigurationProperties("organic")
		record Root(String certificate) {
		}

		@ConfigurationProperties("organic.store")
		record Store(String owner) {
		}

	}

}
