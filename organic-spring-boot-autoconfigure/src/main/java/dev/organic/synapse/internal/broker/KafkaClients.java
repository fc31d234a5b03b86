package dev.organic.synapse.internal.broker;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;

import dev.organic.synapse.internal.wire.Channel;

/**
 * Kafka's clients, configured as the application's own are, but for bytes and with the
 * settings that the guarantees rest on.
 */
public final class KafkaClients {

	private final DefaultKafkaProducerFactory<byte[], byte[]> producers;

	private final KafkaTemplate<byte[], byte[]> template;

	private final Map<String, Object> consumer;

	private final Map<String, Object> admin;

	public KafkaClients(BeanFactory beans, Channel channel, boolean throughOutbox) {
		ProducerFactory<?, ?> given = beans.getBean(ProducerFactory.class);
		Map<String, Object> producer = new HashMap<>(given.getConfigurationProperties());
		producer.putAll(Map.of(ProducerConfig.ACKS_CONFIG, "all", ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true));
		producer.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
		producer.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, 5000);
		// A record's headers are some 250 bytes, so the default would batch only a few
		// dozen.
		producer.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 * 1024);
		producer.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
				Math.max(1 << 20, channel.maxRecordSize() + 16_384));
		if (throughOutbox) {
			// Each worker waits for its own record, so lingering would fill no batch.
			producer.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, 0);
		}
		this.producers = new DefaultKafkaProducerFactory<>(producer, new ByteArraySerializer(),
				new ByteArraySerializer());
		this.template = new KafkaTemplate<>(producers);
		this.template.setProducerListener(null);
		ConsumerFactory<?, ?> consumers = beans.getBean(ConsumerFactory.class);
		this.consumer = new HashMap<>(consumers.getConfigurationProperties());
		this.consumer.remove(ConsumerConfig.GROUP_ID_CONFIG);
		this.consumer.putAll(
				Map.of(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false, ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
						false, ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed"));
		this.consumer.putIfAbsent(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
		// A batch must end within max.poll.interval.ms, or it is delivered again and
		// again.
		consumer.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 100);
		this.admin = beans.getBean(KafkaAdmin.class).getConfigurationProperties();
	}

	/** Never throws: a failure is in the future. */
	public CompletableFuture<?> send(ProducerRecord<byte[], byte[]> record) {
		try {
			return template.send(record);
		}
		catch (RuntimeException ex) {
			return CompletableFuture.failedFuture(ex);
		}
	}

	public ConsumerFactory<byte[], byte[]> groupConsumers() {
		return consumers(consumer);
	}

	/** One that belongs to no group, and is given its partitions. */
	public org.apache.kafka.clients.consumer.Consumer<byte[], byte[]> loneConsumer() {
		Map<String, Object> lone = new HashMap<>(consumer);
		lone.keySet()
			.removeAll(Set.of(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, ConsumerConfig.CLIENT_ID_CONFIG,
					ConsumerConfig.GROUP_PROTOCOL_CONFIG));
		lone.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
		return consumers(lone).createConsumer();
	}

	private static ConsumerFactory<byte[], byte[]> consumers(Map<String, Object> settings) {
		return new DefaultKafkaConsumerFactory<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
	}

	Admin admin() {
		return Admin.create(admin);
	}

	public void close() {
		producers.setPhysicalCloseTimeout(5);
		producers.destroy();
	}

}
