package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;

import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

import org.springframework.util.Assert;

import dev.organic.synapse.internal.broker.KafkaClients;

/** Reads a topic once, on the caller's thread, as far as it reaches now. */
public final class TopicScan implements AutoCloseable {

	private final KafkaConsumer<byte[], byte[]> consumer;

	public TopicScan(KafkaClients clients) {
		this.consumer = clients.loneConsumer();
	}

	static List<TopicPartition> partitionsOf(KafkaConsumer<byte[], byte[]> consumer, String topic) {
		return consumer.partitionsFor(topic, ReadProgress.PATIENCE)
			.stream()
			.map((info) -> new TopicPartition(topic, info.partition()))
			.toList();
	}

	/**
	 * Reads each partition from an offset, or from its beginning.
	 * @param next is moved on with each record
	 */
	public void read(String topic, Map<TopicPartition, Long> next, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
		consumer.endOffsets(partitionsOf(consumer, topic), ReadProgress.PATIENCE)
			.forEach((partition, end) -> read(partition, next.getOrDefault(partition, 0L), end, (record) -> {
				reader.accept(record);
				next.put(partition, record.offset() + 1);
			}));
	}

	/** Returns those of the records at these offsets that are still there. */
	List<ConsumerRecord<byte[], byte[]>> fetch(TopicPartition partition, Collection<Long> offsets) {
		TreeSet<Long> left = new TreeSet<>(offsets);
		long end = consumer.endOffsets(List.of(partition), ReadProgress.PATIENCE).getOrDefault(partition, 0L);
		List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
		while (!left.isEmpty()) {
			long first = left.first();
			read(partition, first, Math.min(end, first + 1), (record) -> {
				if (left.remove(record.offset())) {
					found.add(record);
				}
			});
			left.remove(first);
		}
		return found;
	}

	/** The last poll may go beyond the end. */
	private void read(TopicPartition partition, long from, long end, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
		consumer.assign(List.of(partition));
		consumer.seek(partition, from);
		long movedAt = System.nanoTime();
		while (true) {
			try {
				if (consumer.position(partition, ReadProgress.PATIENCE) >= end) {
					return;
				}
				ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(100));
				records.forEach(reader);
				movedAt = records.isEmpty() ? movedAt : System.nanoTime();
			}
			catch (InvalidOffsetException ex) {
				LostPlaces.rewind(consumer, ex);
			}
			Assert.state(System.nanoTime() - movedAt < 3 * ReadProgress.PATIENCE.toNanos(),
					"The broker sends no records.");
		}
	}

	@Override
	public void close() {
		consumer.close(CloseOptions.timeout(Duration.ZERO));
	}

}
