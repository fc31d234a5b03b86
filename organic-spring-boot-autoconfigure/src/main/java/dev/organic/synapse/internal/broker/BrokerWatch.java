package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedExceptionUtils;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.synapse.internal.wire.Channel;

/**
 * Watches the broker, and creates the channel's topics. Nothing is sent or read before
 * they exist, so a broker never makes the store's topic by itself, without compaction.
 */
public final class BrokerWatch {

	private static final int PROBE_MILLIS = 3000;

	private static final Log logger = LogFactory.getLog(KafkaSynapse.class);

	private final CountDownLatch probed = new CountDownLatch(1);

	private final Channel channel;

	private final KafkaClients clients;

	private final StoppableThread thread;

	private boolean storeChecked;

	private volatile @Nullable String fault = "The broker has not been reached yet";

	/** Makes a watch, which runs some work after each probe that succeeds. */
	public BrokerWatch(Channel channel, KafkaClients clients, Runnable whileUp) {
		this.channel = channel;
		this.clients = clients;
		this.thread = new StoppableThread("broker-watch", (self) -> watch(self, whileUp));
	}

	public void start() {
		thread.start();
	}

	public boolean isUp() {
		return fault == null;
	}

	public @Nullable String fault() {
		return fault;
	}

	public boolean wasProbed() {
		return probed.getCount() == 0;
	}

	private void watch(StoppableThread self, Runnable whileUp) {
		Admin admin = null;
		do {
			try {
				admin = (admin != null) ? admin : clients.admin();
				ensureTopics(admin);
				if (!storeChecked && !channel.share().patterns().isEmpty()) {
					checkCompaction(admin);
				}
				if (fault != null) {
					logger.info("The channel " + channel.name() + " is connected.");
				}
				fault = null;
				whileUp.run();
			}
			catch (ExecutionException | RuntimeException ex) {
				lost(ex);
			}
			catch (InterruptedException ex) {
				self.signal();
			}
			probed.countDown();
		}
		while (self.pause(1000));
		if (admin != null) {
			admin.close(Duration.ZERO);
		}
	}

	public void lost(Throwable failure) {
		String reason = Notation.oneLine(NestedExceptionUtils.getMostSpecificCause(failure).toString());
		if (thread.isOn() && (fault == null || !wasProbed())) {
			logger.warn("The channel " + channel.name() + " cannot use its broker, and keeps trying: " + reason);
		}
		fault = reason;
	}

	private void ensureTopics(Admin admin) throws ExecutionException, InterruptedException {
		List<NewTopic> topics = new ArrayList<>(List.of(topic(channel.name(), channel.partitions()),
				topic(channel.repliesTopic(), 1).configs(Map.of(TopicConfig.RETENTION_MS_CONFIG, "3600000")),
				topic(channel.deadTopic(), 1).configs(Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"))));
		if (!channel.share().patterns().isEmpty()) {
			topics.add(topic(channel.storeTopic(), 1)
				.configs(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)));
		}
		Map<String, KafkaFuture<TopicDescription>> found = admin
			.describeTopics(topics.stream().map(NewTopic::name).toList(),
					new DescribeTopicsOptions().timeoutMs(PROBE_MILLIS))
			.topicNameValues();
		for (NewTopic topic : topics) {
			if (failsWith(Objects.requireNonNull(found.get(topic.name())), UnknownTopicOrPartitionException.class)) {
				var unused = failsWith(
						admin.createTopics(List.of(topic), new CreateTopicsOptions().timeoutMs(5 * PROBE_MILLIS)).all(),
						TopicExistsException.class);
			}
		}
	}

	/** A client that may not read the topic's settings has to trust them. */
	private void checkCompaction(Admin admin) throws ExecutionException, InterruptedException {
		KafkaFuture<Map<ConfigResource, Config>> settings = admin
			.describeConfigs(List.of(new ConfigResource(ConfigResource.Type.TOPIC, channel.storeTopic())),
					new DescribeConfigsOptions().timeoutMs(PROBE_MILLIS))
			.all();
		if (!failsWith(settings, AuthorizationException.class) && !settings.get()
			.values()
			.stream()
			.allMatch((config) -> config.get(TopicConfig.CLEANUP_POLICY_CONFIG)
				.value()
				.equals(TopicConfig.CLEANUP_POLICY_COMPACT))) {
			throw new IllegalStateException("The topic " + channel.storeTopic()
					+ " would lose shared chemicals with time. Set its cleanup.policy to compact.");
		}
		storeChecked = true;
	}

	private static boolean failsWith(Future<?> call, Class<? extends Exception> expected)
			throws ExecutionException, InterruptedException {
		try {
			call.get();
			return false;
		}
		catch (ExecutionException ex) {
			if (!expected.isInstance(ex.getCause())) {
				throw ex;
			}
			return true;
		}
	}

	private NewTopic topic(String name, int partitions) {
		return new NewTopic(name, Optional.of(partitions), Optional.ofNullable(channel.replicas()));
	}

	public void close() {
		thread.stop(1);
	}

}
