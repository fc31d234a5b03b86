package dev.organic.benchmarks.synapse;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;
import org.springframework.modulith.events.Externalized;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.autoconfigure.OrganicSynapseAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.plasma.Plasma;
import dev.organic.synapse.KafkaSynapse;

/**
 * Times the way from a PostgreSQL transaction to Kafka, from the first emit until a
 * consumer has every record and the table is empty. Both sides send keyed JSON to six
 * partitions with {@code acks=all} and idempotence, and have their default settings
 * otherwise.
 */
public final class ExternalizationReport {

	private static final int CHEMICALS = 6000;

	private final JdbcClient jdbc;

	private final String broker;

	private ExternalizationReport(JdbcClient jdbc, String broker) {
		this.jdbc = jdbc;
		this.broker = broker;
	}

	public static void run() throws IOException {
		EmbeddedKafkaKraftBroker broker = new EmbeddedKafkaKraftBroker(1, 6, "organic", "modulith");
		broker.afterPropertiesSet();
		try (EmbeddedPostgres postgres = Applications.durablePostgres()) {
			new ExternalizationReport(JdbcClient.create(postgres.getPostgresDatabase()), broker.getBrokersAsString())
				.compare(postgres.getJdbcUrl("postgres", "postgres"));
		}
		finally {
			broker.destroy();
		}
	}

	private void compare(String url) {
		String dna = "organic.dna.membrane.Synapse.";
		try (ConfigurableApplicationContext organic = start(OrganicSide.class, url,
				"organic.jdbc.initialize-schema=always", dna + "source=" + KafkaSynapse.class.getName(),
				dna + "channel=organic", dna + "key=orderId", dna + "out=Order");
				ConfigurableApplicationContext modulith = start(ModulithSide.class, url, "organic.enabled=false",
						"spring.modulith.events.completion-mode=delete",
						"spring.modulith.events.jdbc.schema-initialization.enabled=true")) {
			Side ours = new Side(organic, organic.getBean(Plasma.class)::emit, "organic", "organic_outbox");
			Side theirs = new Side(modulith, modulith::publishEvent, "modulith", "event_publication");
			for (Load load : List.of(new Load(1, 1, 1000), new Load(2, 1, 1000), new Load(1, 100, 1000),
					new Load(1, 100, 1))) {
				Rounds.compare("%d | %d | %,d".formatted(load.emitters(), load.batch(), load.keys()), 2, 4,
						() -> rate(ours, load), () -> rate(theirs, load));
			}
		}
	}

	private ConfigurableApplicationContext start(Class<?> side, String url, String... properties) {
		return new SpringApplicationBuilder(side).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn", "spring.application.name=shop", "spring.datasource.url=" + url,
					"spring.kafka.bootstrap-servers=" + broker)
			.properties(properties)
			.run();
	}

	private double rate(Side side, Load load) {
		jdbc.sql("TRUNCATE " + side.table()).update();
		try (KafkaConsumer<String, String> consumer = consumerAtEndOf(side.topic())) {
			long start = System.nanoTime();
			IntStream.range(0, load.emitters())
				.mapToObj((emitter) -> CompletableFuture.runAsync(() -> emit(side, load, emitter),
						(task) -> new Thread(task).start()))
				.toList()
				.forEach(CompletableFuture::join);
			List<ConsumerRecord<String, String>> records = new ArrayList<>();
			while (records.size() < CHEMICALS
					|| jdbc.sql("SELECT EXISTS (SELECT 1 FROM " + side.table() + ")").query(Boolean.class).single()) {
				Applications.check("whole five minutes spent", 0,
						(System.nanoTime() - start) / Duration.ofMinutes(5).toNanos());
				consumer.poll(Duration.ofMillis(5)).forEach(records::add);
			}
			double rate = CHEMICALS * 1e9 / (System.nanoTime() - start);
			Applications.check("records", CHEMICALS, records.size());
			Applications.check("keys", load.keys(), records.stream().map(ConsumerRecord::key).distinct().count());
			if (side.topic().equals("organic")) {
				Applications.check("records out of order", 0, outOfOrder(records));
			}
			return rate;
		}
	}

	/** Each emitter has keys of its own, so that their order is defined. */
	private static void emit(Side side, Load load, int emitter) {
		TransactionTemplate transaction = side.context().getBean(TransactionTemplate.class);
		for (int first = emitter * load.batch(); first < CHEMICALS; first += load.emitters() * load.batch()) {
			IntStream numbers = IntStream.range(first, first + load.batch());
			transaction.executeWithoutResult(
					(status) -> numbers.forEach((n) -> side.emit().accept(new Order("order-" + n % load.keys(), n))));
		}
	}

	private static long outOfOrder(List<ConsumerRecord<String, String>> records) {
		Map<String, Integer> last = new HashMap<>();
		return records.stream().filter((record) -> {
			int total = JsonMapper.shared().readTree(record.value()).path("total").asInt();
			return total <= Objects.requireNonNullElse(last.put(record.key(), total), -1);
		}).count();
	}

	private KafkaConsumer<String, String> consumerAtEndOf(String topic) {
		KafkaConsumer<String, String> consumer = new KafkaConsumer<>(Map.of("bootstrap.servers", broker),
				new StringDeserializer(), new StringDeserializer());
		List<TopicPartition> partitions = IntStream.range(0, 6).mapToObj((n) -> new TopicPartition(topic, n)).toList();
		consumer.assign(partitions);
		consumer.endOffsets(partitions).forEach(consumer::seek);
		return consumer;
	}

	/** What both sides send. */
	@Externalized("modulith::#{orderId()}")
	public record Order(String orderId, int total) {
	}

	private record Side(ConfigurableApplicationContext context, Consumer<Order> emit, String topic, String table) {
	}

	private record Load(int emitters, int batch, int keys) {
	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class,
			OrganicSynapseAutoConfiguration.class, KafkaAutoConfiguration.class, DataSourceAutoConfiguration.class,
			DataSourceTransactionManagerAutoConfiguration.class, TransactionAutoConfiguration.class,
			JacksonAutoConfiguration.class })
	static class OrganicSide {

	}

	@EnableAutoConfiguration
	static class ModulithSide {

	}

}
