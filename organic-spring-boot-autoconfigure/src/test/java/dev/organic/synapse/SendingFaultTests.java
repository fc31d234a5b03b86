package dev.organic.synapse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.protocol.ApiKeys;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.hamcrest.Matchers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.util.StringUtils;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** The way out while the broker is away, silent or refusing. */
@Tag("slow")
class SendingFaultTests extends Channels {

	private static final String OUT = "out=order";

	private static void emit(Instance cell, int from, int to) {
		IntStream.range(from, to).forEach((n) -> cell.plasma().emit(numbered("order", n).with("key", "k" + n % 7)));
	}

	private static void assertOnceAndInKeyOrder(Instance receiver, int count) {
		eventually(() -> assertThat(Set.copyOf(receiver.seen("order", "n"))).hasSize(count));
		List<Object> all = receiver.seen("order", "n");
		assertThat(all).hasSize(count);
		assertThat(all.stream().map(Integer.class::cast).collect(Collectors.groupingBy((n) -> n % 7)).values())
			.allSatisfy((ofKey) -> assertThat(ofKey).isSorted());
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void withNoDatabaseAnOutageShorterThanTheSendTimeoutLosesNothing(boolean sentBefore) {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, PLAIN, OUT, relay.argument(),
				"--spring.kafka.producer.properties.delivery.timeout.ms=3000",
				"--spring.kafka.producer.properties.request.timeout.ms=2000")
			.connected();
		Instance bank = start("bank", Idle.class, PLAIN, "in=order");
		emit(shop, 0, sentBefore ? 10 : 0);
		assertOnceAndInKeyOrder(bank, sentBefore ? 10 : 0);
		relay.goAway();
		emit(shop, sentBefore ? 10 : 0, 100);
		during(Duration.ofSeconds(8), () -> assertThat(shop.failures("error")).isEmpty());
		relay.heal();
		assertOnceAndInKeyOrder(bank, 100);
		assertThat(shop.connected().failures("error")).isEmpty();
	}

