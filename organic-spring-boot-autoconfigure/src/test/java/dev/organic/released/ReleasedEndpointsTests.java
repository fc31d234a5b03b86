package dev.organic.released;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import javax.management.JMException;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.plasma.Plasma;
import dev.organic.testing.Http;

import static dev.organic.released.Calls.eventually;
import static dev.organic.released.ShopChemicals.order;
import static org.assertj.core.api.Assertions.assertThat;

/** The endpoints and meters of the release. A later one may have more of each. */
class ReleasedEndpointsTests {

	private static final String NAME = "c" + UUID.randomUUID();

	@AutoClose
	private static ConfigurableApplicationContext context;

	private static Http http;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = BusyCell.start(folder, NAME);
		http = Http.of(context);
	}

	@Test
	void everyMemberKeepsItsPlaceAndItsKindOfValue() {
		List<String> released = Fixtures.lines("names/members.txt");
		eventually(() -> assertThat(released.stream()
			.map((line) -> line.split(" ")[0])
			.distinct()
			.flatMap((path) -> members(path + " $", get(path)))).containsAll(released));
	}

	@Test
	void chemicalsTakesAPatternAndAPage() {
		JsonNode page = get("chemicals?pattern=kept.*&offset=3&limit=1");
		assertThat(page.get("total").asInt()).isEqualTo(7);
		assertThat(page.get("chemicals")).singleElement()
			.extracting((row) -> row.get("fields").toString())
			.isEqualTo("{\"item\":7,\"left\":1}");
		assertThat(Instant.parse(page.at("/chemicals/0/storedAt").asString())).isEqualTo("2025-05-31T11:37:59.817Z");
	}

	@Test
	void outboxTakesAStateAndAPageAndRetriesAndDiscards() {
		assertThat(get("outbox").get("entries").findValuesAsString("state")).contains("pending", "waiting", "dead",
				"orphaned");
		assertThat(get("outbox?offset=1&limit=2").get("entries").findValuesAsString("id")).containsExactly("3", "4");
		assertThat(get("outbox?state=dead").get("entries").findValuesAsString("id")).containsExactly("4", "7");

		eventually(() -> assertThat(status("DELETE", "outbox/5", null)).isEqualTo(204));
		eventually(() -> assertThat(status("POST", "outbox/4", "{}")).isEqualTo(204));
		eventually(() -> assertThat(context.getBean(Calls.class).chemicals("book dead"))
			.containsExactly(order("dead", 1), order("dead", 3)));
		assertRefusal(http.send("POST", "/actuator/outbox/5", "{}"), 404);
		assertRefusal(http.send("DELETE", "/actuator/outbox/5", null), 404);
	}

	@Test
	void genesArePutAndRemoved() {
		Plasma plasma = context.getBean(Plasma.class);
		assertThat(status("POST", "genes/hello", "{\"triggers\": \"hello\", \"answer\": \"hi\"}")).isEqualTo(204);
		assertThat(plasma.emit("hello")).containsExactly("hi");
		assertThat(get("genes").findValuesAsString("origin")).contains("dna", "runtime");
		assertThat(status("DELETE", "genes/hello", null)).isEqualTo(204);
		assertThat(plasma.emit("hello")).isEmpty();
		assertRefusal(http.send("DELETE", "/actuator/genes/hello", null), 404);
		assertRefusal(http.send("POST", "/actuator/genes/hello", "{\"triggers\": \"hello\"}"), 400);
	}

	@Test
	void plasmaNamesKindsAndDrawsADiagram() {
		JsonNode wiring = get("plasma");
		assertThat(wiring.findValuesAsString("fromKind")).contains("application", "gene", "route", "cell");
		assertThat(wiring.findValuesAsString("ownerKind")).contains("organelle", "gene");
		assertThat(wiring.findValuesAsString("delivery")).contains("INLINE", "ASYNC", "DURABLE");
		assertThat(http.get("/actuator/plasma", "Accept", "text/vnd.mermaid").body()).startsWith("flowchart")
			.contains("\"knock\"");
	}

	@Test
	void microscopeIsAPage() {
		Http.Reply page = http.get("/actuator/microscope");
		assertThat(page.status()).isEqualTo(200);
		assertThat(page.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/html");
	}

	@Test
	void everyJmxOperationKeepsItsNameAndParameters() throws JMException {
		MBeanServer server = context.getBean(MBeanServer.class);
		List<String> operations = new ArrayList<>();
		for (ObjectName bean : server.queryNames(new ObjectName(NAME + ":*"), null)) {
			for (MBeanOperationInfo operation : server.getMBeanInfo(bean).getOperations()) {
				operations.add(Stream.of(operation.getSignature())
					.map((parameter) -> parameter.getType() + " " + parameter.getName())
					.collect(Collectors.joining(", ", bean.getKeyProperty("name") + " " + operation.getName() + "(",
							")")));
			}
		}
		assertThat(operations).containsAll(Fixtures.lines("names/jmx-operations.txt"));
	}

	@Test
	void everyMeterKeepsItsNameKindAndTags() {
		assertThat(context.getBean(MeterRegistry.class).getMeters().stream().map(Meter::getId).flatMap((id) -> {
			String meter = id.getName() + " " + id.getType();
			return Stream.concat(Stream.of(meter), id.getTags().stream().map((tag) -> meter + " " + tag.getKey()));
		})).containsAll(Fixtures.lines("names/meters.txt"));
	}

	private static JsonNode get(String path) {
		return http.get("/actuator/" + path).json();
	}

	private static int status(String method, String path, String json) {
		return http.send(method, "/actuator/" + path, json).status();
	}

	private static void assertRefusal(Http.Reply reply, int status) {
		assertThat(reply.status()).isEqualTo(status);
		assertThat(reply.json().propertyNames()).contains("error").doesNotContain("timestamp");
	}

	/** Spells each value's place and kind, as in {@code $.flow[].count NUMBER}. */
	private static Stream<String> members(String place, JsonNode value) {
		Stream<String> inside = value.isArray() ? value.valueStream().flatMap((item) -> members(place + "[]", item))
				: value.propertyStream().flatMap((member) -> members(place + "." + member.getKey(), member.getValue()));
		return Stream.concat(Stream.of(place + " " + value.getNodeType()), inside);
	}

}
