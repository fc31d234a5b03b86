package dev.organic.synapse;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import io.cloudevents.CloudEvent;
import io.cloudevents.core.builder.CloudEventBuilder;
import io.cloudevents.core.message.Encoding;
import io.cloudevents.kafka.CloudEventSerializer;
import io.cloudevents.kafka.KafkaMessageFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.util.StringUtils;

import dev.organic.actuate.internal.PlasmaEndpoint;
import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Kafka;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class KafkaSynapseTests extends Channels {

	private <V> KafkaProducer<String, V> producer(Serializer<V> values, Map<String, String> more) {
		Map<String, Object> settings = new HashMap<>(Map.of("bootstrap.servers", Kafka.address()));
		values.configure(more, false);
		return new KafkaProducer<>(settings, new StringSerializer(), values);
	}

	private <V> List<ConsumerRecord<String, V>> read(String topic, Deserializer<V> values, int count) {
		try (KafkaConsumer<String, V> consumer = new KafkaConsumer<>(Map.of("bootstrap.servers", Kafka.address(),
				"auto.offset.reset", "earliest", "group.id", "t" + UUID.randomUUID()), new StringDeserializer(),
				values)) {
			consumer.subscribe(List.of(topic));
			List<ConsumerRecord<String, V>> records = new ArrayList<>();
			eventually(() -> {
				consumer.poll(Duration.ofMillis(200)).forEach(records::add);
				assertThat(records).hasSize(count);
			});
			return records;
		}
	}

	private void publish(Encoding encoding, String id, String source, String type, String json) {
		try (KafkaProducer<String, CloudEvent> producer = producer(new CloudEventSerializer(),
				Map.of(CloudEventSerializer.ENCODING_CONFIG, encoding.name(), CloudEventSerializer.EVENT_FORMAT_CONFIG,
						"application/cloudevents+json"))) {
			var unused = producer.send(new ProducerRecord<>(channel, "k",
					CloudEventBuilder.v1()
						.withId(id)
						.withSource(URI.create(source))
						.withType(type)
						.withExtension("correlationid", "not-a-question")
						.withData("application/json", json.getBytes(StandardCharsets.UTF_8))
						.build()));
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void onlyWhatIsListedAndCommittedCrossesAndNothingEchoes(String database) {
		Instance shop = start("shop", Idle.class, database, "out=*", "in=*");
		Instance bank = start("bank", Bank.class, database, "out=*", "in[0]=order.*");
		shop.rollBack(() -> shop.plasma().emit(numbered("order.placed", 0)));
		Stream.of(numbered("private", 1), numbered("kill", 2), numbered("order.placed", 3), numbered("order.placed", 4))
			.forEach(shop.plasma()::emit);
		eventually(() -> assertThat(shop.seen("payment.taken", "n")).containsExactly(3, 4));
		assertThat(shop.seen("payment.taken", "for")).containsOnly("shop");
		assertThat(shop.seen("order.placed", "n")).containsExactly(0, 3, 4);
		assertThat(bank.seen()).extracting(Chemical::type).containsOnly("order.placed", "payment.taken");
		assertThat(read(channel, new StringDeserializer(), 5)).hasSize(5);
		assertThatIllegalArgumentException()
			.isThrownBy(() -> shop.plasma().emit(Chemical.of("big").with("text", "x".repeat(1_000_001))))
			.withMessageContaining("max-record-size");
	}

	@Test
	void plainClientsTakePartAndBadRecordsGoToTheDeadLetterTopic() {
		Instance bank = start("bank", Bank.class, "out=payment.*", "in[0].pattern=*", "in[0].from[0]=python",
				"attempts=2", "max-record-size=2KB")
			.connected();
		publish(Encoding.BINARY, "1", "python", "order.placed", "{\"key\": \"k\", \"n\": 1}");
		publish(Encoding.BINARY, "1", "python", "order.placed", "{\"key\": \"k\", \"n\": 1}");
		publish(Encoding.BINARY, "2", "stranger", "order.placed", "{\"n\": 2}");
		publish(Encoding.BINARY, "3", "python", "kill", "{}");
		publish(Encoding.BINARY, "4", "python", "order.placed", "{broken");
		publish(Encoding.BINARY, "5", "python", "order.placed", "{\"n\": -1}");
		publish(Encoding.BINARY, "6", "python", "order.placed", "\"" + "x".repeat(3000) + "\"");
		publish(Encoding.BINARY, "7", "python", "later", "{\"n\": -1}");
		try (KafkaProducer<String, String> producer = producer(new StringSerializer(), Map.of())) {
			var unused = producer.send(new ProducerRecord<>(channel, "k", "no event"));
		}
		publish(Encoding.STRUCTURED, "8", "python", "order.placed", "{\"key\": \"k\", \"n\": 8}");
		eventually(() -> assertThat(bank.seen("payment.taken", "n")).containsExactly(1, 8));
		assertThat(bank.seen("order.placed", "n")).containsExactly(1, -1, -1, 8);
		assertThat(bank.seen("kill", "type")).isEmpty();
		assertThat(read(channel + ".dead", new StringDeserializer(), 5).stream()
			.map((letter) -> new String(letter.headers().lastHeader("organic_dead_reason").value(),
					StandardCharsets.UTF_8))
			.collect(Collectors.joining("|")))
			.containsSubsequence("malformed JSON", "declined", "max-record-size is 2048", "declined", "no CloudEvent");
		ConsumerRecord<String, byte[]> ours = read(channel, new ByteArrayDeserializer(), 12).get(11);
		CloudEvent event = KafkaMessageFactory.createReader(ours).toEvent();
		assertThat(List.of(ours.key(), event.getType(), event.getSource().toString(), event.getDataContentType()))
			.containsExactly("k", "payment.taken", "bank", "application/json");
		assertThat(event.getData().toBytes()).asString(StandardCharsets.UTF_8)
			.isEqualTo("{\"key\":\"k\",\"n\":8,\"for\":\"python\"}");
	}

	@Test
	void redeliveryRunsOnlyTheDeferredReactionsThatDidNotFinish() {
		Instance bank = start("bank", Bank.class, "in=later").connected();
		Bank reactions = bank.context().getBean(Bank.class);
		publish(Encoding.BINARY, "1", "python", "later", "{\"n\": -1}");
		publish(Encoding.BINARY, "1", "python", "later", "{\"n\": 1}");
		publish(Encoding.BINARY, "1", "python", "later", "{\"n\": 2}");
		publish(Encoding.BINARY, "2", "python", "later", "{\"n\": 3}");
		eventually(() -> assertThat(reactions.calls).containsExactly("inline -1", "async 1", "inline 3", "async 3"));
	}

	@Test
	void broadcastReachesEachInstanceOnceAndQuestionsComeBackToTheAsker() {
		Instance asker = start("shop", Idle.class, PLAIN, "broadcast=evict", "out[0]=order.*", "out[1]=later",
				"--organic.plasma.reply-timeout=4s");
		Instance sibling = start("shop", Idle.class, PLAIN, "broadcast=evict", "out=order.*");
		Instance bank = start("bank", Bank.class, "broadcast=evict", "in=*");
		Instance audit = start("audit", Bank.class, PLAIN, "in=later");
		asker.plasma().emit(numbered("later", 0));
		asker.plasma().emit(numbered("evict", 1));
		sibling.plasma().emit(numbered("evict", 2));
		eventually(() -> assertThat(Stream.of(asker, sibling, bank))
			.allSatisfy((each) -> assertThat(each.seen("evict", "n")).containsExactlyInAnyOrder(1, 2)));
		eventually(() -> assertThat(List.of(bank, audit)).allMatch((each) -> each.seen("later", "n").size() == 1));
		assertThat(asker.plasma().ask(numbered("order.placed", 5)).join()).isEqualTo(Map.of("total", 10));
		assertThatThrownBy(() -> asker.plasma().ask(numbered("order.placed", -1)).join())
			.hasMessageContaining("Cell bank failed: java.lang.IllegalStateException: declined");
		List<Outcome> all = new CopyOnWriteArrayList<>();
		asker.plasma().askAll(numbered("later", 7), all::add);
		assertThatThrownBy(() -> asker.plasma().ask("order.unknown").join()).hasCauseInstanceOf(TimeoutException.class)
			.hasMessageContaining("order.unknown");
		assertThat(all).containsExactly(new Outcome(7, null), new Outcome(7, null));
		assertThat(sibling.seen("order.placed-result", "result")).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void sharedStoreConvergesAndANewInstanceHasItFromTheStart(String database) {
		Instance a = start("a", Idle.class, database, "share=price");
		Instance b = start("b", Bank.class, database, "share=price");
		Function<Instance, Set<Chemical>> content = (each) -> Set.copyOf(each.plasma().getAll("price"));
		Races.run(Stream.of(a, b)
			.<Runnable>map((each) -> () -> IntStream.range(0, 100)
				.forEach((n) -> each.plasma()
					.storeAndOverride(
							Chemical.of("price").with("item", n % 5).with("by", (each == a) ? "a" + n : "b" + n),
							"item")))
			.toArray(Runnable[]::new));
		a.plasma().store(numbered("price", 1));
		a.plasma().store(numbered("price", 2), Duration.ofSeconds(2));
		a.plasma().store(numbered("private", 3));
		eventually(() -> assertThat(b.plasma().take("{type: price, n: 1}")).isPresent());
		eventually(() -> assertThat(content.apply(a)).hasSize(5).isEqualTo(content.apply(b)));
		b.rollBack(() -> b.plasma().storeAndOverride(numbered("price", 4)));
		b.plasma().trashAll("{type: price, item: 0}");
		eventually(() -> assertThat(content.apply(a)).hasSize(4).isEqualTo(content.apply(b)));
		Instance late = start("c", Idle.class, database, "share=*");
		assertThat(late.plasma().getAll("*")).filteredOn((each) -> !each.type().equals("cell/born"))
			.containsExactlyInAnyOrderElementsOf(content.apply(a));
		assertThat(b.seen("price", "n")).containsOnlyOnce(1);
		late.plasma().storeAndOverride(numbered("price", 5));
		eventually(() -> assertThat(content.apply(a)).containsExactly(numbered("price", 5)));
	}

	@Test
	void sharedChemicalReachesAPlainClassOnceAndANewInstanceGetsNoHistory() {
		Instance a = start("a", Idle.class, PLAIN, "share=Order", "out=*");
		Instance b = start("b", Typed.class, PLAIN, "share=Order", "in=*");
		a.plasma().storeAndOverride(new Order("k", 1), "key");
		a.rollBack(() -> a.plasma().storeAndOverride(new Order("k", 666), "key"));
		assertThat(a.plasma().getAll(Order.class)).containsExactly(new Order("k", 1));
		a.plasma().storeAndOverride(new Order("k", 2), "key");
		a.plasma().emit(new Order("k", -1));
		a.plasma().emit(new Order("k", 3));
		eventually(() -> assertThat(b.context().getBean(Typed.class).got).containsExactlyInAnyOrder(1, 2, 3));
		assertThat(a.seen("Order", "n")).containsExactly(1, 666, 2, -1, 3);
		assertThat(start("c", Typed.class, PLAIN, "share=Order").context().getBean(Typed.class).got).containsExactly(2);
	}

	@Test
	void cellStartsWithoutItsBrokerAndResumes() {
		List<Instance> cells = new ArrayList<>();
		Kafka.whileAway(() -> {
			cells.add(start("shop", Bank.class, "out=order.*", "share=price", "--organic.outbox.retry.max-attempts=1"));
			cells.add(start("hasty", Idle.class, PLAIN, "out=order.*", "send-timeout=100ms"));
			assertThat(cells.get(0).plasma().emit(numbered("order.placed", 1))).hasSize(1);
			assertThat(cells.get(0).health()).isEqualTo("DOWN");
			assertThat(cells.get(0).context().getBean(ApplicationAvailability.class).getReadinessState())
				.isEqualTo(ReadinessState.REFUSING_TRAFFIC);
			cells.get(1).plasma().emit(numbered("order.placed", 2));
			eventually(() -> assertThat(cells.get(1).seen("plasma/reactionFailed", "chemical.n")).containsExactly(2));
		});
		cells.get(0).connected();
		eventually(() -> assertThat(cells.get(0).context().getBean(ApplicationAvailability.class).getReadinessState())
			.isEqualTo(ReadinessState.ACCEPTING_TRAFFIC));
		assertThat(read(channel, new StringDeserializer(), 1).get(0).value()).contains("\"n\":1");
	}

	@Test
	void traceTravelsAndTheWiringShowsTheRemoteCell() {
		String[] settings = { "--organic.observations.enabled=true", "--management.tracing.sampling.probability=1.0",
				"--spring.jmx.enabled=true", "--spring.jmx.unique-names=true",
				"--management.endpoints.jmx.exposure.include=plasma" };
		Instance shop = start("shop", Traced.class, StringUtils.addStringToArray(settings, "out=traced"));
		Instance bank = start("bank", Traced.class, StringUtils.addStringToArray(settings, "in=traced"));
		shop.plasma().emit("begin");
		eventually(() -> assertThat(bank.seen("trace", "id")).singleElement()
			.isNotNull()
			.isEqualTo(shop.seen("trace", "id").get(0)));
		eventually(() -> assertThat(bank.context().getBean(PlasmaEndpoint.class).wiring().flow())
			.anyMatch((flow) -> flow.from().equals("shop") && flow.fromKind().equals("cell")));
	}

	record Order(String key, int n) {
	}

	static class Typed {

		final List<Integer> got = new CopyOnWriteArrayList<>();

		@Reaction
		void on(Order order) {
			if (order.n() < 0) {
				throw new InternalError("not an exception");
			}
			got.add(order.n());
		}

	}

	record Traced(Plasma plasma) {

		@Reaction("begin")
		void begin() {
			plasma.emit("traced");
		}

		@Reaction("traced")
		void note() {
			plasma.emit(Chemical.of("trace").with("id", MDC.get("traceId")));
		}

	}

	static class Bank {

		final List<String> calls = new CopyOnWriteArrayList<>();

		@Autowired
		Plasma plasma;

		private static int checked(Order order) {
			if (order.n() < 0) {
				throw new IllegalStateException("declined");
			}
			return order.n();
		}

		@Reaction("order.placed")
		Map<String, Integer> charge(Order order, Sender sender) {
			plasma.emit(numbered("payment.taken", checked(order)).with("for", sender.name()));
			return Map.of("total", 2 * order.n());
		}

		@Reaction("later")
		void now(Order order) {
			calls.add("inline " + order.n());
		}

		@Reaction(pattern = "later", delivery = Delivery.ASYNC)
		int later(Order order) {
			calls.add("async " + checked(order));
			return order.n();
		}

	}

}
