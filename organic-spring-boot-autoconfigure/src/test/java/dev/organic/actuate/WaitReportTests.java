package dev.organic.actuate;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** What {@code /actuator/plasma/waits} lists. */
class WaitReportTests {

	private static ConfigurableApplicationContext start(String... properties) {
		ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
			.properties("server.port=0", "server.address=127.0.0.1", "management.endpoints.web.exposure.include=plasma")
			.properties(properties)
			.run();
		Plasma plasma = context.getBean(Plasma.class);
		Stream.of("k1", "k2", "k3").forEach((key) -> plasma.emit(Chemical.of("placed").with("id", key)));
		plasma.emit(Chemical.of("placed").with("id", "k4").with("password", "k4"));
		await().until(() -> context.getBean(Outbox.class).counts().pending() == 0);
		return context;
	}

	private static JsonNode waits(ConfigurableApplicationContext context, String query) {
		return Http.of(context).get("/actuator/plasma/waits" + query).json();
	}

	@Test
	void keysAreMaskedByDefault() {
		try (ConfigurableApplicationContext context = start()) {
			assertThat(waits(context, "").findValuesAsString("key")).hasSize(16).containsOnly("******");
		}
	}

	@Test
	void joinOfAFunctionIsListedWithoutItsValues() {
		try (ConfigurableApplicationContext context = start()) {
			Plasma plasma = context.getBean(Plasma.class);
			plasma.onAll(List.of("left", "{type: right, pin: 4711}"), "id", Duration.ofHours(1),
					(parts) -> plasma.emit("joined"));
			plasma.emit(Chemical.of("left").with("id", "secret"));
			assertThat(waits(context, "").get("joins").toString())
				.contains("application#functions:", "\"has\":[\"left\"],\"missing\":[\"right\"]")
				.doesNotContain("pin", "secret");
		}
	}

	@Test
	void eachSaysWhatItWaitsForInMemoryAndInTheDatabase() {
		try (ConfigurableApplicationContext context = start("management.endpoint.plasma.show-values=always")) {
			context.getBean(Plasma.class).emit(Chemical.of("paid").with("id", "k2"));
			await().until(() -> context.getBean(Outbox.class).counts().pending() == 0);
			JsonNode report = waits(context, "");
			assertThat(report.get("waits").findValuesAsString("reaction")).containsExactlyInAnyOrder("later",
					"durablyLater");
			assertThat(report.get("waits")).allSatisfy((group) -> {
				assertThat(group.get("total").asInt()).isEqualTo(3);
				assertThat(group.get("rule").asString()).isEqualTo("1h, unless paid comes first");
				assertThat(group.findValuesAsString("key")).containsExactly("k1", "k3", "******");
				assertThat(Duration.between(Instant.now(), Instant.parse(group.at("/entries/0/until").asString())))
					.isBetween(Duration.ofMinutes(58), Duration.ofMinutes(61));
			});
			assertThat(report.get("joins")).hasSize(3).allSatisfy((group) -> {
				boolean keyed = !group.get("reaction").asString().equals("latest");
				assertThat(group.findValuesAsString("key"))
					.containsExactlyInAnyOrderElementsOf(keyed ? List.of("k1", "k3", "******") : List.of());
				assertThat(group.get("entries").get(0).toString())
					.contains("\"has\":[\"placed\"],\"missing\":[\"" + (keyed ? "paid" : "packed") + "\"]");
				assertThat(group.at("/entries/0").has("until"))
					.isEqualTo(group.get("reaction").asString().equals("durablyBoth"));
			});
			assertThat(Stream.of("later", "durablyLater", "both", "durablyBoth")).allSatisfy(
					(id) -> assertThat(waits(context, "?offset=1&limit=1&reaction=" + id).findValuesAsString("key"))
						.hasSize(1));
		}
	}

	@EnableAutoConfiguration
	static class Application {

		@Bean
		SanitizingFunction passwords() {
			return SanitizingFunction.sanitizeValue().ifKeyContains("password");
		}

		@Reaction(id = "later", pattern = "placed", key = "id", after = "1h", unless = "paid",
				delivery = Delivery.ASYNC)
		void later() {
		}

		@Reaction(id = "durablyLater", pattern = "placed", key = "id", after = "1h", unless = "paid",
				delivery = Delivery.DURABLE)
		void durablyLater() {
		}

		@Reaction(id = "both", pattern = { "placed", "paid" }, key = "id")
		void both() {
		}

		@Reaction(id = "durablyBoth", pattern = { "placed", "paid" }, key = "id", within = "1h",
				delivery = Delivery.DURABLE)
		void durablyBoth() {
		}

		@Reaction(id = "latest", pattern = { "placed", "packed" })
		void latest() {
		}

	}

}
