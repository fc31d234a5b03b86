package dev.organic.synapse;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.cell.Sender;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;
import dev.organic.testing.SecuredKafka;

import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.ResourceType.GROUP;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Cells on a broker with TLS, SASL and ACLs, with the least rights that the manual lists.
 */
@Tag("slow")
class SecuredBrokerTests extends Channels {

	@AutoClose
	private static SecuredKafka broker;

	private final PlainClient root = new PlainClient(Map.copyOf(broker.client("root")));

	private final String dead = channel + ".dead";

	private final String replies = channel + ".replies";

	private final String store = channel + ".store";

	@BeforeAll
	static void startBroker(@TempDir Path folder) throws Exception {
		broker = new SecuredKafka(folder, "shop", "bank");
	}

	private static Stream<String> login(String user, String... prefixes) {
		return Stream.of(prefixes)
			.flatMap((prefix) -> broker.client(user)
				.entrySet()
				.stream()
				.map((each) -> "--spring.kafka." + prefix + (each.getKey().equals("bootstrap.servers")
						? "bootstrap-servers" : "properties." + each.getKey()) + "=" + each.getValue()));
	}

	/** Nothing under {@code spring.kafka} itself leads to a broker. */
	private Instance start(String cell, Stream<String> login, String... settings) {
		KafkaRelay nowhere = relay();
		nowhere.goAway();
		return start(cell, Bank.class,
				Stream.of(Stream.of(nowhere.argument()), login, Stream.of(settings))
					.flatMap((each) -> each)
					.toArray(String[]::new));
	}

	private Instance cell(String name, String... settings) {
		return start(name, login(name, "producer.", "consumer."), settings);
	}

	private void createTopics() {
		Stream.of(channel, dead, replies).forEach((topic) -> root.create(topic, Map.of()));
		root.create(store, Map.of("cleanup.policy", "compact"));
	}

