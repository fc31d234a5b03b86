package dev.organic.testing;

import java.util.Map;

import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** A real broker for tests, which all of them share. */
public final class Kafka {

	private static EmbeddedKafkaKraftBroker shared;

	private Kafka() {
	}

	public static synchronized String address() {
		if (shared == null) {
			shared = new EmbeddedKafkaKraftBroker(1, 1);
			shared.brokerProperties(Map.of("group.initial.rebalance.delay.ms", "0", "group.min.session.timeout.ms",
					"1000", "offsets.topic.num.partitions", "1", "auto.create.topics.enable", "false",
					"log.cleaner.dedupe.buffer.size", "2097152", "log.cleaner.backoff.ms", "200",
					"transaction.state.log.replication.factor", "1", "transaction.state.log.min.isr", "1",
					"transaction.state.log.num.partitions", "1"));
			shared.brokerListProperty("test.kafka.address");
			shared.afterPropertiesSet();
			Runtime.getRuntime().addShutdownHook(new Thread(shared::destroy));
		}
		return shared.getBrokersAsString();
	}

	/**
	 * Stops the broker, runs some work, and starts it again on the same port with its
	 * data.
	 */
	public static void whileAway(Runnable work) {
		address();
		var broker = shared.getCluster().brokers().values().iterator().next();
		broker.shutdown();
		broker.awaitShutdown();
		try {
			work.run();
		}
		finally {
			broker.startup();
		}
	}

}
