package dev.organic.released;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.ReactionException;
import dev.organic.reaction.Reaction;
import dev.organic.released.Calls.Call;
import dev.organic.released.ShopChemicals.Order;
import dev.organic.released.ShopChemicals.Payment;
import dev.organic.released.ShopChemicals.Price;
import dev.organic.testing.Cells;

import static dev.organic.released.Calls.eventually;
import static dev.organic.released.ShopChemicals.order;
import static dev.organic.released.ShopChemicals.payment;
import static dev.organic.released.ShopChemicals.plain;
import static dev.organic.released.ShopChemicals.price;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

/** Gives each kind of record that the release wrote to a cell of today. */
@ParameterizedClass
@EnumSource(Naming.class)
class ReleasedRecordsTests {

	private static final String BANK = "Bank Zürich";

	private static final String DNA = """
			organic.observations.enabled: true
			organic.dna.membrane.Synapse:
			  source: dev.organic.synapse.KafkaSynapse
			  channel: %s
			  database: false
			  attempts: 1
			  in: [{ pattern: "payment.*", from: [Bank Zürich] }, "quote.*", rate]
			  out: ["quote.*"]
			  broadcast: [cache.evict]
			  share: [price, banner, coupon, rate]
			""";

	private static Topics topics;

	private static ConfigurableApplicationContext context;

	private static Plasma plasma;

	private static Calls calls;

	@Parameter
	Naming naming;

	@BeforeParameterizedClassInvocation
	static void start(Naming naming, @TempDir Path folder) {
		topics = Topics.create("c" + UUID.randomUUID());
		topics.send(WireRecord.released(naming)
			.stream()
			.filter((record) -> record.topic().equals(".store"))
			.toArray(WireRecord[]::new));
		context = Applications
			.asCell("shop", Cells.withYaml(folder, DNA.formatted(topics.channel()), Receiver.class, Calls.class))
			.properties(naming.properties())
			.run();
		plasma = context.getBean(Plasma.class);
		calls = context.getBean(Calls.class);
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		context.close();
	}

	@Test
	void eventsArriveWithTheirValuesSenderAndTrace() {
		topics.send(record("event"), record("event-without-key"), record("event-with-number-key"),
				record("addressed-event"), record("broadcast"));
		assertArrives("payment Ä-1 🌿", payment("Ä-1 🌿"));
		assertArrives("payment.noted", plain("payment.noted"));
		assertArrives("payment.counted", plain("payment.counted").with("orderId", 42));
		assertArrives("payment.addressed", plain("payment.addressed"));
		assertArrives("cache.evict", plain("cache.evict"));
		assertThat(calls.of("payment Ä-1 🌿").get(0).mdc()).containsEntry("traceId",
				record("event").headers().get("traceparent").split("-")[1]);
	}

	@Test
	void questionsGetTheRepliesThatTheReleaseGave() {
		topics.send(record("question"), record("question-that-fails"));
		assertArrives("quote.wanted", plain("quote.wanted").with("orderId", "Q-1"));
		for (WireRecord released : List.of(record("reply"), record("failed-reply"))) {
			WireRecord today = topics.await(".replies", "ce_correlationid", released.headers().get("ce_correlationid"));
			assertThat(today.key()).isEqualTo(released.key());
			assertThat(today.headers()).containsEntry("ce_type", released.headers().get("ce_type"));
			assertThat(json(today)).isEqualTo(json(released));
		}
	}

	@Test
	void repliesReachTheirAskers() {
		assertThat(askAndReplyWith("reply")).succeedsWithin(Duration.ofSeconds(30))
			.extracting((result) -> JsonMapper.shared().convertValue(result, Order.class))
			.isEqualTo(order("Q-1", 1));
		assertThat(askAndReplyWith("failed-reply")).failsWithin(Duration.ofSeconds(30))
			.withThrowableThat()
			.havingCause()
			.isInstanceOf(ReactionException.class)
			.withMessageContainingAll("warehouse", "java.lang.IllegalStateException", "Kein Angebot für 🌿");
	}

