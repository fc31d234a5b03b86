package dev.organic.benchmarks.synapse;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.serializer.JacksonJsonSerializer;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

import dev.organic.autoconfigure.OrganicSynapseAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.synapse.KafkaSynapse;

/**
 * Times whole runs, from the first send to the last delivery, with no database. Both
 * sides send keyed JSON to six partitions with {@code acks=all} and idempotence, report a
 * failed send, bind it to a record, and commit offsets after the listener. Both have the
 * synapse's batch size.
 */
public final class SynapseReport {

	private static final int CHEMICALS = 100_000;

	private static final AtomicLong DELIVERED = new AtomicLong();

	private SynapseReport() {
	}

	public static void run() {
		EmbeddedKafkaKraftBroker broker = new EmbeddedKafkaKraftBroker(1, 6, "plain");
		broker.afterPropertiesSet();
		try (ConfigurableApplicationContext sender = start(broker, "sender", "out");
				ConfigurableApplicationContext receiver = start(broker, "receiver", "in", Reacting.class,
						Listening.class)) {
			KafkaTemplate<String, Order> template = new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(
					Map.of("bootstrap.servers", broker.getBrokersAsString(), "acks", "all", "batch.size", 128 * 1024),
					new StringSerializer(), new JacksonJsonSerializer<Order>()));
			Plasma plasma = sender.getBean(Plasma.class);
			// A few go first, since a synapse with no broker yet does not hold its
			// emitter back.
			rate(plasma::emit, 100);
			Rounds.compare("A record from one cell to another", 10, 8, () -> rate(plasma::emit, CHEMICALS),
					() -> rate((order) -> {
						var unused = template.send("plain", order.orderId(), order);
					}, CHEMICALS));
			Rounds.compare("The same, where the peer also writes CloudEvents headers", 2, 8,
					() -> rate(plasma::emit, CHEMICALS), () -> rate((order) -> {
						var unused = template.send(asCloudEvent(order));
					}, CHEMICALS));
			template.getProducerFactory().reset();
		}
		finally {
			broker.destroy();
		}
	}

	private static ConfigurableApplicationContext start(EmbeddedKafkaKraftBroker broker, String cell, String direction,
			Class<?>... beans) {
		String dna = "organic.dna.membrane.Synapse.";
		return Applications.start(Map.of("spring.application.name", cell, "spring.kafka.bootstrap-servers",
				broker.getBrokersAsString(), "spring.kafka.consumer.auto-offset-reset", "earliest", dna + "source",
				KafkaSynapse.class.getName(), dna + "channel", "cells", dna + "key", "orderId", dna + direction,
				"Order"), Stream.concat(Stream.of(WithKafka.class), Stream.of(beans)).toArray(Class<?>[]::new));
	}

	private static ProducerRecord<String, Order> asCloudEvent(Order order) {
		ProducerRecord<String, Order> record = new ProducerRecord<>("plain", order.orderId(), order);
		Map.of("ce_specversion", "1.0", "ce_id", UUID.randomUUID().toString(), "ce_source", "sender", "ce_type",
				"Order", "ce_time", Instant.now().toString(), "content-type", "application/json")
			.forEach((name, value) -> record.headers().add(name, value.getBytes(StandardCharsets.UTF_8)));
		return record;
	}

	private static double rate(Consumer<Order> send, int count) {
		DELIVERED.set(0);
		long start = System.nanoTime();
		for (int n = 0; n < count; n++) {
			send.accept(new Order("order-" + n % 1000, n));
		}
		while (DELIVERED.get() < count) {
			Applications.check("whole minutes spent", 0, (System.nanoTime() - start) / Duration.ofMinutes(1).toNanos());
			LockSupport.parkNanos(2_000_000);
		}
		Applications.check("deliveries", count, DELIVERED.get());
		return count * 1e9 / (System.nanoTime() - start);
	}

	/** What both sides deliver. */
	public record Order(String orderId, int total) {
	}

	@ImportAutoConfiguration({ KafkaAutoConfiguration.class, OrganicSynapseAutoConfiguration.class })
	static class WithKafka {

	}

	static class Reacting {

		@Reaction("Order")
		void on(Order order) {
			DELIVERED.incrementAndGet();
		}

	}

	static class Listening {

		@KafkaListener(topics = "plain", groupId = "plain",
				properties = {
						"value.deserializer=org.springframework.kafka.support.serializer.JacksonJsonDeserializer",
						"spring.json.trusted.packages=dev.organic.benchmarks.synapse" })
		void on(Order order) {
			DELIVERED.incrementAndGet();
		}

	}

}
