package dev.organic.synapse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.test.KafkaClusterTestKit;
import org.apache.kafka.common.test.TestKitNodes;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;

/** One broker of a cluster is away, slow or silent, and the others work. */
@Tag("slow")
class ClusterFaultTests extends Channels {

	@AutoClose
	private KafkaClusterTestKit cluster;

	@AutoClose
	private Admin admin;

	private String direct;

	@BeforeEach
	void startCluster() throws Exception {
		cluster = new KafkaClusterTestKit.Builder(
				new TestKitNodes.Builder().setNumBrokerNodes(3).setNumControllerNodes(1).build())
			.setConfigProp("offsets.topic.num.partitions", "1")
			.setConfigProp("group.min.session.timeout.ms", "1000")
			.setConfigProp("group.initial.rebalance.delay.ms", "0")
			.build();
		cluster.format();
		cluster.startup();
		cluster.waitForReadyBrokers();
		admin = cluster.admin();
		direct = "--spring.kafka.bootstrap-servers=" + cluster.bootstrapServers();
	}

	private void create(NewTopic topic) {
		assertThat(admin.createTopics(List.of(topic)).all()).succeedsWithin(Duration.ofSeconds(30));
		eventually(() -> assertThat(admin.describeTopics(List.of(topic.name())).allTopicNames())
			.succeedsWithin(Duration.ofSeconds(30)));
	}

	/** The partitions 0 and 1 are on the brokers of those numbers. */
	private void createTwoPartitions() {
		create(new NewTopic(channel, Map.of(0, List.of(0), 1, List.of(1))));
	}

	private Map<Integer, KafkaRelay> relayEachBroker() throws Exception {
		Map<Integer, Integer> ports = new ConcurrentHashMap<>();
		Map<Integer, KafkaRelay> relays = new ConcurrentHashMap<>();
		eventually(() -> assertThat(admin.describeCluster().nodes().get()).hasSize(3));
		for (Node node : admin.describeCluster().nodes().get()) {
			relays.put(node.id(), relay(new KafkaRelay(node.port(), ports)));
		}
		return relays;
	}

	/** Emits one order for each of so many keys of a partition. */
	private static void emit(Instance shop, int partition, int keys) {
		shop.commit(() -> IntStream.iterate(1000, (n) -> n + 1)
			.mapToObj((n) -> "k" + n)
			.filter((key) -> Utils.toPositive(Utils.murmur2(PlainClient.bytes(key))) % 2 == partition)
			.limit(keys)
			.forEach((key) -> shop.plasma().emit(Chemical.of("order").with("key", key))));
	}

	private Instance warmShop(String broker) {
		Instance shop = start("shop", Idle.class, "out=order", ownDatabase(), broker).connected();
		shop.plasma().emit(numbered("order", 0).with("text", "x".repeat(500)));
		shop.awaitEmptyOutbox();
		return shop;
	}

	private static long pending(Instance shop) {
		return shop.bean(Outbox.class).counts().pending();
	}

	@Test
	void partitionWithoutALeaderLeavesTheOthersTheirWay() {
		createTwoPartitions();
		Instance shop = warmShop(direct);
		cluster.brokers().get(1).shutdown();
		emit(shop, 1, 3000);
		emit(shop, 0, 12_000);
		eventually(() -> assertThat(pending(shop)).isEqualTo(3000));
		shop.awaitDown(channel + "-1 has no leader");
		cluster.brokers().get(1).startup();
		shop.awaitEmptyOutbox();
		assertThat(shop.connected().failures("error")).isEmpty();
	}

	@Test
	void rowsOfASlowPartitionLeaveWhileTheOthersHaveTraffic() throws Exception {
		createTwoPartitions();
		Map<Integer, KafkaRelay> relays = relayEachBroker();
		Instance shop = warmShop(relays.get(0).argument());
		relays.get(1).delayAnswers(ApiKeys.PRODUCE, Duration.ofSeconds(7));
		emit(shop, 1, 1);
		long slow = shop.bean(Outbox.class).list(0, 1).get(0).id();
		eventually(() -> {
			emit(shop, 0, 1);
			assertThat(shop.bean(Outbox.class).list(0, 1)).noneMatch((row) -> row.id() == slow);
		});
	}

	@Test
	void healthStaysDownForASilentPartitionWhileTheOthersRowsLeave() throws Exception {
		createTwoPartitions();
		Map<Integer, KafkaRelay> relays = relayEachBroker();
		Instance shop = warmShop(relays.get(0).argument());
		relays.get(1).loseRequests(ApiKeys.PRODUCE);
		emit(shop, 1, 1);
		shop.awaitDown("acknowledge");
		emit(shop, 0, 1);
		eventually(() -> assertThat(pending(shop)).isOne());
		during(Duration.ofSeconds(15), () -> {
			emit(shop, 0, 1);
			assertThat(shop.healthDetails()).contains("acknowledge");
		});
		relays.get(1).heal();
		shop.awaitEmptyOutbox();
		shop.connected();
	}

	@ParameterizedTest
	@CsvSource({ "in=order, false", "in=order, true", "broadcast=order, false" })
	void readerGoesOnWhereTheLogOfAnUncleanLeaderDiverges(String way, boolean restarts) {
		create(new NewTopic("__consumer_offsets", Map.of(0, List.of(2))).configs(Map.of("cleanup.policy", "compact")));
		create(new NewTopic(channel, Map.of(0, List.of(0, 1)))
			.configs(Map.of("unclean.leader.election.enable", "true")));
		PlainClient client = new PlainClient(Map.of("bootstrap.servers", cluster.bootstrapServers()));
		Instance bank = start("bank", Orders.class, PLAIN, way, direct).connected();
		client.send(PlainClient.json(channel, "order", "{\"n\": 1}"));
		cluster.brokers().get(1).shutdown();
		client.send(PlainClient.json(channel, "order", "{\"n\": 2}"));
		eventually(() -> assertThat(bank.seen("order", "n")).containsExactly(1, 2));
		if (restarts) {
			bank.context().close();
		}
		cluster.brokers().get(0).shutdown();
		cluster.brokers().get(1).startup();
		client.send(PlainClient.json(channel, "order", "{\"n\": 3}"));
		assertThat(client.values(channel)).containsExactly("{\"n\": 1}", "{\"n\": 3}");
		Orders orders = (restarts ? start("bank", Orders.class, PLAIN, way, direct) : bank).bean(Orders.class);
		eventually(() -> assertThat(orders.got).isEqualTo(restarts ? List.of(3) : List.of(1, 2, 3)));
		assertThat(orders.missed).containsExactly(channel + "-0@2");
	}

	static class Orders {

		final List<Integer> got = new CopyOnWriteArrayList<>();

		final List<String> missed = new CopyOnWriteArrayList<>();

		@Reaction(pattern = "{type: 'plasma/reactionFailed'}")
		void onFailure(Chemical notice) {
			missed.add(notice.get("chemical.origin", String.class));
		}

		@Reaction(pattern = "order")
		void on(Chemical order) {
			got.add(order.get("n", Integer.class));
		}

	}

}
