package dev.organic.synapse;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;
import dev.organic.testing.MySql;

import static org.assertj.core.api.Assertions.assertThat;

/** The outbox's relay and the inbox, on MariaDB or MySQL. */
@Tag("slow")
class MySqlCellTests extends Channels {

	private static final int KEYS = 20;

	private static final String TEXT = "Grüße 🧬";

	private static String database(String driver) {
		return "--spring.datasource.url=" + MySql.newDatabase(driver);
	}

	private static void emit(Instance shop, int from, int to) {
		IntStream.range(from, to).forEach((n) -> shop.plasma().emit(new Step(n % KEYS, n, TEXT)));
	}

	private static long count(Instance cell, String rows) {
		return cell.bean(JdbcClient.class).sql("SELECT COUNT(*) FROM " + rows).query(Long.class).single();
	}

	@ParameterizedTest
	@ValueSource(strings = { MySql.MARIADB_DRIVER, MySql.MYSQL_DRIVER })
	void recordsThatAreSentTwiceHaveOneEffectInTheOrderOfTheirKey(String driver) {
		KafkaRelay relay = relay();
		String shops = database(driver);
		Instance shop = start("shop", Idle.class, "out=Step", shops, relay.argument()).connected();
		Instance bank = start("bank", Bank.class, "in=Step", database(driver));
		JdbcClient jdbc = bank.bean(JdbcClient.class);
		jdbc.sql("CREATE TABLE effect (id BIGINT AUTO_INCREMENT PRIMARY KEY, n INT, text VARCHAR(20))"
				+ " ENGINE=InnoDB CHARSET=utf8mb4")
			.update();
		shop.rollBack(() -> emit(shop, 0, 10));
		emit(shop, 0, 100);
		shop.awaitEmptyOutbox();
		relay.loseAnswers(ApiKeys.PRODUCE);
		shop.commit(() -> emit(shop, 100, 1300));
		eventually(() -> assertThat(relay.losses()).isPositive());
		Instance sibling = start("shop", Idle.class, "out=Step", shops, "--organic.outbox.poll-interval=50ms");
		sibling.awaitEmptyOutbox();
		relay.heal();
		IntStream.range(1300, 1500).forEach((n) -> emit((n % 2 == 0) ? shop : sibling, n, n + 1));
		eventually(() -> assertThat(count(bank, "effect")).isGreaterThanOrEqualTo(1500));
		List<Integer> effects = jdbc.sql("SELECT n FROM effect WHERE text = ? ORDER BY n % ?, id")
			.params(TEXT, KEYS)
			.query(Integer.class)
			.list();
		assertThat(effects).isEqualTo(IntStream.range(0, 1500).map((i) -> i % 75 * KEYS + i / 75).boxed().toList());
		assertThat(kafka.read(channel)).as("some were sent twice").hasSizeGreaterThan(1500);
	}

	@ParameterizedTest
	@ValueSource(strings = { MySql.MARIADB_DRIVER, MySql.MYSQL_DRIVER })
	void inboxRemembersAValueWhileItIsStoredAndThenForgetsIt(String driver) {
		Instance a = start("a", Idle.class, "share=Step", database(driver)).connected();
		a.plasma().storeAndOverride(new Step(1, 1, TEXT), "key");
		String[] settings = { "share=Step", database(driver), "remember=4s" };
		Instance first = start("b", Ledger.class, settings);
		List<Step> got = first.bean(Ledger.class).got;
		eventually(() -> assertThat(got).containsExactly(new Step(1, 1, TEXT)));
		during(Duration.ofSeconds(10), () -> assertThat(count(first, "organic_inbox")).isOne());
		Instance second = start("b", Ledger.class, settings);
		second.awaitEmptyOutbox();
		assertThat(got).hasSize(1);
		assertThat(second.bean(Ledger.class).got).isEmpty();
		a.plasma().trashAll("Step");
		eventually(() -> assertThat(count(first, "organic_inbox")).isZero());
	}

	@Test
	void rowThatChangedAfterTheSnapshotCostsAnEventNoAttempt() {
		Instance bank = start("bank", Contested.class, "in=Step", "attempts=1", database(MySql.MARIADB_DRIVER))
			.connected();
		emit(start("shop", Idle.class, PLAIN, "out=Step").connected(), 0, 1);
		eventually(() -> assertThat(bank.bean(Contested.class).runs).hasValue(2));
	}

	record Step(int key, int n, String text) {
	}

	record Bank(JdbcClient jdbc) {

		@Reaction
		void step(Step step) {
			jdbc.sql("INSERT INTO effect (n, text) VALUES (?, ?)").params(step.n(), step.text()).update();
		}

	}

	static class Contested {

		final AtomicInteger runs = new AtomicInteger();

		@Reaction
		void step(Step step) throws SQLException {
			if (runs.incrementAndGet() == 1) {
				throw new SQLException("Record has changed since last read", "HY000", 1020);
			}
		}

	}

	static class Ledger {

		final List<Step> got = new CopyOnWriteArrayList<>();

		@Reaction(delivery = Delivery.DURABLE)
		void note(Step step) {
			got.add(step);
		}

	}

}