	private void allowReceiving() {
		broker.allow("bank", READ, TOPIC, channel);
		broker.allow("bank", READ, GROUP, channel + ".bank");
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void senderNeedsOnlyToWriteAndAReceiverToReadInItsGroup(String database) {
		root.create(channel, Map.of());
		broker.allow("shop", WRITE, TOPIC, channel);
		allowReceiving();
		Instance shop = start("shop", login("shop", "producer."), database, "out=order");
		Instance bank = start("bank", login("bank", "consumer."), database, "in=order");
		shop.plasma().emit(numbered("order", 1));
		eventually(() -> assertThat(bank.seen("order", "n")).containsExactly(1));
		during(Duration.ofSeconds(3), () -> assertThat(List.of(shop.health(), bank.health())).containsOnly("UP"));
	}

	@Test
	void topicsAreCreatedByTheAdminWhereTheCellItselfMayNot() {
		Stream.of(channel, store).forEach((topic) -> broker.allow("shop", WRITE, TOPIC, topic));
		broker.allow("shop", READ, TOPIC, store);
		Instance shop = start("shop", Stream.concat(login("root", ""), login("shop", "producer.", "consumer.")),
				"out=order", "share=price");
		shop.connected().plasma().emit(numbered("order", 1));
		eventually(() -> assertThat(root.read(channel)).hasSize(1));
		eventually(() -> assertThat(broker.admin().listTopics().names().get()).contains(store, dead, replies));
	}

	@Test
	void missingTopicNamesTheRightToCreateIt() {
		broker.allow("shop", WRITE, TOPIC, channel);
		Instance shop = cell("shop", "out=order");
		shop.awaitDown("CREATE on the topic " + channel);
		broker.allow("shop", CREATE, TOPIC, channel);
		shop.connected();
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void senderThatMayNotWriteSaysSoAndLosesNothing(String database) {
		createTopics();
		Instance shop = cell("shop", database, "out=order", "--organic.outbox.retry.max-attempts=1");
		shop.awaitDown("WRITE on the topic " + channel);
		broker.allow("shop", READ, TOPIC, channel);
		for (int round = 1; round <= 2; round++) {
			int sent = 20 * round;
			IntStream.range(sent - 20, sent).forEach((n) -> shop.plasma().emit(numbered("order", n)));
			during(Duration.ofSeconds(3), () -> assertThat(shop.failures("error")).isEmpty());
			shop.awaitDown("WRITE on the topic " + channel);
			broker.allow("shop", WRITE, TOPIC, channel);
			eventually(() -> assertThat(root.values(channel))
				.isEqualTo(IntStream.range(0, sent).mapToObj((n) -> "{\"key\":\"k\",\"n\":" + n + "}").toList()));
			shop.connected();
			broker.revoke("shop", WRITE, TOPIC, channel);
		}
	}

	@Test
	void receiverNamesEachRightThatItLacksAndGoesOnOnceItHasIt() {
		createTopics();
		root.send(List.of(PlainClient.json(channel, "order", "{\"n\": 1}"),
				PlainClient.json(channel, "order", "{broken"), PlainClient.json(channel, "order", "{\"n\": 2}")));
		Instance bank = cell("bank", PLAIN, "in=order");
		bank.awaitDown("READ on the topic " + channel);
		broker.allow("bank", WRITE, TOPIC, channel);
		bank.awaitDown("READ on the group " + channel + ".bank");
		broker.allow("bank", READ, GROUP, channel + ".bank");
		bank.awaitDown("READ on the topic " + channel);
		broker.allow("bank", READ, TOPIC, channel);
		bank.awaitDown("WRITE on the topic " + dead);
		during(Duration.ofSeconds(4), () -> assertThat(bank.health()).isEqualTo("DOWN"));
		assertThat(bank.seen("order", "n")).containsExactly(1);
		broker.allow("bank", WRITE, TOPIC, dead);
		eventually(() -> assertThat(bank.seen("order", "n")).containsExactly(1, 2));
		assertThat(root.values(dead)).containsExactly("{broken");
		bank.connected();
		broker.revoke("bank", READ, GROUP, channel + ".bank");
		bank.awaitDown("READ on the group " + channel + ".bank");
	}

	@Test
	void questionsNeedTheRightsOnTheReplies() {
		createTopics();
		broker.allow("shop", WRITE, TOPIC, channel);
		allowReceiving();
		Instance shop = cell("shop", "out=quote", "--organic.plasma.reply-timeout=90s").connected();
		Instance bank = cell("bank", "in=quote").connected();
		CompletableFuture<Object> answer = shop.plasma().ask("quote");
		shop.awaitDown("READ on the topic " + replies);
		bank.awaitDown("WRITE on the topic " + replies);
		broker.allow("shop", READ, TOPIC, replies);
		broker.allow("bank", WRITE, TOPIC, replies);
		assertThat(answer).succeedsWithin(Duration.ofSeconds(60)).isEqualTo(5);
		shop.connected();
		bank.connected();
	}

	@Test
	void cellThatOnlyReadsTheStoreNeedsNoRightToWrite() {
		createTopics();
		Stream.of(READ, WRITE).forEach((right) -> broker.allow("shop", right, TOPIC, store));
		Instance shop = cell("shop", "share=price").connected();
		shop.plasma().store(numbered("price", 1));
		shop.plasma().store(numbered("price", 2), Duration.ofSeconds(1));
		eventually(() -> assertThat(root.read(store)).hasSize(2));
		shop.context().close();
		Instance bank = cell("bank", "share=price");
		bank.awaitDown("READ on the topic " + store);
		broker.allow("bank", READ, TOPIC, store);
		eventually(() -> assertThat(bank.plasma().getAll("price")).containsExactly(numbered("price", 1)));
		bank.connected();
		during(Duration.ofSeconds(13), () -> assertThat(bank.health()).isEqualTo("UP"));
		assertThat(bank.failures("error")).isEmpty();
	}

	@Test
	void producerAndConsumerMayBeTwoPrincipals() {
		createTopics();
		broker.allow("shop", WRITE, TOPIC, channel);
		broker.allow("bank", READ, TOPIC, store);
		root.send(PlainClient.json(store, "price", "{}"));
		Instance cell = start("shop", Stream.concat(login("shop", "producer."), login("bank", "consumer.")),
				"out=order", "share=price");
		cell.connected().plasma().emit(numbered("order", 1));
		eventually(() -> assertThat(root.read(channel)).hasSize(1));
		eventually(() -> assertThat(cell.plasma().getAll("price")).hasSize(1));
		broker.admin().deleteTopics(List.of(store));
		cell.awaitDown("The topic " + store + " is missing");
		root.create(store, Map.of("cleanup.policy", "compact"));
		cell.connected();
	}

	@Test
	void brokerIsTrustedByAnSslBundleAndNotWithoutOne() {
		root.create(channel, Map.of());
		broker.allow("shop", WRITE, TOPIC, channel);
		Map<String, String> client = broker.client("shop");
		Supplier<Stream<String>> untrusting = () -> login("shop", "").filter((each) -> !each.contains("truststore"));
		start("shop", untrusting.get(), "out=order").awaitDown("SSL handshake failed");
		start("shop", untrusting.get(), "out=order", "--spring.kafka.ssl.bundle=broker",
				"--spring.ssl.bundle.jks.broker.truststore.location=" + client.get("ssl.truststore.location"),
				"--spring.ssl.bundle.jks.broker.truststore.password=" + client.get("ssl.truststore.password"))
			.plasma()
			.emit(numbered("order", 1));
		eventually(() -> assertThat(root.read(channel)).hasSize(1));
	}

	@Test
	void loginThatIsRefusedIsNamedWithoutItsPassword() {
		Instance shop = cell("stranger", "out=order");
		shop.awaitDown("Authentication failed");
		assertThat(shop.healthDetails()).doesNotContain("secret");
	}

	static class Bank {

		@Reaction("quote")
		Integer quote(Sender sender) {
			return sender.name().equals("shop") ? 5 : null;
		}

	}

}
