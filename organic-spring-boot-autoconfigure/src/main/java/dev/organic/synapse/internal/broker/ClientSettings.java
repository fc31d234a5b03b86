package dev.organic.synapse.internal.broker;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;

/**
 * Turns the settings of the application's clients into the synapse's. It keeps how they
 * reach and trust the broker, their tuning, and any name that Kafka does not know, which
 * a login module may want. It replaces whatever the guarantees rest on.
 */
final class ClientSettings {

	/** Left to Kafka's defaults, or given when the client is made. */
	private static final Pattern DROPPED = Pattern.compile("(key|value)\\.(de)?serializer|interceptor\\.classes"
			+ "|partitioner\\.(class|ignore\\.keys)|transactional\\.id|transaction\\..*|group\\.(id|instance\\.id)");

	/** Above {@code max-record-size}, for the headers. */
	private static final int HEADER_ROOM = 32_768;

	private static final AtomicInteger CLIENTS = new AtomicInteger();

	private ClientSettings() {
	}

	static Map<String, Object> producer(Map<String, Object> given, int maxRecordSize) {
		Map<String, Object> settings = taken(given);
		// The senders decide when to give up. With one request in flight, no retry can
		// overtake another record.
		settings.putAll(Map.of(ProducerConfig.ACKS_CONFIG, "all", ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true,
				ProducerConfig.RETRIES_CONFIG, Integer.MAX_VALUE, ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
				Integer.MAX_VALUE, ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1,
				ProducerConfig.MAX_BLOCK_MS_CONFIG, 1000));
		// A record's headers are some 250 bytes, so the default would batch only a few
		// dozen.
		long batch = limit(settings, ProducerConfig.BATCH_SIZE_CONFIG, 128 * 1024, 0, Integer.MAX_VALUE);
		long request = limit(settings, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, 1 << 20,
				(long) maxRecordSize + HEADER_ROOM, Integer.MAX_VALUE);
		limit(settings, ProducerConfig.BUFFER_MEMORY_CONFIG, 32 << 20, 2 * Math.max(batch, request), Long.MAX_VALUE);
		limit(settings, ProducerConfig.LINGER_MS_CONFIG, 1, 0, 100);
		return settings;
	}

	static Map<String, Object> member(Map<String, Object> given, String group) {
		Map<String, Object> settings = consumer(given);
		settings.put(ConsumerConfig.GROUP_ID_CONFIG, group);
		return settings;
	}

	/** For a consumer that belongs to no group, and is given its partitions. */
	static Map<String, Object> lone(Map<String, Object> given) {
		Map<String, Object> settings = consumer(given);
		settings.keySet().removeIf((name) -> name.startsWith("group."));
		return settings;
	}

	private static Map<String, Object> consumer(Map<String, Object> given) {
		Map<String, Object> settings = taken(given);
		settings.putAll(
				Map.of(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false, ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
						false, ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed",
						ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none", ConsumerConfig.CHECK_CRCS_CONFIG, true));
		// Every other request on the connection waits behind a fetch.
		limit(settings, ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 500, 0, 500);
		return settings;
	}

	/** For an admin client that is the same principal as another client. */
	static Map<String, Object> admin(Map<String, Object> given) {
		return taken(connection(given));
	}

	/** Leaves what any kind of client can use. */
	static Map<String, Object> connection(Map<String, Object> given) {
		Map<String, Object> settings = new HashMap<>(given);
		settings.keySet()
			.removeIf((name) -> ProducerConfig.configNames().contains(name) != ConsumerConfig.configNames()
				.contains(name));
		return settings;
	}

	private static Map<String, Object> taken(Map<String, Object> given) {
		Map<String, Object> settings = new HashMap<>(given);
		settings.keySet().removeIf(DROPPED.asMatchPredicate());
		// Two clients with one id would collide in JMX.
		Object id = settings.get(CommonClientConfigs.CLIENT_ID_CONFIG);
		settings.put(CommonClientConfigs.CLIENT_ID_CONFIG,
				((id != null) ? id + "-" : "") + "organic-" + CLIENTS.incrementAndGet());
		return settings;
	}

	/**
	 * A value that is no number, such as a config provider's variable, counts as none.
	 */
	static long number(Map<String, Object> settings, String name, long fallback) {
		String given = String.valueOf(settings.get(name)).strip();
		return given.matches("[0-9]{1,18}") ? Long.parseLong(given) : fallback;
	}

	private static long limit(Map<String, Object> settings, String name, long fallback, long least, long most) {
		long value = Math.min(most, Math.max(least, number(settings, name, fallback)));
		settings.put(name, Long.toString(value));
		return value;
	}

}
