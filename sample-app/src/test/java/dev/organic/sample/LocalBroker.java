package dev.organic.sample;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/**
 * A Kafka broker for trying the two cells. It picks a free port, and leaves its address
 * where their profiles look for it.
 */
public final class LocalBroker implements AutoCloseable {

	private final EmbeddedKafkaKraftBroker broker = new EmbeddedKafkaKraftBroker(1, 1);

	private final Path note;

	public LocalBroker(Path data) throws IOException {
		broker.brokerProperties(Map.of("group.initial.rebalance.delay.ms", "0", "offsets.topic.num.partitions", "1"));
		broker.brokerListProperty("sample.broker");
		broker.afterPropertiesSet();
		note = Files.writeString(Files.createDirectories(data).resolve("broker.properties"),
				"spring.kafka.bootstrap-servers=" + address() + "\n");
	}

	public static void main(String[] arguments) throws IOException, InterruptedException {
		LoggingSystem.get(LocalBroker.class.getClassLoader()).setLogLevel(null, LogLevel.WARN);
		LocalBroker local = new LocalBroker(Path.of("data"));
		Runtime.getRuntime().addShutdownHook(new Thread(local::close));
		System.out.println("The broker is at " + local.address() + ". Ctrl+C stops it, and its records go with it.");
		Thread.currentThread().join();
	}

	public String address() {
		return broker.getBrokersAsString();
	}

	@Override
	public void close() {
		note.toFile().delete();
		broker.destroy();
	}

}
