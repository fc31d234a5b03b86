package dev.organic.synapse;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.ReactionException;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** What a cell tells of the records that it gives up, and how they are run again. */
@Tag("slow")
class DeadLetterTests extends Channels {

	private static List<DeadLetters.Entry> awaitLetters(Instance cell, int count) {
		eventually(() -> assertThat(cell.bean(DeadLetters.class).count()).isEqualTo(count));
		return cell.bean(DeadLetters.class).list(0, 1000);
	}

	private Instance bank(String... settings) {
		return start("bank", Bank.class, StringUtils.addStringToArray(settings, "attempts=1")).connected();
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void letterHasANoticeAndAMeterAndRunsAgainInItsCellAlone(String database) {
		Instance bank = bank(database, "in=order");
		Instance audit = start("audit", Bank.class, PLAIN, "in=order", "attempts=1");
		Instance mail = start("mail", Idle.class, PLAIN, "in=order");
		Instance shop = start("shop", Idle.class, PLAIN, "out=order");
		shop.plasma().emit(numbered("order", 1));
		DeadLetters letters = bank.bean(DeadLetters.class);
		DeadLetters.Entry letter = awaitLetters(bank, 1).get(0);
		assertThat(List.of(letter.channel(), letter.key(), letter.chemical(), letter.reason())).containsExactly(channel,
				"k", numbered("order", 1), "java.lang.IllegalStateException: closed for 1");
		assertThat(letter.createdAt()).isBetween(Instant.now().minusSeconds(60), Instant.now());
		eventually(() -> assertThat(bank.failures("chemical")).containsExactly(numbered("order", 1)));
		assertThat(bank.failures("error.message")).containsExactly("closed for 1");
		assertThat(bank.bean(MeterRegistry.class)
			.get("organic.synapse.dead")
			.tag("channel", channel)
			.functionCounter()
			.count()).isOne();

		assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> letters.retry(letter.id()))
			.withMessageContaining("closed for 1");
		assertThat(letters.list(0, 9)).containsExactly(letter);
		bank.bean(Bank.class).open = true;
		bank.rollBack(() -> assertThat(letters.retry(letter.id())).isTrue());
		assertThat(bank.bean(Bank.class).got).containsExactly("1 from shop");
		assertThat(List.of(letters.retry(letter.id()), letters.discard(letter.id()))).containsOnly(false);

		assertThat(bank(database, "in=order").bean(DeadLetters.class).count()).as("in another instance").isZero();
		assertThat(letters.discard(awaitLetters(audit, 1).get(0).id())).as("another cell's").isFalse();
		eventually(() -> assertThat(mail.seen("order", "n")).containsExactly(1));
		assertThat(kafka.read(channel)).hasSize(1);
	}

	@Test
	void allAreRunAgainInOrderAndThoseThatFailStay() {
		Instance bank = bank("in=order");
		kafka.send(IntStream.range(0, 250)
			.mapToObj((n) -> PlainClient.json(channel, "order", (n == 7) ? "{broken" : "{\"n\": " + n + "}"))
			.toList());
		awaitLetters(bank, 250);
		DeadLetters letters = bank.bean(DeadLetters.class);
		assertThat(letters.list(248, 5)).extracting((each) -> each.chemical().get("n")).containsExactly(248, 249);
		assertThatIllegalArgumentException().isThrownBy(() -> letters.list(0, 1001));
		bank.bean(Bank.class).open = true;
		assertThat(letters.retryAll()).isEqualTo(249);
		assertThat(bank.bean(Bank.class).got)
			.isEqualTo(IntStream.range(0, 250).filter((n) -> n != 7).mapToObj((n) -> n + " from python").toList());
		DeadLetters.Entry broken = awaitLetters(bank, 1).get(0);
		assertThat(broken.chemical()).isEqualTo(Chemical.of("order"));
		assertThat(letters.discard(broken.id())).isTrue();
		assertThat(letters.count()).isZero();
	}

