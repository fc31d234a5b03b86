package dev.organic.arrival;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.event.EventListener;

import dev.organic.arrival.WholeArrivalTests.PartialRefund;
import dev.organic.arrival.WholeArrivalTests.Refund;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.synapse.internal.Synapses;
import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Cells that do not have the same classes, and producers that are no cells. */
@ExtendWith(OutputCaptureExtension.class)
class CellArrivalTests extends ApplicationSuite {

	private static final String SNAKE = "spring.jackson.property-naming-strategy=SNAKE_CASE";

	private static final OffsetDateTime AT = OffsetDateTime.parse("2026-03-01T00:30+02:00");

	private App cell(String name, Class<?> reactions, String key, String... properties) {
		return start(reactions,
				Stream.concat(Stream.of(Trip.cell(name, channel, key)), Stream.of(properties)).toArray(String[]::new));
	}

	@Test
	void fieldsArriveUnderTheNamingStrategyAsTheyDoAtHome() {
		App bank = cell("bank", Bank.class, "in=*", SNAKE);
		App shop = cell("shop", Bank.class, "out=*", SNAKE);
		Stream
			.of(Map.of("type", "sale", "buyer_name", "Zoë", "cents", 5),
					Map.of("type", "sale", "buyerName", "Ida", "cents", 6), new Sale("Kim", 7))
			.forEach(shop.plasma()::emit);
		assertThat(shop.noted()).containsExactly(new Sale("Zoë", 5), new Sale("Ida", 6), new Sale("Kim", 7));
		eventually(() -> assertThat(bank.noted()).isEqualTo(shop.noted()));
	}

	@Test
	void cellWithItsOwnCopiesOfTheClassesGetsThem() {
		App bank = cell("bank", Bank.class, "in=*");
		Plasma shop = cell("shop", Idle.class, "out=*").plasma();
		Stream
			.of(new Theirs.Rate("EUR", AT, new Theirs.Fixed(2), "extra"), new Theirs.User.Created("u"),
					new Theirs.Order.Created("o"), new Theirs.Moved("c", "eu"), new Theirs.Placed("A7", "eu"),
					new Theirs.Sale("Kim"))
			.forEach(shop::emit);
		eventually(() -> assertThat(bank.noted()).containsExactly(new Rate("EUR", AT, new Fixed(2)), "extra",
				new User.Created("u"), new Order.Created("o"), new Confirmation("A7", "eu"), new Sale("Kim", 0)));
	}

	@Test
	void caseThatACellDoesNotTakeIsNotTakenForItsNamesake() {
		App users = cell("users", Users.class, "in=*");
		Stream.of(new Order.Created("o"), new User.Created("u"))
			.forEach(cell("shop", Idle.class, "out=*").plasma()::emit);
		eventually(() -> assertThat(users.noted()).containsExactly(new User.Created("u")));
	}

	@Test
	void whatACellCannotMakeWholeIsADeadLetter() {
		App bank = cell("bank", Bank.class, "in=*");
		Plasma shop = cell("shop", Idle.class, "out=*").plasma();
		Stream
			.of(new PartialRefund("k", 5), new Theirs.Lunch("Kim", "soup"), Map.of("type", "sale", "cnets", 1999),
					new Theirs.Quote(2), Chemical.of("Created").with("id", "1"))
			.forEach(shop::emit);
		assertThat(read(channel + ".dead", 5)).map((record) -> header(record, "organic_dead_reason"))
			.zipSatisfy(
					List.of("PartialRefund", "'cents'", "'cents'", "does not know its class", "Nothing tells which"),
					(reason, words) -> assertThat(reason).contains(words));
		assertThat(bank.noted()).isEmpty();
	}

	@Test
	void foreignEventIsAChemicalWithoutASchema() {
		App bank = cell("bank", Bank.class, "in=*", SNAKE);
		eventually(() -> assertThat(bank.context().getBean(Synapses.class).status().values())
			.allMatch((status) -> status.fault() == null));
		produce("sale", "{\"buyer_name\":\"Zoë\",\"cnets\":5}");
		produce("sale", "{\"buyer_name\":\"Zoë\",\"cents\":5}");
		produce("Rate", "{\"currency\":\"EUR\",\"at\":\"2026-03-01T00:30+02:00\"}");
		eventually(() -> assertThat(bank.noted()).containsExactly(new Sale("Zoë", 5), new Rate("EUR", AT, null)));
		assertThat(header(read(channel + ".dead", 1).get(0), "organic_dead_reason")).contains("'cents'");
	}