	@Test
	void deadLetterArrivesWhenItIsSentAgainAndFailsIntoTheSameForm() {
		WireRecord released = record("dead-letter");
		topics.send(released.movedTo(""));
		assertArrives("payment D-1", payment("D-1"));

		topics.send(record("event-that-fails"));
		WireRecord today = topics.await(".dead", 2, (record) -> true).get(1);
		Map<String, String> headers = new HashMap<>(released.headers());
		headers.put("organic_dead_cell", "shop");
		headers.remove("organic_dead_origin");
		assertThat(today.headers()).containsAllEntriesOf(headers);
		assertThat(today.headers().get("organic_dead_origin")).matches(topics.channel() + "-0@[0-9]+");
		assertThat(today.key()).isEqualTo(released.key());
		assertThat(today.value()).isEqualTo(released.value());
	}

	@Test
	void sharedStoreHoldsWhatTheLogLeavesAndChangesGoToTheSameKeys() {
		assertArrives("banner", plain("banner"));
		assertArrives("coupon", plain("coupon").with("code", "lasting"));
		assertThat(plasma.getAll(Price.class)).containsExactly(price("moss", "3.50"), price("fern 🌿", "21.00"));
		assertThat(plasma.getAll("coupon")).containsExactly(plain("coupon").with("code", "lasting"));

		plasma.storeAndOverride(price("fern 🌿", "22.00"), "itemCode");
		plasma.storeAndOverride(Chemical.of("banner"));
		plasma.trashAll("coupon");
		assertThat(topics.await(".store", 3, (record) -> "shop".equals(record.headers().get("ce_source"))))
			.extracting(WireRecord::key, (record) -> record.value() == null)
			.contains(tuple(record("shared-by-key").key(), false), tuple(record("shared-by-type").key(), false),
					tuple(record("shared-expiring").key(), true));
	}

	@Test
	void chemicalThatIsBothSentAndSharedArrivesOnce() {
		WireRecord later = record("event-without-key").with("ce_type", "payment.later");
		topics.send(record("event-also-shared"), later);
		assertArrives("payment.later", plain("payment.later"));
		assertArrives("rate", plain("rate"));
	}

	/** An asker picks its correlation id at random, so the reply has to be given it. */
	private CompletableFuture<Object> askAndReplyWith(String kind) {
		CompletableFuture<Object> answer = plasma.ask("quote." + kind);
		String correlation = topics.await("", "ce_type", "quote." + kind).headers().get("ce_correlationid");
		topics.send(record(kind).with("ce_correlationid", correlation));
		return answer;
	}

	private WireRecord record(String kind) {
		return WireRecord.released(naming, kind);
	}

	private static JsonNode json(WireRecord record) {
		return JsonMapper.shared().reader(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS).readTree(record.value());
	}

	private static void assertArrives(String reaction, Object chemical) {
		eventually(() -> assertThat(calls.of(reaction)).extracting(Call::chemical, Call::sender)
			.containsExactly(tuple(chemical, BANK)));
	}

	record Receiver(Calls calls) {

		@Reaction
		void pay(Payment payment, Sender sender) {
			calls.add("payment " + payment.orderId(), payment, sender);
			if (payment.orderId().equals("D-1")) {
				throw new IllegalStateException("Kasse geschlossen 🔒");
			}
		}

		@Reaction("{type: {$in: [payment.noted, payment.counted, payment.addressed, payment.later, cache.evict, banner, coupon, rate]}}")
		void note(Chemical chemical, Sender sender) {
			calls.add(chemical.type(), chemical, sender);
		}

		@Reaction("quote.wanted")
		Order quote(Chemical question, Sender sender) {
			calls.add(question.type(), question, sender);
			return order("Q-1", 1);
		}

		@Reaction("quote.refused")
		Order refuse() {
			throw new IllegalStateException("Kein Angebot für 🌿");
		}

	}

}
