package dev.organic.delivery;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

/** What a {@link DeliveryPolicy} does for an ASYNC reaction. */
@Tag("slow")
class AsyncPolicyTests {

	private static final String POOL = "spring.task.execution.pool.";

	private static final String ONE_THREAD = POOL + "core-size=1";

	private static void run(Consumer<Worker> test, String... settings) {
		Cells.withDatabase(Worker.class)
			.withConfiguration(AutoConfigurations.of(TaskExecutionAutoConfiguration.class))
			.withPropertyValues("organic.cell.strict=true", "organic.outbox.retry.initial-delay=5ms")
			.withPropertyValues(Stream.of(settings)
				.map((setting) -> setting.replaceFirst("^(create|cancel|first|both|save|pair)\\.",
						"organic.reactions.[worker#$1]."))
				.toArray(String[]::new))
			.run((context) -> {
				Worker worker = context.getBean(Worker.class);
				try {
					worker.state().context = context;
					test.accept(worker);
				}
				finally {
					worker.state().release.countDown();
				}
			});
	}

	@Test
	void oneTryIsTheDefaultAndARetryKeepsItsPlaceInItsKey() {
		run((worker) -> {
			worker.emit(new Create("a", "fails 2"), new Create("a", "behind"));
			worker.awaitBegun("fails 2", "fails 2", "fails 2", "behind");
			worker.emit(new Cancel("a", "fails 1"));
			await().until(() -> worker.state().errors.size() == 1);
			worker.awaitBegun("fails 2", "fails 2", "fails 2", "behind", "fails 1");
		}, "create.attempts=3");
	}

	@Test
	void askerAndNoticeHearOnlyOfTheLastTry() {
		run((worker) -> {
			assertThat(worker.plasma().ask(new Create("a", "fails 1"))).succeedsWithin(Duration.ofSeconds(10))
				.isEqualTo("done");
			assertThat(worker.plasma().ask(new Create("a", "fails 9"))).failsWithin(Duration.ofSeconds(10));
			assertThat(worker.state().errors).singleElement().isInstanceOf(IllegalStateException.class);
			assertThat(worker.state().begun).filteredOn("fails 9"::equals).hasSize(3);
		}, "create.attempts=3");
	}

	@Test
	void causeThatIsNotToBeRetriedIsNoticedAtOnce() {
		run((worker) -> {
			worker.emit(new Create("a", "fails 9"), new Create("a", "behind"));
			worker.awaitBegun("fails 9", "behind");
			assertThat(worker.state().errors).hasSize(1);
		}, "create.attempts=3", "create.noRetryFor[0]=java.io.IOException");
	}

	@Test
	void pauseAndRateHoldNoThreadAndShutdownMakesALastTry() {
		run((worker) -> {
			worker.emit(new Create("a", "fails 9"), new Cancel("a", "now"), new Cancel("b", "later"),
					new Create("b", "free"));
			await().until(() -> worker.state().begun.contains("free"));
			assertThat(worker.state().begun).containsExactlyInAnyOrder("fails 9", "now", "free");
			worker.state().context.close();
			assertThat(worker.state().begun).filteredOn("fails 9"::equals).hasSize(2);
			assertThat(worker.state().errors).hasSize(1);
		}, ONE_THREAD, "create.attempts=9", "create.backoff=1h", "cancel.rate=1/h",
				"spring.lifecycle.timeout-per-shutdown-phase=500ms");
	}

