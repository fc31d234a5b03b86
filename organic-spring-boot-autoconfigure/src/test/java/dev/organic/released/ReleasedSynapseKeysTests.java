package dev.organic.released;

import java.nio.file.Path;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static dev.organic.released.Calls.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

/**
 * The DNA keys that the release's synapse takes. {@link ReleasedRecordsTests} shows
 * {@code broadcast} and {@code share} at work.
 */
class ReleasedSynapseKeysTests {

	private static final String CHANNEL = "c" + UUID.randomUUID();

	/** The broker is alone, so the second synapse never gets its topics. */
	private static final String DNA = """
			organic.dna.membrane:
			  Synapse:
			    source: dev.organic.synapse.KafkaSynapse
			    enabled: true
			    channel: %1$s
			    key: orderId
			    out: [invoice]
			    in: [{ pattern: payment.made, from: [elsewhere] }, { pattern: [payment.noted, payment.counted] }]
			    partitions: 3
			    concurrency: 2
			    attempts: 2
			    max-record-size: 2KB
			    remember: 1000d
			  Stranded:
			    source: dev.organic.synapse.KafkaSynapse
			    channel: %1$s-stranded
			    out: [letter]
			    replicas: 2
			    database: false
			    send-timeout: 50ms
			""".formatted(CHANNEL);

	private static final Topics TOPICS = new Topics(CHANNEL);

	@AutoClose
	private static ConfigurableApplicationContext context;

	private static Plasma plasma;

	private static Calls calls;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Applications.asCell("shop", Cells.withYaml(folder, DNA, Receiver.class, Calls.class)).run();
		plasma = context.getBean(Plasma.class);
		calls = context.getBean(Calls.class);
		try (Admin admin = Topics.admin()) {
			eventually(() -> assertThat(admin.listTopics().names().get()).contains(CHANNEL, CHANNEL + ".dead"));
		}
	}

	@Test
	void topicHasItsPartitionsAndTheGroupItsConsumers() {
		String group = CHANNEL + ".shop";
		try (Admin admin = Topics.admin()) {
			await().ignoreExceptions().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
				assertThat(admin.describeTopics(List.of(CHANNEL)).allTopicNames().get().get(CHANNEL).partitions())
					.hasSize(3);
				assertThat(admin.describeConsumerGroups(List.of(group)).all().get().get(group).members()).hasSize(2);
			});
		}
	}

	@Test
	void listedChemicalLeavesUnderItsKeyUnlessItIsTooLarge() {
		assertThatIllegalArgumentException()
			.isThrownBy(() -> plasma.emit(Chemical.of("invoice").with("text", "x".repeat(2048))))
			.withMessageContaining("max-record-size");
		plasma.emit(Chemical.of("invoice").with("orderId", "I-1"));
		assertThat(TOPICS.await("", "ce_type", "invoice").key()).isEqualTo("I-1");
	}

	@Test
	void eventsComeInFromTheNamedCellsAreTriedSoOftenAndAreRememberedSoLong() {
		TOPICS.send(Stream.of("event", "event-without-key", "event-with-number-key")
			.map((kind) -> WireRecord.released(Naming.DEFAULT, kind))
			.map((record) -> new WireRecord(record.kind(), "", "one partition", record.headers(), record.value()))
			.toArray(WireRecord[]::new));
		TOPICS.await(".dead", "ce_type", "payment.counted");
		assertThat(calls.chemicals("payment")).containsExactly("payment.noted", "payment.counted", "payment.counted");
		assertThat(context.getBean(JdbcClient.class)
			.sql("SELECT expires_at FROM organic_inbox")
			.query(OffsetDateTime.class)
			.single()).isCloseTo(OffsetDateTime.now().plusDays(1000), within(1, ChronoUnit.DAYS));
	}

	@Test
	void chemicalWaitsInMemoryOnlySoLongForTopicsThatLackReplicas() {
		eventually(() -> {
			plasma.emit("letter");
			assertThat(calls.chemicals("failure"))
				.anySatisfy((error) -> assertThat(error).asString().contains("InvalidReplicationFactor"));
		});
	}

	record Receiver(Calls calls) {

		@Reaction("payment.*")
		void pay(String type, Sender sender) {
			calls.add("payment", type, sender);
			if (type.equals("payment.counted")) {
				throw new IllegalStateException("Refused");
			}
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice, Sender sender) {
			calls.add("failure", notice.get("error"), sender);
		}

	}

}
