package dev.organic.released;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;

/** The topics of one channel, as plain Kafka clients see them. */
record Topics(String channel) {

	static Admin admin() {
		return Admin.create(client());
	}

	private static Map<String, Object> client() {
		return Map.of("bootstrap.servers", Kafka.address(), "retry.backoff.ms", 20, "fetch.max.wait.ms", 20);
	}

	/** Makes them with one partition each, so that records arrive in the order sent. */
	static Topics create(String channel) {
		try (Admin admin = admin()) {
			admin
				.createTopics(List.of(topic(channel), topic(channel + ".replies"), topic(channel + ".dead"),
						topic(channel + ".store").configs(Map.of("cleanup.policy", "compact"))))
				.all()
				.toCompletionStage()
				.toCompletableFuture()
				.join();
		}
		return new Topics(channel);
	}

	private static NewTopic topic(String name) {
		return new NewTopic(name, 1, (short) 1);
	}

	void send(WireRecord... records) {
		try (var producer = new KafkaProducer<>(client(), new ByteArraySerializer(), new ByteArraySerializer())) {
			for (WireRecord record : records) {
				assertThat(producer.send(record.on(channel))).succeedsWithin(Duration.ofSeconds(30));
			}
		}
	}

	/** Reads a topic from its start until it has given a number of matching records. */
	List<WireRecord> await(String topic, int count, Predicate<WireRecord> wanted) {
		List<WireRecord> found = new ArrayList<>();
		try (var consumer = new KafkaConsumer<>(client(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
			List<TopicPartition> partitions = consumer.partitionsFor(channel + topic)
				.stream()
				.map((each) -> new TopicPartition(each.topic(), each.partition()))
				.toList();
			consumer.assign(partitions);
			consumer.seekToBeginning(partitions);
			Calls.eventually(() -> {
				consumer.poll(Duration.ofMillis(50)).forEach((record) -> found.add(WireRecord.of(topic, record)));
				assertThat(found).filteredOn(wanted).hasSizeGreaterThanOrEqualTo(count);
			});
		}
		return found.stream().filter(wanted).toList();
	}

	WireRecord await(String topic, String header, String value) {
		return await(topic, 1, (record) -> value.equals(record.headers().get(header))).get(0);
	}

}
