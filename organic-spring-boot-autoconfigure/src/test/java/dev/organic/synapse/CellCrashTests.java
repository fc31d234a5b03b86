package dev.organic.synapse;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.outbox.Outbox;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Crashes;
import dev.organic.testing.Kafka;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@Tag("slow")
class CellCrashTests extends Channels {

	private static final int CHEMICALS = 10_000;

	private static final int KEYS = 100;

	@RegisterExtension
	private final Crashes crashes = new Crashes();

	@Test
	@Timeout(300)
	void noEffectIsLostOrDoubledThroughAKillAndABrokerOutage() throws Exception {
		String url = Postgres.newDatabase();
		JdbcClient jdbc = JdbcClient.create(new DriverManagerDataSource(url));
		jdbc.sql("CREATE TABLE effect (id BIGSERIAL PRIMARY KEY, n INT, pid BIGINT)").update();
		Instance shop = start("shop", Idle.class, "out=Step", "--spring.datasource.url=" + Postgres.newDatabase());
		Process victim = launch(url);
		Process survivor = launch(url);
		int sent = 0;
		// Most chemicals are kept back until both instances are at work.
		while (Crashes.count(jdbc, victim) < 100 || Crashes.count(jdbc, survivor) < 100) {
			int before = emit(shop, sent, Math.min(sent + KEYS, CHEMICALS / 2));
			await().atMost(Duration.ofSeconds(90))
				.pollDelay(Duration.ofMillis(500))
				.until(() -> Crashes.count(jdbc, null) == before);
			sent = before;
		}
		int later = emit(shop, sent, 7000);
		long atWork = Crashes.count(jdbc, victim) + 200;
		eventually(() -> assertThat(Crashes.count(jdbc, victim)).isGreaterThan(atWork));
		victim.destroyForcibly().waitFor();
		Kafka.whileAway(() -> {
			emit(shop, later, CHEMICALS);
			eventually(() -> assertThat(shop.health()).isEqualTo("DOWN"));
		});
		await().atMost(Duration.ofSeconds(150))
			.pollInterval(Duration.ofMillis(500))
			.until(() -> shop.context().getBean(Outbox.class).counts().pending() == 0
					&& Crashes.count(jdbc, null) >= CHEMICALS);
		Crashes.assertOnceAndInKeyOrder(jdbc, CHEMICALS, KEYS);
	}

	private static int emit(Instance shop, int from, int to) {
		shop.context()
			.getBean(TransactionTemplate.class)
			.executeWithoutResult(
					(status) -> IntStream.range(from, to).forEach((n) -> shop.plasma().emit(new Step(n % KEYS, n))));
		return to;
	}

	private Process launch(String url) throws IOException {
		return crashes.launch(Node.class, "cell",
				arguments(Kafka.address(), channel, "bank", "in=Step", "--spring.datasource.url=" + url));
	}

	record Step(int key, int n) {
	}

	record Node(JdbcClient jdbc) {

		/** Lives until its input closes, which it does when the test's JVM ends. */
		public static void main(String[] arguments) throws IOException {
			try (ConfigurableApplicationContext context = application(Node.class).run(arguments)) {
				System.in.readAllBytes();
			}
		}

		@Reaction("Step")
		void step(Step step) {
			jdbc.sql("INSERT INTO effect (n, pid) VALUES (?, ?)")
				.params(step.n(), ProcessHandle.current().pid())
				.update();
		}

	}

}
