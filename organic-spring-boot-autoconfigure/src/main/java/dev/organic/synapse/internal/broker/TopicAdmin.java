package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** What a synapse asks of the broker about topics, as one principal. */
final class TopicAdmin implements AutoCloseable {

	private static final int PATIENCE_MILLIS = 3000;

	private final Admin admin;

	TopicAdmin(Map<String, Object> settings) {
		this.admin = Admin.create(ClientSettings.admin(settings));
	}

	String clusterId() {
		return String
			.valueOf(get(admin.describeCluster(new DescribeClusterOptions().timeoutMs(PATIENCE_MILLIS)).clusterId()));
	}

	/** Throws if the broker does not answer. */
	Map<String, Presence> look(Collection<String> topics) {
		return look(topics, (description) -> {
		});
	}

	/** Also hands over the description of each topic that is there. */
	Map<String, Presence> look(Collection<String> topics, Consumer<TopicDescription> there) {
		Map<String, Presence> found = new HashMap<>();
		admin.describeTopics(topics, new DescribeTopicsOptions().timeoutMs(PATIENCE_MILLIS))
			.topicNameValues()
			.forEach((topic, description) -> {
				RuntimeException failure = failureOf(description);
				boolean missing = failure instanceof UnknownTopicOrPartitionException;
				if (failure != null && !missing && !BrokerFaults.isDenial(failure)) {
					throw failure;
				}
				if (failure == null) {
					there.accept(get(description));
				}
				found.put(topic, (failure == null) ? Presence.THERE : missing ? Presence.MISSING : Presence.HIDDEN);
			});
		return found;
	}

	/** Returns why each topic that is still not there could not be created. */
	Map<String, RuntimeException> create(Collection<NewTopic> topics) {
		Map<String, RuntimeException> failures = new HashMap<>();
		admin.createTopics(topics, new CreateTopicsOptions().timeoutMs(5 * PATIENCE_MILLIS))
			.values()
			.forEach((topic, created) -> {
				RuntimeException failure = failureOf(created);
				if (failure != null && !(failure instanceof TopicExistsException)) {
					failures.put(topic, failure);
				}
			});
		return failures;
	}

	/** Returns a topic's settings, or none if this principal may not read them. */
	Map<String, String> settingsOf(String topic) {
		ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
		try {
			return Objects
				.requireNonNull(get(admin
					.describeConfigs(List.of(resource), new DescribeConfigsOptions().timeoutMs(PATIENCE_MILLIS))
					.all()).get(resource))
				.entries()
				.stream()
				.filter((entry) -> entry.value() != null)
				.collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
		}
		catch (AuthorizationException ex) {
			return Map.of();
		}
	}

	boolean mayWrite(String topic) {
		return get(admin
			.describeTopics(List.of(topic),
					new DescribeTopicsOptions().timeoutMs(PATIENCE_MILLIS).includeAuthorizedOperations(true))
			.allTopicNames()).values()
			.stream()
			.map(TopicDescription::authorizedOperations)
			.anyMatch((rights) -> rights != null && rights.contains(AclOperation.WRITE));
	}

	private static @Nullable RuntimeException failureOf(Future<?> call) {
		try {
			get(call);
			return null;
		}
		catch (RuntimeException ex) {
			return ex;
		}
	}

	private static <T> T get(Future<T> call) {
		try {
			return call.get();
		}
		catch (ExecutionException ex) {
			throw (ex.getCause() instanceof RuntimeException cause) ? cause : new IllegalStateException(ex.getCause());
		}
		catch (InterruptedException ex) {
			throw new InterruptException(ex);
		}
	}

	@Override
	public void close() {
		admin.close(Duration.ZERO);
	}

	/** What a principal can see of a topic. */
	enum Presence {

		THERE, MISSING,

		/** It has no right on the topic at all, and so is not told whether it exists. */
		HIDDEN

	}

}
