package dev.organic.synapse;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.Assert;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** The way in while the database, the broker or the records are not as they should be. */
@Tag("slow")
class ReceivingFaultTests extends Channels {

	private static void setReadOnly(String url, boolean on) {
		String name = url.replaceAll(".*/(\\w+)\\?.*", "$1");
		JdbcClient server = JdbcClient.create(new DriverManagerDataSource(url.replace(name, "postgres")));
		server.sql("ALTER DATABASE " + name + " SET default_transaction_read_only = " + on).update();
		server.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ?")
			.param(name)
			.query()
			.listOfRows();
	}

	@ParameterizedTest
	@CsvSource({ "in=order, database=true", "broadcast=order, database=true", "share=order, database=true",
			"in=order, database=false" })
	void databaseThatIsReadOnlyForAWhileIsWaitedFor(String way, String database) {
		String url = Postgres.newDatabase();
		Instance bank = start("bank", Bank.class, way, database, "attempts=1", "--spring.datasource.url=" + url)
			.connected();
		Instance shop = start("shop", Idle.class, PLAIN, way.replace("in=", "out=")).connected();
		setReadOnly(url, true);
		IntStream.range(0, 3).forEach((n) -> shop.plasma().store(numbered("order", n)));
		during(Duration.ofSeconds(7), () -> assertThat(kafka.read(channel + ".dead")).isEmpty());
		bank.awaitDown("read-only");
		setReadOnly(url, false);
		eventually(() -> assertThat(bank.bean(Bank.class).got).containsExactly(0, 1, 2));
		assertThat(kafka.read(channel + ".dead")).isEmpty();
		bank.connected();
	}