	@Test
	void recordStaysPlainJsonOfWireFormatOne() {
		Plasma shop = cell("shop", Idle.class, "out=*").plasma();
		shop.emit(new Rate("\uD83C", AT, new Fixed(2)));
		shop.emit(new WholeArrivalTests.Shipped(new WholeArrivalTests.Vault(), "k"));
		List<ConsumerRecord<String, String>> records = read(channel, 2);
		assertThat(records.get(0).value())
			.isEqualTo("{\"currency\":\"\\ud83c\",\"at\":\"2026-03-01T00:30:00+02:00\",\"rule\":{\"factor\":2}}");
		assertThat(header(records.get(0), "ce_organicversion")).isEqualTo("1");
		assertThat(header(records.get(0), "ce_organicshape")).contains("CellArrivalTests.Fixed")
			.doesNotContain("dev.organic");
		assertThat(records.get(1).value()).startsWith("{\"source\":{},").doesNotContain("hunter2");
	}

	@Test
	void cellThatKnowsOnlyTheJsonMatchesByIt() {
		Plasma bank = cell("bank", Idle.class, "in=*").plasma();
		List<Object> matched = new CopyOnWriteArrayList<>();
		Stream.of("{order_id: A7}", "{orderId: A7}", "{sku: fern}")
			.forEach((pattern) -> bank.on(pattern, (chemical) -> matched.add(pattern)));
		cell("shop", Idle.class, "out=*").plasma().emit(new Theirs.Picked("A7", new RestartTests.Sku("fern")));
		eventually(() -> assertThat(matched).hasSize(3));
	}

	@Test
	void envelopeWithErasedArgumentsIsTakenWhereItsContentFits(CapturedOutput output) {
		App bank = cell("bank", Envelopes.class, "in=*");
		Stream
			.of(new Theirs.Placed("A7", "eu"), new Theirs.Moved("c", "eu"), new Fixed(1),
					Map.of("orderId", "A8", "region", "eu"))
			.map(Envelope::new)
			.forEach(cell("shop", Idle.class, "out=*").plasma()::emit);
		eventually(() -> assertThat(bank.noted()).containsExactly(new Confirmation("A7", "eu"), new Fixed(1),
				new Confirmation("A8", "eu")));
		assertThat(output).contains("Chemical 'Envelope' is not taken as");
	}

	@Test
	void classWithTheSameNameAndOtherFieldsIsNoCopy() {
		App users = cell("users", Users.class, "in=*");
		cell("shop", Idle.class, "out=*").plasma().emit(new Theirs.Billing.User.Created("I-1"));
		assertThat(header(read(channel + ".dead", 1).get(0), "organic_dead_reason"))
			.contains("another class with that simple name");
		assertThat(users.noted()).isEmpty();
	}

	@Test
	void eventThatIsStoredAsItCameIsFoundAfterARestart() {
		Plasma bank = cell("bank", Idle.class, "in=*", "organic.store.persist=Rate").plasma();
		bank.once("Rate", bank::store);
		cell("shop", Idle.class, "out=*").plasma().emit(new Theirs.Rate("EUR", AT, null, "x"));
		eventually(() -> assertThat(sql("SELECT COUNT(*) FROM organic_store").query(Long.class).single()).isOne());
		assertThat(restart(Idle.class, "organic.store.persist=Rate", "spring.application.name=bank").plasma()
			.getAll(Rate.class)).containsExactly(new Rate("EUR", AT, null));
	}

	@Test
	void declaredNamesakesHaveSlotsOfTheirOwnFromTheStart() {
		cell("shop", StoredRowTests.Joining.class, "share=*").plasma()
			.storeAndOverride(new RestartTests.Order.Created("o"));
		assertThat(read(channel + ".store", 1).get(0).key()).matches("\\[7:Created,\\[],16:[0-9a-f]{16}]");
	}

	@Test
	void answerKeepsItsValuesAndItsObjectsAreMaps() {
		cell("bank", Bank.class, "in=*");
		assertThat(cell("shop", Users.class, "out=*").plasma().ask("quote")).succeedsWithin(Duration.ofSeconds(60))
			.isEqualTo(List.of(5L, AT, Map.of("id", "u")));
	}

	@Test
	void sharedOverrideLeavesANamesakeAndReplacesAnotherCellsCopy() {
		Plasma shop = cell("shop", Idle.class, "share=*").plasma();
		Plasma bank = cell("bank", Idle.class, "share=*").plasma();
		shop.storeAndOverride(new Order.Created("o"));
		bank.storeAndOverride(new User.Created("u"));
		Stream.of(new RestartTests.Invoice.Created("i"), new Theirs.Rate("EUR", AT, null, null))
			.forEach(shop::storeAndOverride);
		eventually(() -> assertThat(bank.getAll(Rate.class)).hasSize(1));
		bank.storeAndOverride(new Rate("USD", AT, null));
		shop.storeAndOverride(new RestartTests.Order.Created("other"));
		for (Plasma plasma : List.of(shop, bank, cell("shop", Idle.class, "share=*").plasma())) {
			eventually(() -> {
				assertThat(plasma.getAll("Rate")).extracting((rate) -> rate.get("currency")).containsExactly("USD");
				assertThat(plasma.getAll("Created")).hasSize(4);
			});
			assertThat(plasma.getAll(Event.class)).contains(new Order.Created("o"), new User.Created("u"));
		}
	}

