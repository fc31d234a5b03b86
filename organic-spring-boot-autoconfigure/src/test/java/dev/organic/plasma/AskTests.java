package dev.organic.plasma;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class AskTests {

	private final Plasma plasma = Plasma.create();

	private final List<Chemical> results = new CopyOnWriteArrayList<>();

	@BeforeEach
	void watchResults() {
		plasma.on("price-result", results::add);
	}

	@Test
	void askCompletesWithTheFirstReplyAndDropsLaterOnes() {
		CompletableFuture<Object> slow = new CompletableFuture<>();
		plasma.answer("price", (chemical) -> slow);
		plasma.on("price", Chemical::type);
		plasma.respond("price", (chemical, feedback) -> feedback.reply(5));
		assertThat(plasma.ask("price")).isCompletedWithValue(5);
		slow.complete(6);
		assertThat(results).singleElement()
			.satisfies((result) -> assertThat(result.fields()).containsEntry("result", 5)
				.containsEntry("err", null)
				.containsKey("correlationId"));
	}

	@Test
	void askAllGetsEveryReplyUntilItIsClosed() {
		RuntimeException failure = new IllegalStateException();
		CompletableFuture<Object> slow = new CompletableFuture<>();
		CompletableFuture<Object> late = new CompletableFuture<>();
		Stream.of(slow, late, CompletableFuture.failedFuture(failure), 1)
			.forEach((answer) -> plasma.answer("price", (chemical) -> answer));
		List<Outcome> replies = new ArrayList<>();
		Subscription question = plasma.askAll("price", replies::add);
		slow.complete(2);
		question.close();
		late.complete(3);
		assertThat(replies).containsExactly(new Outcome(null, failure), new Outcome(1, null), new Outcome(2, null));
		assertThat(results).hasSize(3)
			.extracting((result) -> result.get("correlationId"))
			.containsOnly(results.get(0).get("correlationId"));
	}

	@Test
	void withNoResponderAskFailsAtOnce() {
		plasma.on("price", Chemical::type);
		assertThat(plasma.ask("price")).failsWithin(Duration.ZERO)
			.withThrowableOfType(ExecutionException.class)
			.withCauseInstanceOf(MissingHandlerException.class)
			.withMessageContaining("'price'");
	}

	@Test
	void respondersExceptionIsTheCause() {
		IOException failure = new IOException();
		plasma.respond("price", (chemical, feedback) -> feedback.fail(failure));
		assertThatThrownBy(() -> plasma.ask("price").get()).cause().isSameAs(failure);
	}

	@Test
	void timeoutNamesTheTypeAndNothingIsLeftBehind() {
		Plasma impatient = Plasma.builder().replyTimeout(Duration.ofMillis(20)).throwOnMissingHandler(true).build();
		impatient.answer("price", (chemical) -> new CompletableFuture<>());
		assertThatThrownBy(() -> impatient.ask("price").get()).cause()
			.isInstanceOf(TimeoutException.class)
			.hasMessageContaining("'price'");
		assertThatExceptionOfType(MissingHandlerException.class).isThrownBy(() -> impatient.emit("price-result"));
	}

}