	@Test
	void rateSpreadsTheCalls() {
		run((worker) -> {
			long start = System.nanoTime();
			IntStream.range(0, 11).forEach((n) -> worker.emit(new Create("k" + n, "c")));
			await().until(() -> worker.state().begun.size() == 11);
			assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(500));
		}, "create.rate=2/100ms");
	}

	@ParameterizedTest
	@CsvSource({ "create.concurrency=2, 2", "create.concurrency=, 6", POOL + "core-size=2, 1",
			POOL + "max-size=16 " + POOL + "queue-capacity=100, 6", POOL + "queue-capacity=500, 6",
			POOL + "max-size=16 " + POOL + "queue-capacity=0, 12" })
	void reactionThatHangsLeavesThreadsToTheOthers(String settings, int atATime) {
		run((worker) -> {
			IntStream.range(0, 20).forEach((n) -> worker.emit(new Create("k" + n, "waits")));
			worker.emit(new Cancel("a", "free"));
			await().during(Duration.ofMillis(200))
				.untilAsserted(() -> assertThat(worker.state().begun).contains("free").hasSize(atATime + 1));
			worker.state().release.countDown();
			await().until(() -> worker.state().begun.size() == 21);
		}, settings.split(" "));
	}

	@Test
	void cancelWaitsForItsCreateInOneLane() {
		run((worker) -> {
			worker.emit(new Create("a", "waits"));
			worker.awaitBegun("waits");
			worker.emit(new Cancel("a", "cancel"), new Cancel("b", "other"));
			worker.awaitBegun("waits", "other");
			worker.state().release.countDown();
			worker.awaitBegun("waits", "other", "cancel");
		}, "create.lane=orders", "cancel.lane=orders");
	}

	@ParameterizedTest
	@ValueSource(strings = { "waits", "swallows the interrupt", "is in a statement" })
	void callThatTimesOutCommitsNothingAndIsTriedAgain(String how) {
		run((worker) -> {
			worker.emit(new Save(how));
			await().until(() -> worker.state().errors.size() == 1);
			assertThat(worker.state().errors.get(0)).hasCauseInstanceOf(TimeoutException.class);
			worker.emit(new Save("next"));
			await().untilAsserted(() -> assertThat(worker.saved()).containsExactly("next"));
			worker.awaitBegun(how, how, "next");
		}, ONE_THREAD, "save.timeout=400ms", "save.attempts=2");
	}

	@Test
	void callThatIgnoresItsTimeoutIsNoticedAndNotOverlapped() {
		run((worker) -> {
			worker.emit(new Create("a", "hangs"), new Create("a", "behind"));
			await().until(() -> worker.state().errors.size() == 1);
			worker.awaitBegun("hangs");
			worker.state().release.countDown();
			worker.awaitBegun("hangs", "behind");
			assertThat(worker.state().errors).hasSize(1);
		}, "create.timeout=200ms");
	}

	@Test
	void onceAndAJoinAreTriedAgainWithWhatTheyHad() {
		run((worker) -> {
			worker.emit(Chemical.of("first").with("what", "fails 2"), Chemical.of("first").with("what", "second"));
			worker.awaitBegun("fails 2", "fails 2", "fails 2");
			worker.emit(Chemical.of("left").with("key", 1).with("what", "fails 1"),
					Chemical.of("right").with("key", 1));
			worker.awaitBegun("fails 2", "fails 2", "fails 2", "fails 1", "fails 1");
			assertThat(worker.state().errors).isEmpty();
		}, "first.attempts=3", "both.attempts=2");
	}

	@ParameterizedTest
	@ValueSource(strings = { "fails 1", "has a future that fails", "outlasts its timeout" })
	void joinIsTriedAgainWithAllItsPartsHoweverItFailed(String how) {
		run((worker) -> {
			worker.emit(Chemical.of("one").with("key", 1).with("what", how), Chemical.of("other").with("key", 1));
			worker.awaitBegun(how, how);
			worker.emit(Chemical.of("other").with("key", 1));
			worker.awaitBegun(how, how);
			assertThat(worker.state().errors).isEmpty();
		}, "pair.attempts=2", "pair.timeout=500ms");
	}

	@Test
	void joinKeepsItsEarlierPartsAfterTheLastTry() {
		run((worker) -> {
			worker.emit(Chemical.of("one").with("key", 1).with("what", "fails 2"), Chemical.of("other").with("key", 1));
			await().until(() -> worker.state().errors.size() == 1);
			worker.emit(Chemical.of("other").with("key", 1));
			worker.awaitBegun("fails 2", "fails 2", "fails 2");
		}, "pair.attempts=2");
	}

	@Test
	void joinWhoseFutureFailedIsOver() {
		run((worker) -> {
			worker.emit(Chemical.of("one").with("key", 1).with("what", "future"), Chemical.of("other").with("key", 1));
			await().until(() -> worker.state().errors.size() == 1);
			worker.emit(Chemical.of("other").with("key", 1));
			worker.awaitBegun("future");
		});
	}

	@Test
	void reactionThatIsAloneMakesAPoolWithAQueueGrow() {
		Cells.runner(Lone.class)
			.withConfiguration(AutoConfigurations.of(TaskExecutionAutoConfiguration.class))
			.withPropertyValues(POOL + "core-size=2", POOL + "max-size=8", POOL + "queue-capacity=20")
			.run((context) -> {
				IntStream.range(0, 40).forEach((n) -> context.getBean(Plasma.class).emit("job"));
				await().until(() -> context.getBean(Lone.class).eightAtOnce.getCount() == 0);
			});
	}

	@Test
	void policyStillHoldsAfterAStopThatRanOutOfTimeAndAStart() {
		run((worker) -> {
			worker.emit(new Create("a", "waits"));
			worker.awaitBegun("waits");
			worker.state().context.stop();
			worker.state().context.start();
			worker.emit(new Create("a", "behind"));
			worker.state().release.countDown();
			worker.awaitBegun("waits", "behind");
			worker.emit(new Create("a", "fails 1"));
			worker.awaitBegun("waits", "behind", "fails 1", "fails 1");
		}, "create.attempts=2", "spring.lifecycle.timeout-per-shutdown-phase=100ms");
	}

	record Create(String key, String what) {
	}

	record Cancel(String key, String what) {
	}

	record Save(String what) {
	}

	static class Lone {

		final CountDownLatch eightAtOnce = new CountDownLatch(8);

		@Reaction(pattern = "job", delivery = Delivery.ASYNC)
		void work() {
			eightAtOnce.countDown();
			Races.pass(eightAtOnce);
		}

	}

	static class State {

		final List<String> begun = new CopyOnWriteArrayList<>();

		final List<Throwable> errors = new CopyOnWriteArrayList<>();

		final CountDownLatch release = new CountDownLatch(1);

		ConfigurableApplicationContext context;

	}

	static class Worker {

		private final State state = new State();

		private final Plasma plasma;

		private final JdbcClient jdbc;

		Worker(Plasma plasma, JdbcClient jdbc) {
			this.plasma = plasma;
			this.jdbc = jdbc;
			jdbc.sql("CREATE TABLE saved (what VARCHAR)").update();
		}

		@Reaction(delivery = Delivery.ASYNC, key = "key", id = "worker#create")
		String create(Create create) throws InterruptedException {
			act(create.what());
			return "done";
		}

		@Reaction(delivery = Delivery.ASYNC, key = "key", id = "worker#cancel")
		void cancel(Cancel cancel) throws InterruptedException {
			act(cancel.what());
		}

		@Reaction(pattern = "first", delivery = Delivery.ASYNC, once = true, id = "worker#first")
		void first(Chemical first) throws InterruptedException {
			act(first.get("what", String.class));
		}

		@Reaction(pattern = { "left", "right" }, delivery = Delivery.ASYNC, key = "key", id = "worker#both")
		void both(Chemical left, Chemical right) throws InterruptedException {
			act(left.get("what", String.class));
		}

		@Reaction(pattern = { "one", "other" }, delivery = Delivery.ASYNC, key = "key", id = "worker#pair")
		CompletableFuture<String> pair(Chemical one, Chemical other) throws InterruptedException {
			String what = one.get("what", String.class);
			act(what);
			if (state.begun.size() > 1) {
				return CompletableFuture.completedFuture("done");
			}
			if (what.equals("outlasts its timeout")) {
				catchThrowable(state.release::await);
				return null;
			}
			return CompletableFuture.failedFuture(new IOException());
		}

		@Transactional
		@Reaction(delivery = Delivery.ASYNC, id = "worker#save")
		void save(Save save) throws InterruptedException {
			jdbc.sql("INSERT INTO saved VALUES (?)").param(save.what()).update();
			act(save.what());
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) {
			state.errors.add((Throwable) notice.get("error"));
		}

		private void act(String what) throws InterruptedException {
			state.begun.add(what);
			if (what.startsWith("fails ")
					&& Collections.frequency(state.begun, what) <= Integer.parseInt(what.substring(6))) {
				throw new IllegalStateException(new IOException());
			}
			while (what.equals("hangs") && state.release.getCount() > 0) {
				catchThrowable(state.release::await);
			}
			switch (what) {
				case "waits" -> state.release.await();
				case "swallows the interrupt" -> catchThrowable(state.release::await);
				case "is in a statement" ->
					jdbc.sql("SELECT SUM(RAND()) FROM SYSTEM_RANGE(1, 1000000000000)").query().listOfRows();
				default -> assertThat(Thread.currentThread().isInterrupted()).isFalse();
			}
		}

		State state() {
			return state;
		}

		Plasma plasma() {
			return plasma;
		}

		List<String> saved() {
			return jdbc.sql("SELECT what FROM saved").query(String.class).list();
		}

		void emit(Object... chemicals) {
			Stream.of(chemicals).forEach(plasma::emit);
		}

		void awaitBegun(String... whats) {
			await().during(Duration.ofMillis(100)).untilAsserted(() -> assertThat(state.begun).containsExactly(whats));
		}

	}

}
