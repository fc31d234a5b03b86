package dev.organic.delivery;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;

/** Asynchronous reactions take turns on Boot's executor. */
class AsyncFairnessTests extends ApplicationSuite {

	private static final int THREADS = 8;

	private static final int BACKLOG = 1000;

	/**
	 * How many more of the backlog may end before the other reaction has had its turn.
	 */
	private static final int HEAD_START = 4 * THREADS;

	static Stream<Application> applications() {
		return Stream.of(new Application(Persistence.JDBC, List.of(Newsletters.class)));
	}

	@ParameterizedTest
	@ValueSource(strings = { "unkeyed", "keyed" })
	void oneCallDoesNotWaitForTheBacklogOfAnotherReaction(String type) {
		Semaphore sent = new Semaphore(0);
		app.calls.script("newsletter", sent::acquireUninterruptibly);
		try {
			app.commit(() -> IntStream.range(0, BACKLOG)
				.forEach((n) -> app.plasma.emit(Chemical.of(type).with("reader", n).with("name", "newsletter"))));
			await().until(() -> app.calls.entries("newsletter") > 0);
			app.emit(Delivery.ASYNC, "password reset");
			sent.release(HEAD_START);
			await().untilAsserted(() -> assertThat(app.effects()).containsExactly("password reset"));
		}
		finally {
			sent.release(BACKLOG);
			await().until(() -> app.calls.entries("newsletter") == BACKLOG);
			app.settle();
		}
	}

	@Test
	void reactionThatAsksForEveryThreadGetsThem() {
		CountDownLatch running = new CountDownLatch(THREADS);
		app.calls.script("newsletter", () -> {
			running.countDown();
			Races.pass(running);
		});
		IntStream.range(0, THREADS).forEach((n) -> app.emit("unkeyed", "newsletter"));
		await().until(() -> running.getCount() == 0);
	}

	record Newsletters(Calls calls) {

		@Reaction(pattern = "unkeyed", delivery = Delivery.ASYNC)
		@DeliveryPolicy(concurrency = THREADS)
		void unkeyed(Chemical chemical) {
			calls.run(chemical);
		}

		@Reaction(pattern = "keyed", delivery = Delivery.ASYNC, key = "reader")
		@DeliveryPolicy(concurrency = THREADS)
		void keyed(Chemical chemical) {
			calls.run(chemical);
		}

	}

}
