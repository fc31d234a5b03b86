package dev.organic.actuate;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.Order;

import dev.organic.chemical.ChemicalType;
import dev.organic.gene.Genes;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** What {@code /actuator/plasma/explain} says, beside what an emit does. */
class ExplainTests {

	private static final List<String> RAN = new CopyOnWriteArrayList<>();

	private static final AtomicInteger MADE = new AtomicInteger();

	@AutoClose
	private static ConfigurableApplicationContext context;

	@BeforeAll
	static void start() {
		context = new SpringApplicationBuilder(Application.class)
			.properties("server.port=0", "server.address=127.0.0.1", "management.endpoints.web.exposure.include=plasma")
			.run();
		Genes genes = context.getBean(Genes.class);
		genes.put("greet", Map.of("triggers", "visit", "answer", "hello"));
		genes.put("greet-french",
				Map.of("triggers", "{type: visit, lang: fr}", "answer", "salut", "overrides", "greet"));
	}

	private static Http.Reply ask(String chemical, String more) {
		return Http.of(context)
			.get("/actuator/plasma/explain?chemical=" + Http.encode(chemical.replace('\'', '"')) + more);
	}

	/** Spells each as its id after a plus or a minus, and then its reason. */
	private static List<String> explain(String chemical) {
		return verdicts(ask(chemical, ""));
	}

	private static List<String> verdicts(Http.Reply reply) {
		assertThat(reply.status()).as(reply.body()).isEqualTo(200);
		return reply.json()
			.get("reactions")
			.valueStream()
			.map((each) -> (each.get("matches").asBoolean() ? "+" : "-") + each.get("id").asString() + " "
					+ each.get("reason").asString())
			.toList();
	}

	private static List<String> getters(String chemical) {
		return explain(chemical).stream()
			.filter((line) -> line.startsWith("+"))
			.map((line) -> line.substring(1).split(" ")[0])
			.toList();
	}

	@Test
	void thoseWhoWouldGetItAreThoseWhoDoInTheirOrderAndNothingRuns() {
		for (String region : List.of("eu", "us")) {
			for (String total : List.of("10", "150", "150.01")) {
				RAN.clear();
				MADE.set(0);
				long emitted = emits();
				List<String> expected = getters(
						"{'type': 'order.placed', 'region': '" + region + "', 'total': " + total + "}");
				assertThat(List.of(RAN.size(), MADE.get(), (int) (emits() - emitted))).containsOnly(0);
				context.getBean(Plasma.class).emit(new Placed(region, new BigDecimal(total)));
				assertThat(RAN).isNotEmpty().isEqualTo(expected);
			}
		}
	}

	private static long emits() {
		return (long) context.getBean(MeterRegistry.class)
			.find("organic.chemicals")
			.functionCounters()
			.stream()
			.mapToDouble(FunctionCounter::count)
			.sum();
	}

	@Test
	void nearestComeNextWithTheFieldThatDiffers() {
		assertThat(explain("{'type': 'order.placed', 'region': 'us', 'total': 10}"))
			.filteredOn((line) -> line.startsWith("-"))
			.satisfiesExactly(
					(line) -> assertThat(line).startsWith("-europe").contains("region was us").doesNotContain("total"),
					(line) -> assertThat(line).startsWith("-customs")
						.contains("region was us", "$gt: 150", "total was 10"));
		assertThat(explain("{'type': 'Order.plcaed', 'region': 'eu'}")).allMatch((line) -> line.startsWith("-"))
			.anyMatch((line) -> line.startsWith("-europe") && line.contains("order.placed")
					&& line.contains("Order.plcaed"))
			.noneMatch((line) -> line.contains("greet"));
		assertThat(explain("nothing.like.any")).isNotEmpty()
			.hasSizeLessThan(4)
			.allMatch((line) -> line.startsWith("-"));
	}

	@Test
	void reactionThatIsAskedForIsAlwaysAnswered() {
		context.getBean(Plasma.class).emit("first");
		assertThat(verdicts(ask("first", "&reaction=first"))).last().asString().contains("has had its call");
		assertThat(verdicts(ask("visit", "&reaction=customs"))).last()
			.asString()
			.startsWith("-customs")
			.contains("order.placed");
		assertThat(verdicts(ask("visit", "&reaction=costums"))).last()
			.asString()
			.contains("No reaction of that id", "Did you mean customs?");
	}

	@Test
	void typeOfAPlainClassStandsForThatClass() {
		assertThat(explain("{'type': 'Refunded'}")).singleElement()
			.asString()
			.startsWith("+anyMoney")
			.contains("not for a map");
		assertThat(getters("{'type': 'Changed', 'value': 1}")).containsExactly("changed");
		assertThat(explain("Moved").get(0)).startsWith("-anyEvent")
			.contains("If the chemical's class is one, the reaction gets it");
		context.getBean(Plasma.class).emit(new Moved());
		assertThat(getters("'Moved'")).as("a class that only an emit has shown").containsExactly("anyEvent");
	}