	@Test
	void failureOfADeferredReactionHasOneNoticeAndOnlyThatRunsAgain() {
		Instance bank = bank("in=later");
		kafka.send(PlainClient.json(channel, "later", "{\"n\": 1}"));
		String id = awaitLetters(bank, 1).get(0).id();
		during(Duration.ofMillis(300), () -> assertThat(bank.failures("reaction")).hasSize(1));
		bank.bean(Bank.class).open = true;
		assertThat(bank.bean(DeadLetters.class).retry(id)).isTrue();
		assertThat(bank.bean(Bank.class).got).containsExactly("inline", "1 from python");
	}

	@Test
	void broadcastThatFailsEverywhereIsOneLetter() {
		List<Instance> banks = List.of(bank("broadcast=order"), bank("broadcast=order"));
		kafka.send(PlainClient.json(channel, "order", "{\"n\": 1}"));
		eventually(() -> assertThat(kafka.read(channel + ".dead")).hasSize(2));
		banks.get(1).bean(Bank.class).open = true;
		assertThat(banks.get(1).bean(DeadLetters.class).retry(awaitLetters(banks.get(0), 1).get(0).id())).isTrue();
		assertThat(banks.get(1).bean(Bank.class).got).containsExactly("1 from python");
	}

	@Test
	void sharedChemicalThatNoDurableCallCouldHoldRunsAgain() {
		String database = ownDatabase();
		Instance small = bank("share=price", database, "--organic.jdbc.max-payload-size=1KB");
		start("shop", Idle.class, PLAIN, "share=price").plasma()
			.store(numbered("price", 1).with("text", "x".repeat(2000)));
		String id = awaitLetters(small, 1).get(0).id();
		assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> small.bean(DeadLetters.class).retry(id))
			.withMessageContaining("max-payload-size");
		small.context().close();
		Instance bank = bank("share=price", database);
		assertThat(bank.bean(DeadLetters.class).retry(id)).isTrue();
		bank.awaitEmptyOutbox();
		assertThat(bank.bean(Bank.class).got).containsExactly("price");
	}

	@Test
	void recordTooLargeToBeCopiedIsRunFromItsPlaceAndOneNoLongerListedStays() {
		kafka.create(channel + ".dead", Map.of("max.message.bytes", "2000"));
		Instance bank = bank("in=order");
		kafka.send(PlainClient.json(channel, "order", "{\"n\": 1, \"text\": \"" + "x".repeat(5000) + "\"}"));
		DeadLetters.Entry letter = awaitLetters(bank, 1).get(0);
		assertThat(letter.reason()).contains("too large");
		DeadLetters other = bank("in=later").bean(DeadLetters.class);
		assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> other.retry(letter.id()))
			.withMessageContaining("Neither in nor broadcast lists it");
		bank.bean(Bank.class).open = true;
		assertThat(bank.bean(DeadLetters.class).retry(letter.id())).isTrue();
		assertThat(bank.bean(Bank.class).got).containsExactly("1 from python");
	}

	@Test
	void lettersBeyondTheLimitComeUpAsEarlierOnesAreSettled() {
		Instance bank = bank("in=order");
		IntFunction<ProducerRecord<byte[], byte[]>> letter = (n) -> PlainClient.event(channel + ".dead", "order", null,
				"ce_id", "e" + n, "organic_dead_cell", "bank", "organic_dead_origin", channel + "-0@" + n);
		kafka.send(IntStream.range(0, 100_002).mapToObj(letter).toList());
		DeadLetters letters = bank.bean(DeadLetters.class);
		assertThat(letters.count()).isEqualTo(100_000);
		kafka.send(IntStream.range(0, 60)
			.boxed()
			.flatMap((page) -> letters.list(1000 * page, 1000).stream())
			.map((entry) -> PlainClient.event(channel + ".dead", "note", null, "organic_dead_cell", "bank",
					"organic_dead_settled", entry.id()))
			.toList());
		assertThat(letters.count()).isEqualTo(40_002);
		assertThat(letters.list(40_001, 9)).extracting(DeadLetters.Entry::origin)
			.containsExactly(channel + "-0@100001");
	}

	private Instance onTheWeb(String... settings) {
		return bank(StringUtils.concatenateStringArrays(settings,
				new String[] { "in=order", "--spring.main.web-application-type=servlet", "--server.port=0",
						"--server.address=127.0.0.1", "--management.endpoints.web.exposure.include=synapse" }));
	}

	@Test
	void endpointMasksAndOnlyReadsByDefault() {
		Instance bank = onTheWeb();
		kafka.send(PlainClient.json(channel, "order", "{\"n\": 4711}"));
		String id = awaitLetters(bank, 1).get(0).id();
		Http http = Http.of(bank.context());
		JsonNode entry = http.get("/actuator/synapse").json().at("/entries/0");
		assertThat(
				Stream.of("/id", "/type", "/key", "/fields/n", "/reason").map((member) -> entry.at(member).asString()))
			.containsExactly(id, "order", "******", "******", "java.lang.IllegalStateException");
		assertThat(http.get("/actuator/synapse?limit=x").status()).isEqualTo(400);
		assertThat(List.of(http.send("POST", "/actuator/synapse/" + id, "{}"),
				http.send("POST", "/actuator/synapse", "{}"), http.send("DELETE", "/actuator/synapse/" + id, null)))
			.allMatch((reply) -> reply.status() >= 400);
		assertThat(bank.seen("order", "n")).hasSize(1);
		awaitLetters(bank, 1);
	}

	@Test
	void endpointRetriesAndDiscards() {
		KafkaRelay relay = relay();
		Instance bank = onTheWeb("--management.endpoint.synapse.access=unrestricted", relay.argument());
		kafka.send(IntStream.range(0, 4)
			.mapToObj((n) -> PlainClient.json(channel, "order", "{\"n\": " + n + "}"))
			.toList());
		List<String> paths = awaitLetters(bank, 4).stream().map((each) -> "/actuator/synapse/" + each.id()).toList();
		Http http = Http.of(bank.context());
		Http.Reply failed = http.send("POST", paths.get(0), "{}");
		assertThat(failed.status()).isEqualTo(409);
		assertThat(failed.body()).contains("IllegalStateException").doesNotContain("closed for");
		bank.bean(Bank.class).open = true;
		assertThat(Stream
			.of(http.send("POST", paths.get(0), "{}"), http.send("DELETE", paths.get(1), null),
					http.send("POST", paths.get(1), "{}"))
			.map(Http.Reply::status)).containsExactly(204, 204, 404);
		assertThat(http.send("POST", "/actuator/synapse", "{}").body()).isEqualTo("{\"retried\":2,\"dead\":0}");
		assertThat(bank.bean(Bank.class).got).containsExactly("0 from python", "2 from python", "3 from python");
		relay.goAway();
		Http.Reply away = http.get("/actuator/synapse");
		assertThat(away.status()).isEqualTo(503);
		assertThat(away.body()).contains(channel + ".dead cannot be read");
	}

	static class Bank {

		final List<String> got = new CopyOnWriteArrayList<>();

		volatile boolean open;

		@Reaction("order")
		void book(Chemical order, Sender sender) {
			Assert.state(open, "closed for " + order.get("n"));
			got.add(order.get("n") + " from " + sender.name());
		}

		@Reaction("later")
		void now() {
			got.add("inline");
		}

		@Reaction(pattern = "later", delivery = Delivery.ASYNC)
		void later(Chemical order, Sender sender) {
			book(order, sender);
		}

		@Reaction(pattern = "price", delivery = Delivery.DURABLE)
		void price() {
			got.add("price");
		}

	}

}
