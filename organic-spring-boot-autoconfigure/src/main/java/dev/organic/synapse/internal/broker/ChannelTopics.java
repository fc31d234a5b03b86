package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.wire.Channel;

/**
 * Finds out which of a channel's topics can be used, and creates those that are missing.
 * Only the thread of the {@link BrokerWatch} uses it.
 */
final class ChannelTopics {

	/** Kafka's default, for a topic whose settings cannot be read. */
	static final Duration USUAL_TOMBSTONE_LIFE = Duration.ofDays(1);

	/** Longer than most cells stay away with a shared change still in their outbox. */
	private static final Duration OWN_TOMBSTONE_LIFE = Duration.ofDays(7);

	/** Between two looks at what the cell can do without. */
	private static final Duration RARELY = Duration.ofSeconds(30);

	private final Map<String, NewTopic> topics = new LinkedHashMap<>();

	/** Those that the cell cannot do without, each with the right that it needs first. */
	private final Map<String, AclOperation> needed = new LinkedHashMap<>();

	private final Map<String, String> faults = new HashMap<>();

	private final Map<String, Partitions> partitions = new HashMap<>();

	/** Hidden from the cell's principal, and only read, by another that has seen them. */
	private final Set<String> seenByOthers = new HashSet<>();

	private final Channel channel;

	private final KafkaClients clients;

	private @Nullable Duration tombstoneLife;

	private long fullLookDue = System.nanoTime();

	private boolean helped;

	ChannelTopics(Channel channel, KafkaClients clients) {
		this.channel = channel;
		this.clients = clients;
		add(channel.name(), channel.partitions(), Map.of());
		add(channel.repliesTopic(), 1, Map.of(TopicConfig.RETENTION_MS_CONFIG, "3600000"));
		add(channel.deadTopic(), 1, Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"));
		if (channel.sends() || !channel.in().isEmpty() || !channel.shares()) {
			needed.put(channel.name(), channel.sends() ? AclOperation.WRITE : AclOperation.READ);
		}
		if (channel.shares()) {
			add(channel.storeTopic(), 1, Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT,
					TopicConfig.DELETE_RETENTION_MS_CONFIG, Long.toString(OWN_TOMBSTONE_LIFE.toMillis())));
			needed.put(channel.storeTopic(), AclOperation.READ);
		}
	}

	private void add(String name, int count, Map<String, String> settings) {
		topics.put(name,
				new NewTopic(name, Optional.of(count), Optional.ofNullable(channel.replicas())).configs(settings));
	}

	boolean isNeeded(String topic) {
		return needed.containsKey(topic);
	}

	/** Those of the needed topics, as the last check saw them. */
	Map<String, Partitions> partitions() {
		return Map.copyOf(partitions);
	}

	Duration tombstoneLife() {
		return Objects.requireNonNullElse(tombstoneLife, USUAL_TOMBSTONE_LIFE);
	}

