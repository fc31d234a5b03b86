package dev.organic.synapse;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.plasma.Plasma;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Three cells write, remove and expire shared keys while records and acknowledgements are
 * lost, cells restart and the topic is compacted. Each write has the next number.
 */
@Tag("slow")
class SharedStoreChaosTests extends Channels {

	private static final int STEPS = 150;

	private static final int KEYS = 4;

	private final String store = channel + ".store";

	private final List<String> regressions = new CopyOnWriteArrayList<>();

	/** What the last write of each key has left. */
	private final Map<Object, Object> expected = new HashMap<>();

	@ParameterizedTest
	@ValueSource(longs = { 1, 2, 3 })
	void allEndWithTheLastWritesAndNoKeyGoesBack(long seed) {
		kafka.createCompacted(store, Duration.ofHours(1));
		Random random = new Random(seed);
		List<Member> cells = Stream.of("a", "b", "c").map(Member::new).toList();
		for (int n = 1; n <= STEPS; n++) {
			step(cells.get(random.nextInt(3)), "k" + random.nextInt(KEYS), n, random.nextInt(100));
			during(Duration.ofMillis(random.nextInt(60)), () -> cells.forEach(Member::look));
		}
		cells.forEach((cell) -> cell.relay.heal());
		cells.forEach((cell) -> cell.instance.awaitEmptyOutbox());
		eventually(() -> assertThat(cells).allSatisfy((cell) -> assertThat(cell.look()).isEqualTo(expected)));
		kafka.compactUntil(store,
				(left) -> left.stream().filter((each) -> each.value() != null).count() == expected.size()
						&& left.stream().map((each) -> PlainClient.text(each.key())).distinct().count() == left.size());
		Member late = new Member("late");
		eventually(() -> assertThat(late.look()).isEqualTo(expected));
		assertThat(regressions).isEmpty();
		assertThat(cells.stream().mapToInt((cell) -> cell.relay.losses()).sum()).isGreaterThan(3);
	}

	private void step(Member cell, String key, int n, int choice) {
		Plasma plasma = cell.instance.plasma();
		if (choice < 50) {
			plasma.storeAndOverride(numbered("price", n).with("key", key), "key");
			expected.put(key, n);
		}
		else if (choice < 62) {
			if (plasma.take("{type: price, key: " + key + "}").isPresent()) {
				expected.remove(key);
			}
		}
		else if (choice < 68) {
			plasma.store(numbered("price", n).with("key", "brief" + n), Duration.ofMillis(300));
		}
		else if (choice < 76) {
			cell.relay.loseAnswers(ApiKeys.PRODUCE);
		}
		else if (choice < 80) {
			cell.relay.loseRequests(ApiKeys.PRODUCE);
		}
		else if (choice < 83) {
			cell.relay.loseAnswers(ApiKeys.FETCH);
		}
		else if (choice < 95) {
			cell.relay.heal();
		}
		else {
			cell.restart();
		}
	}

	private final class Member {

		private final KafkaRelay relay = relay();

		private final String database = ownDatabase();

		private final String name;

		/** Twice the newest number of each key, and one more once that was removed. */
		private final Map<Object, Integer> newest = new HashMap<>();

		private Instance instance;

		Member(String name) {
			this.name = name;
			begin();
		}

		private void begin() {
			instance = start(name, Idle.class, "share=price", database, relay.argument(),
					"--organic.outbox.poll-interval=200ms", "--spring.datasource.hikari.maximum-pool-size=4");
			newest.clear();
		}

		void restart() {
			relay.goAway();
			instance.context().close();
			relay.heal();
			begin();
		}

		Map<Object, Object> look() {
			Map<Object, Object> content = instance.plasma()
				.getAll("price")
				.stream()
				.collect(Collectors.toMap((each) -> each.get("key"), (each) -> each.get("n")));
			newest.replaceAll((key, rank) -> content.containsKey(key) ? rank : rank | 1);
			content.forEach((key, n) -> {
				Integer before = newest.put(key, 2 * (Integer) n);
				if (before != null && before > 2 * (Integer) n) {
					regressions.add(name + " has " + key + " = " + n + " after " + before / 2.0);
				}
			});
			return content;
		}

	}

}
