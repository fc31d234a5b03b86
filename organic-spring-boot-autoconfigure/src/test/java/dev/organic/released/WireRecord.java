package dev.organic.released;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import tools.jackson.databind.json.JsonMapper;

/**
 * A Kafka record. Its key, headers and value are the UTF-8 of these texts.
 *
 * @param kind its name in a fixture
 * @param topic what follows the channel's name
 */
record WireRecord(String kind, String topic, String key, Map<String, String> headers, String value) {

	static List<WireRecord> in(String fixture) {
		return Fixtures.lines(fixture)
			.stream()
			.map((line) -> JsonMapper.shared().readValue(line, WireRecord.class))
			.toList();
	}

	static List<WireRecord> released(Naming naming) {
		return in("kafka/" + naming.label() + ".jsonl");
	}

	static WireRecord released(Naming naming, String kind) {
		return released(naming).stream().filter((record) -> record.kind().equals(kind)).findFirst().orElseThrow();
	}

	static WireRecord of(String topic, ConsumerRecord<byte[], byte[]> record) {
		Map<String, String> headers = new LinkedHashMap<>();
		record.headers().forEach((header) -> headers.put(header.key(), text(header.value())));
		return new WireRecord("", topic, text(record.key()), headers, text(record.value()));
	}

	ProducerRecord<byte[], byte[]> on(String channel) {
		ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(channel + topic, bytes(key), bytes(value));
		headers.forEach((name, text) -> record.headers().add(name, bytes(text)));
		return record;
	}

	WireRecord movedTo(String otherTopic) {
		return new WireRecord(kind, otherTopic, key, headers, value);
	}

	WireRecord with(String header, String text) {
		Map<String, String> changed = new LinkedHashMap<>(headers);
		changed.put(header, text);
		return new WireRecord(kind, topic, key, changed, value);
	}

	private static String text(byte[] bytes) {
		return (bytes != null) ? new String(bytes, StandardCharsets.UTF_8) : null;
	}

	private static byte[] bytes(String text) {
		return (text != null) ? text.getBytes(StandardCharsets.UTF_8) : null;
	}

}
