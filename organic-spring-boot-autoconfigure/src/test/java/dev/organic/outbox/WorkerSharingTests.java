package dev.organic.outbox;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Postgres;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The workers are shared among the reactions, and share the pool with the application.
 */
class WorkerSharingTests extends DatabaseSuite {

	private static final String NO_WORKERS = "organic.outbox.concurrency=0";

	WorkerSharingTests() {
		super(Postgres.newDatabase());
	}

	@Test
	void callDoesNotWaitForTheBacklogOfAnotherReaction() {
		Instance instance = start(Mail.class);
		assertThat(newslettersThatOvertakeAReset(instance, instance, 1000)).isLessThan(50);
	}

	@Test
	void callFromAnotherInstanceDoesNotWaitForTheBacklogOfAnotherReaction() {
		assertThat(newslettersThatOvertakeAReset(start(Mail.class, NO_WORKERS), start(Mail.class), 1000))
			.isLessThan(400);
	}

	@Test
	@Tag("slow")
	void reactionsTakeTurnsOnTheBacklogThatAnInstanceFindsAtItsStart() {
		Instance recorder = start(Mail.class, NO_WORKERS);
		emitNewsletters(recorder, 1000);
		recorder.plasma().emit(new Reset("ann"));
		Mail mail = start(Mail.class).bean(Mail.class);
		mail.open.countDown();
		assertThat(mail.awaitReset()).isLessThan(400);
	}

	@Tag("slow")
	@ParameterizedTest(name = "from another instance: {0}")
	@ValueSource(booleans = { false, true })
	void callDoesNotWaitForABacklogThatIsTooLargeToHoldInMemory(boolean remote) {
		Instance worker = start(Mail.class);
		Instance emitter = remote ? start(Mail.class, NO_WORKERS) : worker;
		assertThat(newslettersThatOvertakeAReset(emitter, worker, 12_000)).isLessThan(remote ? 1000 : 50);
	}

	@ParameterizedTest(name = "a pool of {0} and a concurrency of {1} give {2} workers")
	@CsvSource({ "2, 4, 1", "4, 4, 2", "10, 4, 4", "10, 16, 8", "20, 32, 16" })
	void workersLeaveTheApplicationSomeOfThePool(int pool, int concurrency, int workers) {
		Instance instance = start(Mail.class, "spring.datasource.hikari.maximum-pool-size=" + pool,
				"spring.datasource.hikari.connection-timeout=3000", "organic.outbox.concurrency=" + concurrency,
				"organic.reactions.[newsletter].concurrency=99");
		Mail mail = instance.bean(Mail.class);
		try {
			emitNewsletters(instance, 40);
			await().during(Duration.ofMillis(200))
				.atMost(Duration.ofSeconds(5))
				.untilAsserted(() -> assertThat(mail.begun).hasValue(workers));
			instance.commit(() -> instance.bean(Effects.class).add("served"));
		}
		finally {
			mail.open.countDown();
		}
		await().until(() -> count("organic_outbox") == 0);
	}

	/**
	 * The workers are held until the reset is committed, so the emits' speed plays no
	 * part.
	 */
	private static int newslettersThatOvertakeAReset(Instance emitter, Instance worker, int backlog) {
		Mail mail = worker.bean(Mail.class);
		try {
			emitNewsletters(emitter, backlog);
			await().until(() -> mail.begun.get() > 0);
			emitter.plasma().emit(new Reset("ann"));
		}
		finally {
			mail.open.countDown();
		}
		return mail.awaitReset();
	}

	private static void emitNewsletters(Instance instance, int count) {
		instance.commit(() -> IntStream.range(0, count).mapToObj(Newsletter::new).forEach(instance.plasma()::emit));
	}

	record Newsletter(int n) {
	}

	record Reset(String user) {
	}

	static class Mail {

		final CountDownLatch open = new CountDownLatch(1);

		final AtomicInteger begun = new AtomicInteger();

		private final AtomicInteger begunAtReset = new AtomicInteger(-1);

		private final JdbcClient jdbc;

		Mail(JdbcClient jdbc) {
			this.jdbc = jdbc;
		}

		@Reaction(delivery = Delivery.DURABLE, id = "newsletter")
		void newsletter(Newsletter newsletter) {
			begun.incrementAndGet();
			Races.pass(open);
			jdbc.sql("SELECT pg_sleep(0.01)").query().singleRow();
		}

		@Reaction(delivery = Delivery.DURABLE, key = "user")
		void reset(Reset reset) {
			begunAtReset.set(begun.get());
		}

		/** Returns how many newsletters went first, and gives up counting at 1,000. */
		int awaitReset() {
			await().atMost(Duration.ofSeconds(30)).until(() -> begunAtReset.get() >= 0 || begun.get() >= 1000);
			return (begunAtReset.get() >= 0) ? begunAtReset.get() : begun.get();
		}

	}

}
