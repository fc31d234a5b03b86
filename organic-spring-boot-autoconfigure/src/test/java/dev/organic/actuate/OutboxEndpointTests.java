package dev.organic.actuate;

import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class OutboxEndpointTests {

	private static final String WRITES = "management.endpoint.outbox.access=unrestricted";

	private static final String PAY = "{\"reaction\": \"pay\"";

	private static ConfigurableApplicationContext withDeadLetter(String... properties) {
		ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
			.properties("server.port=0", "server.address=127.0.0.1",
					"management.endpoints.web.exposure.include=outbox,health",
					"management.endpoint.health.show-details=always", "organic.outbox.retry.max-attempts=1")
			.properties(properties)
			.run();
		Stream.of(1, 2).forEach((n) -> context.getBean(Plasma.class).emit(Chemical.of("pay").with("card", "4111")));
		await().until(() -> context.getBean(Outbox.class).counts().dead() == 1);
		return context;
	}

	@Test
	void byDefaultItIsMaskedAndReadOnly() {
		try (ConfigurableApplicationContext context = withDeadLetter()) {
			Http http = Http.of(context);
			Http.Reply reply = http.get("/actuator/outbox");
			assertThat(reply.body()).startsWith("{\"pending\":1,\"dead\":1,\"waiting\":1,\"orphaned\":0,")
				.contains("java.lang.IllegalStateException")
				.doesNotContain("4111");
			assertThat(reply.json().findValuesAsString("state")).containsExactly("dead", "waiting");
			assertThat(http.send("POST", "/actuator/outbox/1", "{}").status()).isIn(404, 405);
			assertThat(http.send("DELETE", "/actuator/outbox/1", null).status()).isIn(404, 405);
			assertThat(http.send("POST", "/actuator/outbox", PAY + "}").status()).isIn(404, 405);
			assertThat(http.send("DELETE", "/actuator/outbox?reaction=pay", null).status()).isIn(404, 405);
			assertThat(http.get("/actuator/outbox/1").body()).contains("\"waiting\"").doesNotContain("4111");
			assertThat(http.get("/actuator/outbox?state=odd").status()).isEqualTo(400);
			assertThat(http.get("/actuator/health").json().at("/components/outbox").toString()).contains("\"UP\"",
					"\"dead\":1");
		}
	}

	@Test
	void waitsAreNoBacklogAndAreMaskedToo() {
		try (ConfigurableApplicationContext context = withDeadLetter()) {
			Http http = Http.of(context);
			Stream.of("hold", "glance")
				.forEach((type) -> context.getBean(Plasma.class).emit(Chemical.of(type).with("card", "secret")));
			Http.Reply reply = http.get("/actuator/outbox?state=scheduled");
			assertThat(reply.body())
				.startsWith("{\"pending\":1,\"dead\":1,\"waiting\":1,\"orphaned\":0,\"scheduled\":1,")
				.contains("\"hold\"", "\"dueAt\"")
				.doesNotContain("secret");
			assertThat(reply.json().at("/entries/0").has("id")).isFalse();
			assertThat(http.get("/actuator/outbox").json().findValuesAsString("state")).containsExactly("dead",
					"waiting");
			assertThat(Stream.of("outbox.scheduled", "async.scheduled", "async.queued")
				.map((name) -> context.getBean(MeterRegistry.class).get("organic." + name).gauge().value()))
				.containsExactly(1.0, 1.0, 0.0);
		}
	}

	@Test
	void unrestrictedAccessRetriesAndDiscards(CapturedOutput log) {
		try (ConfigurableApplicationContext context = withDeadLetter("management.endpoint.outbox.access=unrestricted",
				"management.endpoint.outbox.show-values=always")) {
			Http http = Http.of(context);
			assertThat(http.get("/actuator/outbox?state=dead").body()).contains("card 4111 was declined",
					"\"key\":\"4111\"");
			context.getBean(Application.class).declining = false;
			assertThat(http.send("DELETE", "/actuator/outbox/2?state=dead", null).body()).contains("no dead letter 2");
			assertThat(http.send("DELETE", "/actuator/outbox/2", null).status()).isEqualTo(204);
			assertThat(http.send("DELETE", "/actuator/outbox/2", null).status()).isEqualTo(404);
			assertThat(http.send("POST", "/actuator/outbox/2", "{}").status()).isEqualTo(404);
			assertThat(http.send("POST", "/actuator/outbox/2", null).status()).isEqualTo(404);
			assertThat(http.send("POST", "/actuator/outbox/1", null).status()).isEqualTo(204);
			assertThat(log).contains("over HTTP to retry outbox row 1.", "over HTTP to discard outbox row 2.");
			await().until(() -> http.get("/actuator/outbox").json().get("entries").isEmpty());
		}
	}

	@Test
	void oneReactionIsListedPausedRetriedAndResumedAndEachWriteIsLogged(CapturedOutput log) {
		try (ConfigurableApplicationContext context = withDeadLetter(WRITES,
				"spring.jackson.property-naming-strategy=SNAKE_CASE")) {
			Http http = Http.of(context);
			context.getBean(Plasma.class).emit(Chemical.of("hold").with("card", "1"));
			assertThat(http.get("/actuator/outbox").json().get("reactions").findValuesAsString("scheduled"))
				.containsExactly("1", "0");
			JsonNode listing = http.get("/actuator/outbox?reaction=pay").json();
			assertThat(listing.get("scheduled").asInt()).isZero();
			assertThat(listing.get("reactions")).singleElement()
				.satisfies((pay) -> assertThat(pay.get("lagSeconds").asDouble()).isBetween(0.001, 60.0))
				.asString()
				.startsWith("{\"id\":\"pay\",\"pending\":1,\"dead\":1,\"scheduled\":0,")
				.endsWith("\"paused\":false,\"errors\":{\"java.lang.IllegalStateException\":1}}");
			assertThat(http.get("/actuator/outbox?state=dead&reaction=pay&errorClass=other").json().get("entries"))
				.isEmpty();
			assertThat(http.get("/actuator/outbox?reaction=none").json().get("entries")).isEmpty();

			context.getBean(Application.class).declining = false;
			assertThat(post(http, PAY + ", \"action\": \"pause\"}")).isEqualTo("{\"paused\":true}");
			assertThat(post(http, PAY + ", \"errorClass\": \"java.io.IOException\"}")).isEqualTo("{\"retried\":0}");
			assertThat(post(http, PAY + "}")).isEqualTo("{\"retried\":1}");
			await().during(Duration.ofMillis(200)).until(() -> context.getBean(Outbox.class).counts().pending() == 2);
			assertThat(post(http, PAY + ", \"action\": \"Resume\"}")).isEqualTo("{\"paused\":false}");
			await().until(() -> context.getBean(Outbox.class).counts().pending() == 0);
			assertThat(log).contains("An anonymous caller asks over HTTP to pause pay.",
					"HTTP to retry the dead letters of pay.", "HTTP to resume pay.");
		}
	}

	private static String post(Http http, String json) {
		return http.send("POST", "/actuator/outbox", json).body();
	}

	@Test
	void noMistakeWidensAWrite(CapturedOutput log) {
		try (ConfigurableApplicationContext context = withDeadLetter(WRITES, "management.server.port=0",
				"management.server.address=127.0.0.1")) {
			Http http = new Http(context.getEnvironment().getRequiredProperty("local.management.port", Integer.class));
			Map.of("", "reaction is missing", "?reaction=", "reaction is missing", "?errorClass=a",
					"reaction is missing", "?reaction=pay&error=a", "'error' is unknown", "?reaction=pay&errorClass=",
					"errorClass is empty", "?reaction=pay&errorClass=IllegalStateException",
					"Did you mean java.lang.IllegalStateException?", "?reaction=pya", "Did you mean pay?",
					"?reaction=pay%00", "NUL", "?reaction=x%0Aforged", "No DURABLE reaction")
				.forEach((query, reason) -> assertThat(http.send("DELETE", "/actuator/outbox" + query, null)).as(query)
					.matches((reply) -> reply.status() == 400 && reply.body().contains(reason)));
			Map.of("{}", "reaction is missing", PAY + ", \"paused\": true}", "'paused' is unknown",
					PAY + ", \"action\": \"discard\"}", "send DELETE",
					PAY + ", \"action\": \"pause\", \"errorClass\": \"a\"}", "as a whole",
					"{\"reaction\": \"x\", \"action\": \"pause\"}", "No DURABLE reaction")
				.forEach((body, reason) -> assertThat(post(http, body)).contains(reason));
			assertThat(http.send("DELETE", "/actuator/outbox?reaction=pay", "{\"errorClass\": \"a\"}").body())
				.isEqualTo("{\"discarded\":0}");
			assertThat(context.getBean(Outbox.class).deadLetters(0, 9)).extracting(Outbox.Entry::id)
				.containsExactly(1L);
			assertThat(log).doesNotContain("\nforged");

			assertThat(http.send("DELETE", "/actuator/outbox", PAY + "}").body()).isEqualTo("{\"discarded\":1}");
		}
	}

	@Test
	void databaseThatIsAwayIsNamed() {
		try (ConfigurableApplicationContext context = withDeadLetter()) {
			context.getBean(JdbcClient.class).sql("ALTER TABLE organic_outbox RENAME TO gone").update();
			Http.Reply reply = Http.of(context).get("/actuator/outbox");
			assertThat(reply.status()).isEqualTo(503);
			assertThat(reply.body()).contains("cannot use the database");
		}
	}

	@EnableAutoConfiguration
	static class Application {

		volatile boolean declining = true;

		@Reaction(pattern = "hold", delivery = Delivery.DURABLE, key = "card", after = "1h")
		void release() {
		}

		@Reaction(pattern = "glance", delivery = Delivery.ASYNC, after = "1h")
		void forget() {
		}

		@Reaction(id = "pay", pattern = "pay", delivery = Delivery.DURABLE, key = "card")
		void pay(Chemical payment) {
			if (declining) {
				throw new IllegalStateException("card " + payment.get("card") + " was declined");
			}
		}

	}

}