	@Test
	void eventThatCameInIsPublishedToSpringAsItsClass() {
		App users = cell("users", Users.class, "in=*", "organic.spring-events.out=Created",
				"organic.spring-events.in=Created");
		cell("shop", Idle.class, "out=*").plasma().emit(new User.Created("u"));
		eventually(() -> assertThat(users.noted()).containsExactly("published u", new User.Created("u")));
	}

	private void produce(String type, String data) {
		try (KafkaProducer<String, String> producer = new KafkaProducer<>(Map.of("bootstrap.servers", Kafka.address()),
				new StringSerializer(), new StringSerializer())) {
			ProducerRecord<String, String> record = new ProducerRecord<>(channel, data);
			Map.of("specversion", "1.0", "id", UUID.randomUUID().toString(), "source", "elsewhere", "type", type)
				.forEach((name, value) -> record.headers().add("ce_" + name, value.getBytes(StandardCharsets.UTF_8)));
			assertThat(producer.send(record)).succeedsWithin(Duration.ofSeconds(60));
		}
	}

	private static List<ConsumerRecord<String, String>> read(String topic, int count) {
		List<ConsumerRecord<String, String>> records = new ArrayList<>();
		try (KafkaConsumer<String, String> consumer = new KafkaConsumer<>(
				Map.of("bootstrap.servers", Kafka.address(), "auto.offset.reset", "earliest"), new StringDeserializer(),
				new StringDeserializer())) {
			consumer.assign(List.of(new TopicPartition(topic, 0)));
			await().atMost(Duration.ofSeconds(60)).pollInSameThread().until(() -> {
				consumer.poll(Duration.ofMillis(100)).forEach(records::add);
				return records.size() >= count;
			});
		}
		return records;
	}

	private static String header(ConsumerRecord<String, String> record, String name) {
		return new String(record.headers().lastHeader(name).value(), StandardCharsets.UTF_8);
	}

	@ChemicalType("sale")
	record Sale(String buyerName, long cents) {
	}

	record Rate(String currency, OffsetDateTime at, Rule rule) {
	}

	sealed interface Rule {

	}

	record Fixed(long factor) implements Rule {
	}

	record Floating(long factor) implements Rule {
	}

	sealed interface Event {

	}

	interface Order {

		record Created(String id) implements Event {
		}

	}

	interface User {

		record Created(String id) implements Event {
		}

	}

	record Confirmation(String orderId, String region) {
	}

	/** The classes of another code base. */
	interface Theirs {

		record Rate(String currency, OffsetDateTime at, Fixed rule, String remark) {
		}

		record Fixed(long factor) {
		}

		record Quote(int cents) implements RestartTests.Quoted {
		}

		interface Billing {

			interface User {

				record Created(String invoiceNumber) {
				}

			}

		}

		record Moved(String customerId, String region) {
		}

		record Placed(String orderId, String region) {
		}

		record Picked(@JsonProperty("order_id") String orderId, RestartTests.Sku sku) {
		}

		@ChemicalType("sale")
		record Sale(String buyerName) {
		}

		@ChemicalType("sale")
		record Lunch(String buyerName, String dish) {
		}

		interface Order {

			record Created(String id) {
			}

		}

		interface User {

			record Created(String id) {
			}

		}

	}

	record Bank(Noted noted) {

		@Reaction
		void sale(Sale sale) {
			noted.add(sale);
		}

		@Reaction
		void rate(Rate rate) {
			noted.add(rate);
		}

		@Reaction("{remark: {$exists: true}}")
		void remark(Chemical rate) {
			noted.add(rate.get("remark"));
		}

		@Reaction
		void event(Event event) {
			noted.add(event);
		}

		@Reaction("{region: eu}")
		void confirm(Confirmation order) {
			noted.add(order);
		}

		@Reaction
		void refund(Refund refund) {
			noted.add(refund);
		}

		@Reaction
		void quoted(RestartTests.Quoted quoted) {
			noted.add(quoted);
		}

		@Reaction("quote")
		List<Object> quote() {
			return List.of(5L, AT, new User.Created("u"));
		}

	}

	record Envelope<T>(T content) {
	}

	record Envelopes(Noted noted) {

		@Reaction
		void confirm(Envelope<Confirmation> envelope) {
			noted.add(envelope.content());
		}

		@Reaction
		void rule(Envelope<Fixed> envelope) {
			noted.add(envelope.content());
		}

	}

	record Users(Noted noted) {

		@Reaction
		void on(User.Created user) {
			noted.add(user);
		}

		@EventListener
		void published(User.Created user) {
			if (user.id().equals("u")) {
				noted.add("published u");
			}
		}

	}

}