	@Test
	void genesCountAndSayWhoOverridesThem() {
		assertThat(getters("{'type': 'visit', 'lang': 'de'}")).containsExactly("gene:greet");
		assertThat(explain("{'type': 'visit', 'lang': 'fr'}")).filteredOn((line) -> line.contains("gene:"))
			.satisfiesExactly((line) -> assertThat(line).startsWith("+gene:greet-french"),
					(line) -> assertThat(line).startsWith("-gene:greet ").contains("gene:greet-french overrides it"));
	}

	@Test
	void joinsWaitsCancelsKeysAndPausesAreToldOf() {
		context.getBean(Outbox.class).pause("ship");
		assertThat(explain("{'type': 'paid', 'id': 1}")).filteredOn((line) -> line.startsWith("+"))
			.satisfiesExactly(
					(line) -> assertThat(line).startsWith("+remind:unless").contains("cancels the calls of remind"),
					(line) -> assertThat(line).startsWith("+ship")
						.contains("also needs packed with the same id", "DURABLE", "paused")
						.doesNotContain("fail"));
		assertThat(explain("billed").get(0)).startsWith("+remind")
			.contains("waits 1h30m, unless paid comes first", "would fail", "keyed by 'id'");
	}

	@Test
	void emitThatWouldFailIsFlagged() {
		try (Subscription join = context.getBean(Plasma.class)
			.onAll(List.of("left", "right"), "pair", Duration.ofHours(1), (parts) -> RAN.add("pair"))) {
			assertThat(Stream.of("left", "booked", "{'type': 'booked', 'when': '2030-01-01'}"))
				.allSatisfy((chemical) -> {
					assertThat(ask(chemical, "").json().at("/reactions/0/refuses").asBoolean()).isTrue();
					assertThat(explain(chemical).get(0)).containsAnyOf("other parts with the same pair",
							"cannot wait for 'when'");
				});
			assertThat(Stream.of("{'type': 'left', 'pair': 1}", "{'type': 'booked', 'when': '2030-01-01T00:00:00Z'}"))
				.noneMatch((chemical) -> ask(chemical, "").body().contains("\"refuses\":true"));
		}
	}

	@Test
	void patternOfAFunctionIsMasked() {
		try (Subscription subscription = context.getBean(Plasma.class)
			.on("{type: login, token.s3cret: s3cret}", (chemical) -> RAN.add("login"))) {
			assertThat(explain("{'type': 'login', 'token': 'x'}").get(0)).startsWith("-application#functions")
				.contains("token")
				.doesNotContain("s3cret");
			assertThat(explain("{'type': 'login', 'token': {'s3cret': 's3cret'}}").get(0)).startsWith("+")
				.doesNotContain("s3cret");
		}
	}

	@Test
	void whatIsNoChemicalIsRefusedWithTheReason() {
		Map.of("", "is missing", "{'total': 1}", "with a type", "{'type': 1}", "with a type", "[]", "with a type",
				"null", "with a type", "{type: a}", "no JSON", "{'type': 'a'} x", "no JSON",
				"{'type': 'a', 'type': 'b'}", "Duplicate", "{'type': 'a', 'b': " + "[".repeat(500), "nesting depth",
				"{'type': ' '}", "with a type")
			.forEach((chemical, reason) -> assertThat(ask(chemical, "")).as(chemical)
				.matches((reply) -> reply.status() == 400 && reply.body().contains(reason)));
		assertThat(getters("\uFEFF {\r\n'type': 'visit', 'n': null, 'big': 1e999999999}"))
			.containsExactly("gene:greet");
		assertThat(getters("{'type': 'order.placed', 'region': 'eu', 'total': 1e999999999}")).contains("customs");
		assertThat(Http.of(context).get("/actuator/plasma/other").status()).isEqualTo(404);
	}

	@ChemicalType("order.placed")
	record Placed(String region, BigDecimal total) {

		Placed {
			MADE.incrementAndGet();
		}

	}

	sealed interface Money {

	}

	record Refunded() implements Money {
	}

	interface Event {

	}

	record Moved() implements Event {
	}

	record Changed<T>(T value) {
	}

	@EnableAutoConfiguration
	static class Application {

		@Reaction(id = "customs", pattern = "{type: order.placed, region: eu, total: {$gt: 150}}")
		@Order(1)
		void customs(Placed order) {
			RAN.add("customs");
		}

		@Reaction(id = "any")
		@Order(2)
		void any(Placed order) {
			RAN.add("any");
		}

		@Reaction(id = "europe", pattern = "{type: order.placed, region: eu}")
		@Order(0)
		void europe() {
			RAN.add("europe");
		}

		@Reaction(id = "first", pattern = "first", once = true)
		void first() {
		}

		@Reaction(id = "meet", pattern = "booked", at = "when", delivery = Delivery.ASYNC)
		void meet() {
		}

		@Reaction(id = "anyMoney")
		void money(Money money) {
		}

		@Reaction(id = "anyEvent")
		void event(Event event) {
		}

		@Reaction(id = "changed")
		void changed(Changed<Integer> change) {
		}

		@Reaction(id = "ship", pattern = { "paid", "packed" }, key = "id", delivery = Delivery.DURABLE)
		void ship() {
		}

		@Reaction(id = "remind", pattern = "billed", key = "id", after = "90m", unless = "paid",
				delivery = Delivery.ASYNC)
		void remind() {
		}

	}

}