	/**
	 * Returns why each topic that cannot be used cannot. Throws if there is no broker.
	 */
	Map<String, String> check(TopicAdmin admin) {
		boolean full = System.nanoTime() - fullLookDue >= 0;
		Set<String> asked = new HashSet<>(full ? topics.keySet() : needed.keySet());
		partitions.clear();
		Map<String, TopicAdmin.Presence> found = admin.look(asked, (topic) -> {
			if (isNeeded(topic.name())) {
				partitions.put(topic.name(), Partitions.seenIn(topic));
			}
		});
		fullLookDue = full ? System.nanoTime() + RARELY.toNanos() : fullLookDue;
		Map<String, String> now = new HashMap<>();
		List<NewTopic> missing = those(found, TopicAdmin.Presence.MISSING);
		if (!missing.isEmpty()) {
			admin.create(missing)
				.forEach(
						(topic, failure) -> now.put(topic, "The topic " + topic + " is missing, and cannot be created. "
								+ BrokerFaults.describe(failure, AclOperation.CREATE, topic)));
		}
		for (NewTopic hidden : those(found, TopicAdmin.Presence.HIDDEN)) {
			AclOperation right = needed.get(hidden.name());
			if (right != null && !seenByOthers.contains(hidden.name())) {
				now.put(hidden.name(),
						BrokerFaults.describe(new TopicAuthorizationException(""), right, hidden.name()));
			}
		}
		if (now.keySet().stream().anyMatch(needed::containsKey)) {
			askOthers(admin, now.keySet(), (topic) -> {
				// What another principal can see, the cell's own may still not write.
				if (found.get(topic) == TopicAdmin.Presence.MISSING) {
					now.remove(topic);
				}
				else if (needed.get(topic) == AclOperation.READ) {
					seenByOthers.add(topic);
					now.remove(topic);
				}
			});
		}
		if (channel.shares() && tombstoneLife == null && !now.containsKey(channel.storeTopic())) {
			checkCompaction(admin, now);
		}
		faults.keySet().removeAll(asked);
		faults.putAll(now);
		return Map.copyOf(faults);
	}

	/**
	 * Once, has the application's other principals create the topics that only other
	 * cells may need. This can take seconds, so it comes after the first check.
	 */
	void createForOthers(TopicAdmin admin) {
		if (!helped) {
			helped = true;
			Map<String, TopicAdmin.Presence> found = admin.look(topics.keySet());
			found.entrySet()
				.removeIf((each) -> each.getValue() == TopicAdmin.Presence.THERE || isNeeded(each.getKey()));
			askOthers(admin, found.keySet(), faults::remove);
		}
	}

	private List<NewTopic> those(Map<String, TopicAdmin.Presence> found, TopicAdmin.Presence wanted) {
		return topics.values().stream().filter((topic) -> found.get(topic.name()) == wanted).toList();
	}

	/**
	 * Tells of each topic that another principal sees on the same cluster, or creates.
	 */
	private void askOthers(TopicAdmin own, Set<String> wanted, Consumer<String> there) {
		Set<String> left = new HashSet<>(wanted);
		for (Map<String, Object> principal : clients.otherPrincipals()) {
			if (left.isEmpty()) {
				return;
			}
			try (TopicAdmin other = new TopicAdmin(principal)) {
				Map<String, TopicAdmin.Presence> found = other.clusterId().equals(own.clusterId()) ? other.look(left)
						: Map.of();
				List<NewTopic> missing = those(found, TopicAdmin.Presence.MISSING);
				Set<String> failed = missing.isEmpty() ? Set.of() : other.create(missing).keySet();
				found.forEach((topic, presence) -> {
					if (presence != TopicAdmin.Presence.HIDDEN && !failed.contains(topic) && left.remove(topic)) {
						there.accept(topic);
					}
				});
			}
			catch (RuntimeException ex) {
				SynapseLog.get().debug("Another of the application's Kafka clients cannot reach the broker.", ex);
			}
		}
	}

	/** A client that may not read the topic's settings has to trust them. */
	private void checkCompaction(TopicAdmin admin, Map<String, String> now) {
		Map<String, String> settings;
		try {
			settings = admin.settingsOf(channel.storeTopic());
		}
		catch (UnknownTopicOrPartitionException ex) {
			// It has just been created, with compaction. The next check reads the rest.
			return;
		}
		if (settings.getOrDefault(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)
			.equals(TopicConfig.CLEANUP_POLICY_COMPACT)) {
			String life = settings.get(TopicConfig.DELETE_RETENTION_MS_CONFIG);
			tombstoneLife = (life != null) ? Duration.ofMillis(Long.parseLong(life)) : USUAL_TOMBSTONE_LIFE;
		}
		else {
			now.put(channel.storeTopic(), "The topic " + channel.storeTopic()
					+ " would lose shared chemicals with time. Set its cleanup.policy to compact.");
		}
	}

}
