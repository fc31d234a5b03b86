package dev.organic.actuate;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.MDC;
import tools.jackson.databind.JsonNode;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.Order;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class PlasmaEndpointTests {

	@TempDir
	Path folder;

	@Test
	void showsWhatTalksToWhatAndNoValues() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.endpoints.web.exposure.include: plasma
				organic.trace: { enabled: true, size: 3 }
				organic.dna.membrane.Billing: {}
				organic.dna.genes.audit: { triggers: refund, emit: invoice, to: Mailer }
				""", Billing.class, Mailer.class)) {
			Plasma plasma = context.getBean(Plasma.class);
			Http http = Http.of(context);
			List.of("lost", "lost", "part.a\"]<b>", "part.b")
				.forEach((type) -> plasma.emit(Chemical.of(type).with("id", "secret")));
			plasma.emit(Chemical.of("order").with("card", "secret"));
			await().until(() -> http.get("/actuator/plasma/traces").body().contains("IllegalStateException"));
			Http.Reply reply = http.get("/actuator/plasma");
			assertThat(reply.body()).doesNotContain("secret")
				.contains("{\"name\":\"Billing\",\"branch\":\"membrane\",\"class\":\"" + Billing.class.getName(),
						"\"patterns\":[\"invoice\"],\"delivery\":\"ASYNC\",\"order\":7,\"calls\":1,\"failures\":1",
						"#join\",\"open\":1", "{\"type\":\"lost\",\"count\":2}", "\"genes\":[{\"name\":\"audit\"");
			assertThat(reply.json()
				.get("flow")
				.valueStream()
				.map((flow) -> Stream.of("from", "type", "to", "declared", "count")
					.map((name) -> flow.get(name).asString())
					.collect(Collectors.joining(" "))))
				.contains("application order Billing false 1", "Billing invoice Mailer true 1",
						"audit invoice Mailer true 0");
			assertThat(http.get("/actuator/plasma", "Accept", "text/vnd.mermaid").body()).startsWith("flowchart LR\n")
				.contains("n0(\"Billing\")", "n0 -->|\"invoice\"| n1", "part.a#34;#93;#60;b#62;");
			JsonNode traces = http.get("/actuator/plasma/traces").json().get("traces");
			assertThat(traces.toString()).doesNotContain("secret");
			assertThat(traces).hasSize(3);
			assertThat(traces.valueStream()
				.filter((trace) -> trace.at("/chemical/type").asString().equals("order"))
				.findFirst()
				.orElseThrow()
				.at("/chemical/reactions/0/emitted/0/reactions")
				.toString()).containsPattern(
						"^\\[\\{\"reaction\":\"[^\"]*#mail\",\"delivery\":\"ASYNC\",\"micros\":\\d+,\"error\":\"java.lang.IllegalStateException\"");
		}
	}

	@Test
	void metricsCountAndTheirTagsStayBounded(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.serve(folder, "logging.level.dev.organic: info",
				Billing.class, Mailer.class)) {
			Plasma plasma = context.getBean(Plasma.class);
			MeterRegistry meters = context.getBean(MeterRegistry.class);
			plasma.store("order");
			plasma.emit(Chemical.of("part.b").with("id", 1));
			IntStream.range(0, 5000).forEach((i) -> plasma.emit("t" + i));
			String mail = context.getBeanNamesForType(Mailer.class)[0] + "#mail";
			await().until(
					() -> meters.get("organic.reaction.failures").tag("reaction", mail).functionCounter().count() == 1);
			assertThat(meters.get("organic.reaction.calls").tag("reaction", mail).functionCounter().count())
				.isEqualTo(1);
			assertThat(meters.get("organic.chemicals").tag("type", "order").functionCounter().count()).isEqualTo(1);
			assertThat(meters.get("organic.chemicals").functionCounters()).hasSize(501);
			assertThat(meters.get("organic.chemicals.unhandled")
				.functionCounters()
				.stream()
				.mapToDouble(FunctionCounter::count)
				.sum()).isEqualTo(5000);
			assertThat(Stream.of("store.size", "joins.open", "async.queued", "outbox.dead")
				.map((name) -> meters.get("organic." + name).gauge().value())).containsExactly(2.0, 1.0, 0.0, 0.0);
			assertThat(meters.find("organic.reaction").timers()).isEmpty();
			assertThat(output).doesNotContain("t4999", "-> 'order'");
		}
	}

	@Test
	void traceAndMdcCarryThroughDeferredDeliveries(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				organic.observations.enabled: true
				management.tracing.sampling.probability: 1.0
				logging.level.dev.organic.trace: debug
				""", Traced.class); MDC.MDCCloseable tenant = MDC.putCloseable("tenant", "acme")) {
			context.getBean(Plasma.class).emit("first");
			List<String> seen = context.getBean(Traced.class).seen;
			await().until(() -> seen.size() == 3);
			assertThat(seen.get(0)).matches("acme [0-9a-f]{32}");
			assertThat(seen).containsOnly(seen.get(0));
			await().until(() -> context.getBean(MeterRegistry.class)
				.find("organic.reaction")
				.timers()
				.stream()
				.mapToLong(Timer::count)
				.sum() == 3);
			assertThat(output).containsPattern("Traced -> 'third' -> \\S*#third");
		}
	}

	@Test
	void pageIsServedOnAManagementPortAndLinksOnlyWhatIsExposed() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.server: { port: 0, address: 127.0.0.1, base-path: /ops }
				management.endpoints.web: { exposure.include: "microscope,plasma,genes", path-mapping.plasma: wiring }
				management.endpoint.genes.access: unrestricted
				""")) {
			Http http = new Http(context.getEnvironment().getRequiredProperty("local.management.port", Integer.class));
			assertThat(http.get("/ops/actuator/microscope").body()).contains("<body data-plasma=\"./wiring\">",
					"script-src 'sha256-");
			assertThat(http.get("/ops/actuator/wiring").status()).isEqualTo(200);
			assertThat(
					http.send("POST", "/ops/actuator/genes/g", "{\"triggers\": {\"a\": 1}, \"emit\": \"b\"}").status())
				.isEqualTo(204);
		}
	}

	@Organelle(emits = "invoice")
	record Billing(Plasma plasma) {

		@Reaction("order")
		void bill() {
			plasma.emit("invoice");
		}

		@Reaction(pattern = { "part.*", "never" }, key = "id")
		void join() {
		}

	}

	static class Mailer {

		@Order(7)
		@Reaction(pattern = "invoice", delivery = Delivery.ASYNC)
		void mail() {
			throw new IllegalStateException("secret");
		}

	}

	static class Traced {

		final List<String> seen = new CopyOnWriteArrayList<>();

		@Autowired
		Plasma plasma;

		private void pass(String next) {
			seen.add(MDC.get("tenant") + " " + MDC.get("traceId"));
			plasma.emit(next);
		}

		@Reaction("first")
		void first() {
			pass("second");
		}

		@Reaction(pattern = "second", delivery = Delivery.ASYNC)
		void second() {
			pass("third");
		}

		@Reaction(pattern = "third", delivery = Delivery.DURABLE)
		void third() {
			pass("end");
		}

	}

}
