package dev.organic.delivery;

import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

import org.springframework.boot.autoconfigure.AutoConfigurations;

import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** The timeout of a call whose work goes on after its method has returned. */
@Tag("slow")
@ParameterizedClass
@EnumSource(names = { "ASYNC", "DURABLE" })
record PendingAnswerTimeoutTests(Delivery delivery) {

	private void run(Consumer<Work> test, String timeout, String... settings) {
		Cells.withDatabase(Work.class, (delivery == Delivery.ASYNC) ? Async.class : Durable.class)
			.withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class))
			.withPropertyValues("timeout=" + timeout, "spring.lifecycle.timeout-per-shutdown-phase=1s")
			.withPropertyValues(settings)
			.run((context) -> test.accept(context.getBean(Work.class)));
	}

	@Test
	void nextTryWaitsForAFutureThatIsStillPending() {
		run((work) -> {
			CompletableFuture<String> slow = new CompletableFuture<>();
			work.begin(slow, CompletableFuture.completedFuture("done"));
			work.assertSteps(1600, "begun");
			assertThat(slow).isNotDone();
			slow.complete("too late");
			work.assertSteps(100, "begun", "begun");
		}, "200ms");
	}

	@Test
	void futureThatNeverCompletesIsGivenUpAfterTheReplyTimeout() {
		run((work) -> {
			work.begin(new CompletableFuture<>(), new CompletableFuture<>());
			work.assertSteps(100, "begun", "begun", "failed");
		}, "200ms", "organic.plasma.reply-timeout=200ms");
	}

	@Test
	void monoIsCancelledBeforeTheNextTry() {
		run((work) -> {
			work.begin(Mono.never().doOnCancel(() -> work.steps.add("cancelled")), Mono.empty());
			work.assertSteps(100, "begun", "cancelled", "begun");
		}, "200ms");
	}

	@Test
	void timeoutAboveTheReplyTimeoutIsTheOneThatCounts() {
		run((work) -> {
			work.begin(Mono.delay(Duration.ofMillis(400)).doOnNext((tick) -> work.steps.add("ended")));
			work.assertSteps(100, "begun", "ended");
		}, "1m", "organic.plasma.reply-timeout=50ms");
	}

	static class Work {

		final List<String> steps = new CopyOnWriteArrayList<>();

		private final Queue<Object> answers = new ConcurrentLinkedQueue<>();

		private final Plasma plasma;

		Work(Plasma plasma) {
			this.plasma = plasma;
		}

		void begin(Object... ofEachTry) {
			answers.addAll(List.of(ofEachTry));
			plasma.emit(Chemical.of((ofEachTry[0] instanceof Mono) ? "mono" : "future").with("key", 1));
		}

		<T> T answer(Class<T> type) {
			steps.add("begun");
			return type.cast(answers.remove());
		}

		@Reaction("plasma/reactionFailed")
		void failed() {
			steps.add("failed");
		}

		void assertSteps(long millis, String... expected) {
			await().during(Duration.ofMillis(millis)).untilAsserted(() -> assertThat(steps).containsExactly(expected));
		}

	}

	@DeliveryPolicy(attempts = 2, backoff = "1ms", timeout = "${timeout}")
	record Async(Work work) {

		@Reaction(pattern = "future", delivery = Delivery.ASYNC, key = "key")
		CompletableFuture<?> future() {
			return work.answer(CompletableFuture.class);
		}

		@Reaction(pattern = "mono", delivery = Delivery.ASYNC, key = "key")
		Mono<?> mono() {
			return work.answer(Mono.class);
		}

	}

	@DeliveryPolicy(attempts = 2, backoff = "1ms", timeout = "${timeout}")
	record Durable(Work work) {

		@Reaction(pattern = "future", delivery = Delivery.DURABLE, key = "key")
		CompletableFuture<?> future() {
			return work.answer(CompletableFuture.class);
		}

		@Reaction(pattern = "mono", delivery = Delivery.DURABLE, key = "key")
		Mono<?> mono() {
			return work.answer(Mono.class);
		}

	}

}