	@Test
	void connectionThatIsLostInAReactionCostsNoAttemptUnlessItIsLostEachTime() {
		Instance bank = start("bank", Bank.class, "in=cut", "attempts=1", ownDatabase()).connected();
		kafka.send(List.of(PlainClient.json(channel, "cut", "{\"n\": 1, \"times\": 2}"),
				PlainClient.json(channel, "cut", "{\"n\": 2, \"times\": 1000}"),
				PlainClient.json(channel, "cut", "{\"n\": 3, \"times\": 0}")));
		eventually(() -> assertThat(bank.bean(Bank.class).got).containsExactly(1, 3));
		eventually(() -> assertThat(kafka.values(channel + ".dead")).singleElement().asString().contains("1000"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "in=order", "broadcast=order" })
	void thousandsOfUnreadableRecordsPassAndEachIsReported(String way) {
		Instance bank = start("bank", Idle.class, way, "--logging.level.dev.organic=off").connected();
		try {
			kafka.send(IntStream.range(0, 5000)
				.mapToObj((n) -> PlainClient.json(channel, "order", (n % 5 == 4) ? "{\"n\": " + n + "}" : "{broken"))
				.toList());
			eventually(() -> assertThat(bank.seen("order", "n")).hasSize(1000));
			eventually(() -> assertThat(bank.failures("error")).hasSize(4000));
			assertThat(kafka.read(channel + ".dead")).hasSize(4000);
		}
		finally {
			bank.bean(LoggingSystem.class).setLogLevel("dev.organic", null);
		}
	}

	@Test
	void recordThatWaitsForItsNextAttemptHoldsUpNoOtherPartition() {
		Instance bank = start("bank", Bank.class, "in=slow", "attempts=50", "partitions=2").connected();
		kafka.send(onPartition(0, "{\"n\": -1}"));
		eventually(() -> assertThat(bank.seen("slow", "n")).hasSizeGreaterThan(1));
		kafka.send(List.of(onPartition(0, "{\"n\": 1}"), onPartition(1, "{\"n\": 2}")));
		eventually(() -> assertThat(bank.bean(Bank.class).got).containsExactly(2));
	}

	private ProducerRecord<byte[], byte[]> onPartition(int partition, String json) {
		ProducerRecord<byte[], byte[]> event = PlainClient.json(channel, "slow", json);
		return new ProducerRecord<>(channel, partition, event.key(), event.value(), event.headers());
	}

	@Test
	void batchThatOutlastsThePollIntervalRunsOnce() {
		Instance bank = start("bank", Bank.class, PLAIN, "in=slow",
				"--spring.kafka.consumer.properties.max.poll.interval.ms=3000")
			.connected();
		kafka.send(IntStream.range(0, 40).mapToObj((n) -> onPartition(0, "{\"n\": " + n + "}")).toList());
		eventually(() -> assertThat(bank.bean(Bank.class).got).contains(39));
		during(Duration.ofSeconds(2), () -> assertThat(bank.bean(Bank.class).got).hasSize(40));
	}

	@ParameterizedTest
	@CsvSource({ "in=order, JOIN_GROUP, joined", "in=order, FETCH, Reading", "share=order, FETCH, Reading" })
	void readerThatGetsNoAnswersIsDownThoughTheBrokerIsThere(String way, ApiKeys lost, String reason) {
		KafkaRelay relay = relay();
		relay.loseAnswers(lost);
		Instance bank = start("bank", Idle.class, PLAIN, way, relay.argument());
		start("shop", Idle.class, PLAIN, way.replace("in=", "out=")).plasma().store(numbered("order", 1));
		bank.awaitDown(reason);
		relay.heal();
		eventually(() -> assertThat(bank.seen("order", "n")).containsExactly(1));
		bank.connected();
	}

	private void deleteBefore(long offset) {
		try (Admin admin = Admin.create(kafka.settings())) {
			assertThat(admin.deleteRecords(Map.of(new TopicPartition(channel, 0), RecordsToDelete.beforeOffset(offset)))
				.all()).succeedsWithin(Duration.ofSeconds(30));
		}
	}

	private String missed(long offset) {
		return "synapse/missed " + channel + "-0@" + offset;
	}

	@ParameterizedTest
	@ValueSource(ints = { 0, 1 })
	void eventsThatWereDeletedWhileTheCellWasAwayAreReportedOnce(int partitionThatItRead) {
		Instance bank = start("bank", Idle.class, PLAIN, "in=slow").connected();
		kafka.send(onPartition(partitionThatItRead, "{\"n\": 1}"));
		eventually(() -> assertThat(bank.seen("slow", "n")).containsExactly(1));
		try (Admin admin = Admin.create(kafka.settings())) {
			eventually(() -> assertThat(
					admin.listConsumerGroupOffsets(channel + ".bank").partitionsToOffsetAndMetadata().get())
				.containsKey(new TopicPartition(channel, 0)));
		}
		bank.context().close();
		int stoppedAt = 1 - partitionThatItRead;
		kafka.send(onPartition(0, "{\"n\": 2}"));
		deleteBefore(stoppedAt + 1);
		Instance later = start("bank", Bank.class, PLAIN, "in=slow");
		eventually(() -> assertThat(later.bean(Bank.class).got).containsExactly(missed(stoppedAt)));
		kafka.send(onPartition(1, "{\"n\": 3}"));
		eventually(() -> assertThat(later.bean(Bank.class).got).contains(3));
		later.context().close();
		kafka.send(onPartition(0, "{\"n\": 4}"));
		Bank last = start("bank", Bank.class, PLAIN, "in=slow").bean(Bank.class);
		eventually(() -> assertThat(last.got).containsExactly(4));
	}

	@Test
	void storeThatIsCreatedAgainBehindACellsBackIsReadFromItsBeginning() {
		KafkaRelay relay = relay();
		Instance bank = start("bank", Idle.class, PLAIN, "share=price", relay.argument()).connected();
		Instance before = start("shop", Idle.class, PLAIN, "share=price");
		List.of(1, 2, 3).forEach((n) -> before.plasma().store(numbered("price", n)));
		eventually(() -> assertThat(bank.plasma().getAll("price")).hasSize(3));
		before.context().close();
		relay.goAway();
		bank.awaitDown("Reading " + channel + ".store fails");
		try (Admin admin = Admin.create(kafka.settings())) {
			admin.deleteTopics(List.of(channel + ".store"));
			eventually(() -> assertThat(admin.listTopics().names().get()).doesNotContain(channel + ".store"));
		}
		start("shop", Idle.class, PLAIN, "share=price").connected().plasma().store(numbered("price", 4));
		eventually(() -> assertThat(kafka.read(channel + ".store")).hasSize(1));
		relay.heal();
		eventually(() -> assertThat(bank.plasma().getAll("price")).containsExactly(numbered("price", 4)));
	}

	@ParameterizedTest
	@CsvSource({ "in=slow, classic", "in=slow, consumer", "broadcast=slow, classic" })
	void eventsThatAreDeletedAheadOfARunningReaderAreReported(String way, String protocol) {
		KafkaRelay relay = relay();
		Bank bank = start("bank", Bank.class, PLAIN, way, relay.argument(),
				"--spring.kafka.consumer.properties.group.protocol=" + protocol,
				"--spring.kafka.consumer.heartbeat-interval=", "--spring.kafka.consumer.properties.session.timeout.ms=")
			.connected()
			.bean(Bank.class);
		kafka.send(onPartition(0, "{\"n\": 1}"));
		eventually(() -> assertThat(bank.got).containsExactly(1));
		relay.loseRequests(ApiKeys.FETCH);
		eventually(() -> assertThat(relay.losses()).isPositive());
		kafka.send(List.of(onPartition(0, "{\"n\": 2}"), onPartition(0, "{\"n\": 3}")));
		deleteBefore(2);
		relay.heal();
		eventually(() -> assertThat(bank.got).containsExactly(1, missed(1), 3));
	}

	@Test
	void reactionThatFailsAsTheCellStopsMakesNoDeadLetter() {
		Instance bank = start("bank", Bank.class, "in=stopping", "attempts=1").connected();
		kafka.send(PlainClient.json(channel, "stopping", "{}"));
		eventually(() -> assertThat(bank.seen("stopping", "type")).hasSize(1));
		bank.context().close();
		assertThat(kafka.read(channel + ".dead")).isEmpty();
		start("bank", Bank.class, "in=stopping", "attempts=1", "--patient=false");
		eventually(() -> assertThat(kafka.read(channel + ".dead")).hasSize(1));
	}

	@Test
	void reactionThatLeavesItsThreadInterruptedStopsNoReading() {
		Instance bank = start("bank", Bank.class, PLAIN, "in=rude", "broadcast=rude.all").connected();
		kafka.send(Stream.of("rude", "rude.all", "rude", "rude.all")
			.map((type) -> PlainClient.json(channel, type, "{}"))
			.toList());
		eventually(() -> assertThat(bank.bean(Bank.class).got).hasSize(4));
	}

	@Test
	void readerThatHangsInAReactionIsDown() {
		Instance bank = start("bank", Bank.class, PLAIN, "in=hang",
				"--spring.kafka.consumer.properties.max.poll.interval.ms=3000")
			.connected();
		kafka.send(PlainClient.json(channel, "hang", "{}"));
		try {
			bank.awaitDown("max.poll.interval.ms");
		}
		finally {
			bank.bean(Bank.class).released.countDown();
		}
		bank.connected();
	}

	@Test
	void deferredReactionThatHasCommittedIsNotRepeatedForAnothersDeadlock() {
		Instance bank = start("bank", Bank.class, "in=twice").connected();
		kafka.send(PlainClient.json(channel, "twice", "{}"));
		eventually(() -> assertThat(kafka.read(channel + ".dead")).hasSize(1));
		assertThat(bank.bean(Bank.class).got).containsExactly("mailed");
	}

	@Test
	void eventsOfTwoProducersMayHaveOneId() {
		Instance bank = start("bank", Idle.class, PLAIN, "in=order", "share=price").connected();
		for (String source : List.of("till", "scale")) {
			Map.of(channel, "order", channel + ".store", "price")
				.forEach((topic, type) -> kafka.send(PlainClient.event(topic, type, PlainClient.bytes(source), "ce_id",
						"1", "ce_source", source, "ce_instance", "a")));
		}
		eventually(() -> assertThat(List.of("order", "price"))
			.allSatisfy((type) -> assertThat(bank.seen(type, "data")).containsExactly("till", "scale")));
	}

	static class Bank {

		final CountDownLatch released = new CountDownLatch(1);

		final List<Object> got = new CopyOnWriteArrayList<>();

		private final Map<Object, Integer> cuts = new ConcurrentHashMap<>();

		@Autowired
		JdbcClient jdbc;

		@Reaction(pattern = "order", delivery = Delivery.DURABLE, key = "key")
		void book(Chemical order) {
			got.add(order.get("n"));
		}

		@Autowired
		ApplicationContext context;

		@Reaction("{type: plasma/reactionFailed, chemical.type: synapse/missed}")
		void missed(Chemical notice) {
			got.add("synapse/missed " + notice.get("chemical.origin"));
		}

		@Reaction("stopping")
		void stopping() {
			boolean patient = !context.getEnvironment().containsProperty("patient");
			KafkaSynapse synapse = context.getBean(KafkaSynapse.class);
			await().pollDelay(Duration.ZERO).until(() -> !patient || !synapse.isRunning());
			LockSupport.parkNanos(200_000_000);
			throw new IllegalStateException("closing");
		}

		@Reaction("{type: {$in: [rude, rude.all]}}")
		void rude(String type) {
			got.add(type);
			Thread.currentThread().interrupt();
		}

		@Reaction("hang")
		void hang() throws InterruptedException {
			released.await();
		}

		@Reaction(pattern = "twice", delivery = Delivery.AFTER_COMMIT)
		void mail() {
			got.add("mailed");
		}

		@Reaction(pattern = "twice", delivery = Delivery.AFTER_COMMIT)
		void deadlock() throws SQLException {
			throw new SQLException("deadlock detected", "40P01");
		}

		@Reaction("cut")
		void cut(Chemical event) {
			if (cuts.merge(event.get("n"), 1, Integer::sum) <= event.get("times", Integer.class)) {
				jdbc.sql("SELECT pg_terminate_backend(pg_backend_pid())").query().listOfRows();
			}
			got.add(event.get("n"));
		}

		@Reaction("slow")
		void slow(Chemical event) {
			Assert.state(event.get("n", Integer.class) >= 0, "declined");
			LockSupport.parkNanos(150_000_000);
			got.add(event.get("n"));
		}

	}

}