	@Test
	void withNoDatabaseWhatIsNotAcknowledgedInTimeIsReportedAndLaterOnesLeave() {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, PLAIN, OUT, relay.argument(), "send-timeout=7s").connected();
		emit(shop, 0, 1);
		eventually(() -> assertThat(kafka.read(channel)).hasSize(1));
		relay.loseRequests(ApiKeys.PRODUCE);
		emit(shop, 1, 3);
		shop.awaitDown("acknowledge");
		eventually(() -> assertThat(shop.failures("chemical.n")).containsExactly(1, 2));
		relay.heal();
		emit(shop, 3, 4);
		eventually(() -> assertThat(kafka.read(channel)).hasSize(2));
		shop.connected();
	}

	@Test
	void withNoDatabaseAFullQueueHoldsTheEmitterBackRightAfterALoss() {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, PLAIN, OUT, relay.argument(), "send-timeout=7s").connected();
		relay.loseRequests(ApiKeys.PRODUCE);
		emit(shop, 0, 1);
		eventually(() -> assertThat(shop.failures("chemical.n")).containsExactly(0));
		relay.heal();
		shop.plasma().emit(Chemical.of("order"));
		eventually(() -> assertThat(kafka.read(channel)).hasSize(1));
		// Nothing may follow the largest record so far until it is acknowledged.
		relay.delayAnswers(ApiKeys.PRODUCE, Duration.ofSeconds(2));
		shop.plasma().emit(Chemical.of("order").with("text", "x".repeat(500)));
		eventually(() -> assertThat(kafka.read(channel)).hasSize(2));
		relay.delayAnswers(ApiKeys.PRODUCE, Duration.ZERO);
		IntStream.range(0, 11_000).forEach((n) -> shop.plasma().emit(Chemical.of("order")));
		assertThat(shop.failures("error")).hasSize(1);
		eventually(() -> assertThat(kafka.values(channel).size()).isEqualTo(11_002));
	}

	@ParameterizedTest
	@ValueSource(ints = { 1, 10 })
	void sendsThatHangHoldUpNoLocalReactionAndNoConnection(int pool) {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Local.class, OUT, relay.argument(), ownDatabase(),
				"--spring.datasource.hikari.maximum-pool-size=" + pool, "--organic.outbox.concurrency=1")
			.connected();
		relay.loseAnswers(ApiKeys.PRODUCE);
		emit(shop, 0, 50);
		eventually(() -> assertThat(relay.losses()).isPositive());
		for (int n = 1; n <= 5; n++) {
			shop.plasma().emit("local");
			await().atMost(Duration.ofSeconds(3)).untilAtomic(shop.bean(Local.class).calls, Matchers.is(n));
		}
		shop.awaitDown("acknowledge");
		relay.heal();
		shop.awaitEmptyOutbox();
		assertThat(shop.connected().failures("error")).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void twoInstancesSendEachKeyInOrderThroughLostAcknowledgements(String receiver) {
		KafkaRelay relay = relay();
		String database = ownDatabase();
		Instance shop = start("shop", Idle.class, OUT, database, relay.argument()).connected();
		Instance bank = start("bank", Idle.class, receiver, "in=order");
		emit(shop, 0, 300);
		assertOnceAndInKeyOrder(bank, 300);
		relay.loseAnswers(ApiKeys.PRODUCE);
		shop.commit(() -> emit(shop, 300, 3000));
		eventually(() -> assertThat(relay.losses()).isPositive());
		Instance sibling = start("shop", Idle.class, OUT, database, "--organic.outbox.poll-interval=50ms");
		sibling.awaitEmptyOutbox();
		relay.heal();
		IntStream.range(3000, 3500).forEach((n) -> emit((n % 2 == 0) ? shop : sibling, n, n + 1));
		assertOnceAndInKeyOrder(bank, 3500);
		assertThat(kafka.read(channel)).as("some were sent twice").hasSizeGreaterThan(3500);
	}

	@Test
	void rowThatIsOnItsWayCannotBeDiscarded() {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, OUT, relay.argument()).connected();
		relay.loseRequests(ApiKeys.PRODUCE);
		emit(shop, 0, 1);
		eventually(() -> assertThat(relay.losses()).isPositive());
		assertThat(shop.bean(Outbox.class).discard(shop.bean(Outbox.class).list(0, 1).get(0).id())).isFalse();
	}

	@Test
	void recordThatTheBrokerRefusesHoldsBackOnlyItsKey() {
		kafka.create(channel, Map.of("max.message.bytes", "3000"));
		Instance shop = start("shop", Idle.class, OUT, "--organic.outbox.retry.max-attempts=1").connected();
		Instance bank = start("bank", Idle.class, PLAIN, "in=order");
		shop.commit(() -> {
			emit(shop, 0, 100);
			shop.plasma().emit(numbered("order", -1).with("text", "x".repeat(5000)));
			shop.plasma().emit(numbered("order", 200));
			emit(shop, 100, 200);
		});
		assertOnceAndInKeyOrder(bank, 200);
		Outbox outbox = shop.bean(Outbox.class);
		eventually(() -> assertThat(outbox.counts()).isEqualTo(new Outbox.Counts(1, 1, 1, 0)));
		eventually(() -> assertThat(shop.failures("error")).singleElement(InstanceOfAssertFactories.THROWABLE)
			.hasRootCauseInstanceOf(RecordTooLargeException.class));
		outbox.discard(outbox.deadLetters(0, 1).get(0).id());
		assertOnceAndInKeyOrder(bank, 201);
	}

	@Test
	void backlogOfLargeAndUnkeyedRecordsLeavesWhole() {
		KafkaRelay relay = relay();
		relay.goAway();
		Instance shop = start("shop", Idle.class, OUT, ownDatabase(), relay.argument());
		shop.commit(() -> IntStream.range(0, 12_000)
			.forEach((n) -> shop.plasma()
				.emit(Chemical.of("order").with("n", n).with("text", "ä".repeat((n % 400 == 0) ? 400_000 : 1)))));
		relay.heal();
		shop.awaitEmptyOutbox();
		List<String> sent = kafka.values(channel);
		assertThat(sent).hasSize(12_000).doesNotHaveDuplicates();
		assertThat(sent.stream().filter((value) -> value.length() > 400_000).count()).isEqualTo(30);
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void brokerThatIsSlowToAnswerANewClientIsReached(String database) {
		KafkaRelay relay = relay();
		relay.delayAnswers(ApiKeys.METADATA, Duration.ofMillis(1600));
		kafka.create(channel, Map.of());
		emit(start("shop", Idle.class, database, OUT, relay.argument()), 0, 3);
		eventually(() -> assertThat(kafka.read(channel)).hasSize(3));
	}

	/**
	 * A compacted topic refuses a record with no key, and with it the rest of its batch.
	 */
	@Test
	void recordsThatFailWithARefusedNeighbourAreNotOvertaken() {
		kafka.create(channel, Map.of("cleanup.policy", "compact"));
		Instance shop = start("shop", Idle.class, PLAIN, OUT, "--spring.kafka.producer.batch-size=4KB",
				"--spring.kafka.producer.properties.linger.ms=100")
			.connected();
		Instance bank = start("bank", Idle.class, PLAIN, "in=order");
		shop.plasma().emit(numbered("order", 0).with("text", "x".repeat(500)));
		assertOnceAndInKeyOrder(bank, 1);
		emit(shop, 1, 4);
		shop.plasma().emit(Chemical.of("order"));
		emit(shop, 4, 200);
		assertOnceAndInKeyOrder(bank, 200);
		assertThat(shop.failures("error")).singleElement().isInstanceOf(InvalidRecordException.class);
	}

	@Test
	@ExtendWith(OutputCaptureExtension.class)
	void givingUpManyRecordsClosesTheirProducerOnce(CapturedOutput log) {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, OUT, ownDatabase(), relay.argument(),
				"--logging.level." + KafkaProducer.class.getName() + "=info")
			.connected();
		try {
			shop.plasma().emit(numbered("order", 0).with("text", "x".repeat(500)));
			shop.awaitEmptyOutbox();
			relay.loseRequests(ApiKeys.PRODUCE);
			shop.commit(() -> emit(shop, 1, 200));
			eventually(() -> assertThat(relay.losses()).isGreaterThan(1));
			assertThat(StringUtils.countOccurrencesOf(log.getAll(), "Closing the Kafka producer")).isOne();
		}
		finally {
			shop.bean(LoggingSystem.class).setLogLevel(KafkaProducer.class.getName(), null);
		}
	}

	static class Local {

		final AtomicInteger calls = new AtomicInteger();

		@Reaction(pattern = "local", delivery = Delivery.DURABLE)
		void count() {
			calls.incrementAndGet();
		}

	}

}
