package dev.organic.synapse;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Writes and reads topics as a program does that is no cell. */
record PlainClient(Map<String, Object> settings) {

	static PlainClient ofSharedBroker() {
		return new PlainClient(Map.of("bootstrap.servers", Kafka.address()));
	}

	/** Makes a CloudEvent in binary mode. Further headers are pairs of name and value. */
	static ProducerRecord<byte[], byte[]> event(String topic, String type, byte[] data, String... headers) {
		Map<String, String> all = new LinkedHashMap<>(Map.of("ce_specversion", "1.0", "ce_source", "python", "ce_id",
				UUID.randomUUID().toString(), "ce_type", type));
		for (int i = 0; i < headers.length; i += 2) {
			all.put(headers[i], headers[i + 1]);
		}
		ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topic, bytes("k"), data);
		all.forEach((name, value) -> record.headers().add(name, bytes(value)));
		return record;
	}

	static ProducerRecord<byte[], byte[]> json(String topic, String type, String json) {
		return event(topic, type, bytes(json), "content-type", "application/json");
	}

	static ProducerRecord<byte[], byte[]> copy(ConsumerRecord<byte[], byte[]> record) {
		return new ProducerRecord<>(record.topic(), null, record.key(), record.value(), record.headers());
	}

	static byte[] bytes(String text) {
		return text.getBytes(StandardCharsets.UTF_8);
	}

	static String text(byte[] bytes) {
		return (bytes != null) ? new String(bytes, StandardCharsets.UTF_8) : null;
	}

	void create(String topic, Map<String, String> config) {
		try (Admin admin = Admin.create(settings)) {
			assertThat(admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1).configs(config))).all())
				.succeedsWithin(Duration.ofSeconds(30));
		}
	}

	/** Makes a topic that the broker compacts as soon as it can. */
	void createCompacted(String topic, Duration tombstones) {
		create(topic, Map.of("cleanup.policy", "compact", "segment.ms", "50", "min.cleanable.dirty.ratio", "0",
				"delete.retention.ms", String.valueOf(tombstones.toMillis())));
	}

	/** Adds records of a type that no cell shares, until the others are as wanted. */
	void compactUntil(String topic, Predicate<List<ConsumerRecord<byte[], byte[]>>> wanted) {
		await().atMost(Duration.ofSeconds(60)).until(() -> {
			send(json(topic, "filler", "{}"));
			return wanted.test(read(topic).stream().filter((record) -> !"k".equals(text(record.key()))).toList());
		});
	}

	void send(ProducerRecord<byte[], byte[]> record) {
		send(List.of(record));
	}

	void send(List<ProducerRecord<byte[], byte[]>> records) {
		try (var producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
			records.stream()
				.map(producer::send)
				.toList()
				.forEach((sent) -> assertThat(sent).succeedsWithin(Duration.ofSeconds(30)));
		}
	}

	/** Reads all that a topic has now. */
	List<ConsumerRecord<byte[], byte[]>> read(String topic) {
		Map<String, Object> quick = new HashMap<>(settings);
		quick.put("fetch.max.wait.ms", 10);
		try (var consumer = new KafkaConsumer<>(quick, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
			List<TopicPartition> partitions = consumer.partitionsFor(topic)
				.stream()
				.map((each) -> new TopicPartition(topic, each.partition()))
				.toList();
			consumer.assign(partitions);
			consumer.seekToBeginning(partitions);
			List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
			consumer.endOffsets(partitions).forEach((partition, end) -> {
				while (consumer.position(partition) < end) {
					consumer.poll(Duration.ofMillis(50)).forEach(records::add);
				}
			});
			return records;
		}
	}

	List<String> values(String topic) {
		return read(topic).stream().map((record) -> text(record.value())).toList();
	}

}
