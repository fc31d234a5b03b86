package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.wire.Channel;

/**
 * Watches the broker and the channel's topics. Nothing is sent or read before a topic
 * exists, so a broker never makes the store's by itself, without compaction.
 */
public final class BrokerWatch {

	private static final long PAUSE_MILLIS = 1000;

	/** The most partitions of a topic that a fault names. */
	private static final int NAMED_PARTITIONS = 5;

	private final StoppableThread thread = new StoppableThread("broker-watch", this::watch);

	private final KafkaClients clients;

	private final ChannelTopics topics;

	private volatile State state = new State("The broker has not been reached yet.", Map.of(), Map.of(),
			ChannelTopics.USUAL_TOMBSTONE_LIFE);

	private volatile boolean probed;

	public BrokerWatch(Channel channel, KafkaClients clients) {
		this.clients = clients;
		this.topics = new ChannelTopics(channel, clients);
	}

	public void start() {
		thread.start();
	}

	public boolean isUp() {
		return state.unreachable() == null;
	}

	public boolean canUse(String topic) {
		return faultOf(topic) == null;
	}

	/** Why a topic cannot be used, if that is known without trying. */
	public @Nullable String faultOf(String topic) {
		State now = state;
		return (now.unreachable() != null) ? now.unreachable() : now.topics().get(topic);
	}

	/**
	 * Why the broker, or a topic that the cell cannot do without, cannot be used, or not
	 * all of it.
	 */
	public @Nullable String fault() {
		State now = state;
		if (now.unreachable() != null) {
			return now.unreachable();
		}
		List<String> faults = new ArrayList<>();
		now.topics().forEach((topic, fault) -> {
			if (topics.isNeeded(topic)) {
				faults.add(fault);
			}
		});
		now.partitions()
			.forEach((topic, partitions) -> partitions.leaderless()
				.stream()
				.limit(NAMED_PARTITIONS)
				.forEach((number) -> faults.add("The partition " + topic + "-" + number + " has no leader.")));
		return faults.stream().sorted().reduce((one, other) -> one + " " + other).orElse(null);
	}

	public Partitions partitionsOf(String topic) {
		return state.partitions().getOrDefault(topic, Partitions.UNSEEN);
	}

	public boolean wasProbed() {
		return probed;
	}

	/** How long the store's topic keeps a tombstone at least. */
	public Duration tombstoneLife() {
		return state.tombstoneLife();
	}

	private void watch(StoppableThread self) {
		do {
			// A new client follows a factory that has switched to another cluster.
			try (TopicAdmin admin = new TopicAdmin(clients.principal())) {
				long workedAt = System.nanoTime();
				do {
					workedAt = probe(admin) ? System.nanoTime() : workedAt;
				}
				while (System.nanoTime() - workedAt < TopicProducer.CONNECTING && self.pause(PAUSE_MILLIS));
			}
			catch (RuntimeException ex) {
				lost(ex);
			}
		}
		while (self.pause(PAUSE_MILLIS));
	}

	private boolean probe(TopicAdmin admin) {
		try {
			state = new State(null, topics.check(admin), topics.partitions(), topics.tombstoneLife());
			probed = true;
			topics.createForOthers(admin);
			return true;
		}
		catch (RuntimeException ex) {
			lost(ex);
			return false;
		}
	}

	private void lost(RuntimeException failure) {
		state = new State("The broker cannot be reached: " + BrokerFaults.describe(failure), Map.of(), Map.of(),
				topics.tombstoneLife());
		probed = true;
	}

	public void close() {
		thread.stop(1);
	}

	private record State(@Nullable String unreachable, Map<String, String> topics, Map<String, Partitions> partitions,
			Duration tombstoneLife) {
	}

}
