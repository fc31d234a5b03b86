package dev.organic.actuate;

import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class OutboxEndpointTests {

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
				.doesNotContain("secret", "\"id\"");
			assertThat(http.get("/actuator/outbox").json().findValuesAsString("state")).containsExactly("dead",
					"waiting");
			assertThat(Stream.of("outbox.scheduled", "async.scheduled", "async.queued")
				.map((name) -> context.getBean(MeterRegistry.class).get("organic." + name).gauge().value()))
				.containsExactly(1.0, 1.0, 0.0);
		}
	}

	@Test
	void unrestrictedAccessRetriesAndDiscards() {
		try (ConfigurableApplicationContext context = withDeadLetter("management.endpoint.outbox.access=unrestricted",
				"management.endpoint.outbox.show-values=always")) {
			Http http = Http.of(context);
			assertThat(http.get("/actuator/outbox?state=dead").body()).contains("card 4111 was declined",
					"\"key\":\"4111\"");
			context.getBean(Application.class).declining = false;
			assertThat(http.send("DELETE", "/actuator/outbox/2", null).status()).isEqualTo(204);
			assertThat(http.send("DELETE", "/actuator/outbox/2", null).status()).isEqualTo(404);
			assertThat(http.send("POST", "/actuator/outbox/1", "{}").status()).isEqualTo(204);
			await().until(() -> http.get("/actuator/outbox").json().get("entries").isEmpty());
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

		@Reaction(pattern = "pay", delivery = Delivery.DURABLE, key = "card")
		void pay(Chemical payment) {
			if (declining) {
				throw new IllegalStateException("card " + payment.get("card") + " was declined");
			}
		}

	}

}
