package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

import dev.organic.synapse.internal.wire.Channel;

/** Makes a synapse's Kafka clients. Whoever asks for one closes it. */
public record KafkaClients(ApplicationKafka application, Channel channel) {

	Producer<byte[], byte[]> producer() {
		return new KafkaProducer<>(ClientSettings.producer(application.producer().get(), channel.maxRecordSize()),
				new ByteArraySerializer(), new ByteArraySerializer());
	}

	public KafkaConsumer<byte[], byte[]> groupMember() {
		return consumer(ClientSettings.member(application.consumer().get(), channel.group()));
	}

	/** One that belongs to no group, and is given its partitions. */
	public KafkaConsumer<byte[], byte[]> loneConsumer() {
		return consumer(ClientSettings.lone(application.consumer().get()));
	}

	/** How long a consumer may take over one record. */
	public Duration pollInterval() {
		return Duration.ofMillis(ClientSettings.number(application.consumer().get(),
				ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG, 300_000));
	}

	private static KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> settings) {
		return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
	}

	/**
	 * The settings of the principal that the cell cannot do without: the producer's if it
	 * sends, and else the consumer's.
	 */
	Map<String, Object> principal() {
		return (channel.sends() ? application.producer() : application.consumer()).get();
	}

	/** The settings of the application's other principals, which may have more rights. */
	List<Map<String, Object>> otherPrincipals() {
		Map<String, Object> own = principal();
		Set<Object> seen = new HashSet<>(Set.of(ApplicationKafka.identity(own)));
		return Stream.of(application.consumer(), application.producer(), application.admin())
			.map(Supplier::get)
			.filter((other) -> ApplicationKafka.seemUsableBeside(other, own)
					&& seen.add(ApplicationKafka.identity(other)))
			.toList();
	}

	/** Asks the broker whether the producer has the right to write a topic by now. */
	boolean mayWrite(String topic) {
		try (TopicAdmin admin = new TopicAdmin(application.producer().get())) {
			return admin.mayWrite(topic);
		}
		catch (RuntimeException ex) {
			return false;
		}
	}

}
