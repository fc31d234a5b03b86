package dev.organic.plasma;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class EmitTests {

	private final Plasma plasma = Plasma.create();

	private final List<Object> seen = new CopyOnWriteArrayList<>();

	private static Object raise(RuntimeException failure) {
		throw failure;
	}

	@Test
	void answersComeInOrderOfSubscriptionWhateverTheKindOfPattern() {
		plasma.answer("{id: A7}", (order) -> 1);
		plasma.answer(Order.class, (order) -> CompletableFuture.supplyAsync(() -> false));
		plasma.on("*", seen::add);
		plasma.answer("ord*", (order) -> null);
		plasma.respond("order", (order, feedback) -> CompletableFuture.runAsync(() -> feedback.reply(true)));
		plasma.answer(Record.class, (order) -> 4);
		assertThat(plasma.emit(new Order("A7"))).containsExactly(1, false, true, 4);
		assertThat(plasma.emit(Chemical.from(new Order("B")))).containsExactly(false, true, 4);
		assertThat(seen).hasSize(2);
	}

	@Test
	void emitOnceRunsOnlyTheFirstMatch() {
		plasma.answer("{type: a, n: {$ne: 1}}", (chemical) -> 1);
		plasma.answer("a", (chemical) -> CompletableFuture.completedFuture(2));
		plasma.on("a", seen::add);
		assertThat(plasma.emitOnce(Chemical.of("a").with("n", 1), Long.class)).hasValue(2L);
		assertThat(plasma.emitOnce("b")).isEmpty();
		assertThat(seen).isEmpty();
		assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> plasma.emitOnce("a", String.class))
			.withMessageContaining("java.lang.Integer");
	}

	@Test
	void nestedEmitCompletesFirstAndChangesDuringAnEmitFollowTheRules() {
		AtomicReference<Subscription> later = new AtomicReference<>();
		plasma.on("inner", (chemical) -> seen.add("inner"));
		plasma.once("outer", (chemical) -> {
			plasma.emit("inner");
			later.get().close();
			plasma.on("outer", (again) -> seen.add("added"));
			seen.add("outer");
		});
		later.set(plasma.on("outer", (chemical) -> seen.add("closed")));
		plasma.on("outer", (chemical) -> seen.add("last"));
		plasma.emit("outer");
		assertThat(seen).containsExactly("inner", "outer", "last");
	}

	@Test
	void failureHaltsAndReachesTheEmitterAsItIs() {
		IllegalStateException failure = new IllegalStateException();
		IOException checked = new IOException();
		plasma.answer("thrown", (chemical) -> raise(failure));
		plasma.answer("future", (chemical) -> CompletableFuture.supplyAsync(() -> raise(failure)));
		plasma.answer("checked", (chemical) -> CompletableFuture.failedFuture(checked));
		plasma.on("*", seen::add);
		assertThatThrownBy(() -> plasma.emit("thrown")).isSameAs(failure);
		assertThatThrownBy(() -> plasma.emit("future")).isSameAs(failure);
		assertThatThrownBy(() -> plasma.emitAsync("future").get()).cause().isSameAs(failure);
		assertThatThrownBy(() -> plasma.emit("checked")).isInstanceOf(ReactionException.class)
			.cause()
			.isSameAs(checked);
		assertThat(seen).isEmpty();
	}

	@Test
	void reportedFailuresDoNotHaltAndAreThrownTogether() {
		List<Throwable> errors = List.of(new IOException("one"), new IllegalStateException("two"));
		errors.forEach((error) -> plasma.respond("a", (chemical, feedback) -> feedback.fail(error)));
		plasma.on("a", seen::add);
		assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> plasma.emit("a"))
			.extracting(ReactionException::errors)
			.isEqualTo(errors);
		assertThat(seen).hasSize(1);
	}

	@Test
	void collectGivesOneOutcomeForEachReaction() {
		RuntimeException failure = new IllegalStateException();
		plasma.answer("a", (chemical) -> raise(failure));
		plasma.on("a", seen::add);
		plasma.respond("a", (chemical, feedback) -> feedback.fail(failure));
		plasma.answer("a", (chemical) -> Halt.with(1));
		plasma.answer("a", (chemical) -> 2);
		assertThat(plasma.emitAndCollect("a")).containsExactly(new Outcome(null, failure), new Outcome(null, null),
				new Outcome(null, failure), new Outcome(1, null));
	}

	@Test
	void haltConsumesTheChemical() {
		plasma.answer("a", (chemical) -> Halt.now());
		plasma.answer("b", (chemical) -> CompletableFuture.completedFuture(Halt.with("mine")));
		plasma.on("*", seen::add);
		assertThat(plasma.emit("a")).isEmpty();
		assertThat(plasma.emit("b")).containsExactly("mine");
		assertThat(plasma.emitAsync("b").join()).containsExactly("mine");
		assertThat(seen).isEmpty();
	}

	@Test
	void answerThatNeverComesTimesOutAndLeavesTheFutureAlone() {
		Plasma impatient = Plasma.builder().replyTimeout(Duration.ofMillis(20)).build();
		CompletableFuture<Object> never = new CompletableFuture<>();
		impatient.answer("a", (chemical) -> never);
		assertThatThrownBy(() -> impatient.emit("a"))
			.hasMessageContaining("EmitTests(a) did not answer 'a' within 20 ms")
			.hasCauseInstanceOf(TimeoutException.class);
		assertThatThrownBy(() -> impatient.emitAsync("a").get()).cause().hasMessageContaining("within 20 ms");
		assertThat(never).isNotDone();
	}

	@Test
	void emitAsyncHoldsNoThreadWhileAnAnswerIsPendingAndIsBounded() {
		Queue<Runnable> tasks = new ArrayDeque<>();
		Plasma async = Plasma.builder().executor(tasks::add).maxPendingEmits(1).build();
		CompletableFuture<Object> answer = new CompletableFuture<>();
		async.answer("a", (chemical) -> answer);
		async.answer("a", (chemical) -> 2);
		CompletableFuture<List<Object>> answers = async.emitAsync("a");
		tasks.remove().run();
		assertThatExceptionOfType(RejectedExecutionException.class).isThrownBy(() -> async.emitAsync("a"))
			.withMessageContaining("max-pending-emits");
		answer.complete(1);
		tasks.remove().run();
		assertThat(answers).isCompletedWithValue(List.of(1, 2));
		assertThat(async.emitAsync("a")).isNotDone();
	}

	@Test
	void loopIsNamedAndThePlasmaRecovers() {
		plasma.on("ping", (chemical) -> {
			seen.add(chemical);
			plasma.emit("pong");
		});
		plasma.on("pong", (chemical) -> plasma.emit("ping"));
		for (int i = 1; i <= 2; i++) {
			assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> plasma.emit("ping"))
				.withMessageContaining(
						"more than 64 deep: 'ping' -> EmitTests(ping) -> 'pong' -> EmitTests(pong) -> 'ping'.");
			assertThat(seen).hasSize(32 * i);
		}
	}

	@Test
	void loopThatFansOutEndsUnderCollect() {
		plasma.on("a", plasma::emitAndCollect);
		plasma.on("a", plasma::emitAndCollect);
		assertThat(plasma.emitAndCollect("a")).hasSize(2)
			.allMatch((outcome) -> outcome.error() instanceof ReactionException);
	}

	@Test
	void joinFiresWithTheLatestOfEachInPatternOrder() {
		plasma.onAll(List.of("b", "a"), (parts) -> seen.add(parts.get(0).get("n") + "" + parts.get(1).get("n")));
		plasma.onceAll(List.of("a", "b"), (parts) -> seen.add("once"));
		List.of("a1", "a2", "b3", "a4")
			.forEach((step) -> plasma.emit(Chemical.of(step.substring(0, 1)).with("n", step.substring(1))));
		assertThat(seen).containsExactly("32", "once", "34");
	}

	@Test
	void offEndsSubscriptionsByTheirFunction() {
		Consumer<Object> reaction = seen::add;
		Consumer<List<Chemical>> join = seen::add;
		plasma.on("a", reaction);
		plasma.on("b", reaction);
		plasma.on(Order.class, reaction);
		plasma.onAll(List.of("a"), join);
		assertThat(plasma.off("{type: a}", reaction) && plasma.off(Order.class, reaction)
				&& plasma.off(List.of("a"), join))
			.isTrue();
		Stream.of("a", "b", new Order("x")).forEach(plasma::emit);
		assertThat(plasma.off(reaction)).isTrue();
		assertThat(plasma.off(reaction)).isFalse();
		plasma.emit("b");
		assertThat(seen).containsExactly(Chemical.of("b"));
	}

	@Test
	void pipeSeesEveryChemicalFirstAndIsNoHandler() {
		Plasma strict = Plasma.builder().throwOnMissingHandler(true).build();
		Consumer<Chemical> pipe = (chemical) -> seen.add("pipe " + chemical.type());
		strict.on("a", (chemical) -> seen.add("reaction"));
		strict.pipe(pipe);
		strict.emit("a");
		strict.store("b");
		assertThatExceptionOfType(MissingHandlerException.class).isThrownBy(() -> strict.emit("c"))
			.withMessageContaining("'c'");
		assertThat(strict.unpipe(pipe)).isTrue();
		assertThatExceptionOfType(MissingHandlerException.class).isThrownBy(() -> strict.emitOnce("d"));
		assertThat(seen).containsExactly("pipe a", "reaction", "pipe b", "pipe c");
	}

	@Test
	void missingHandlerNoticeCarriesTheChemicalAndNeverCausesAnother() {
		Plasma noticing = Plasma.builder().missingHandlersChemical("plasma/missingHandler").build();
		assertThat(noticing.emit("nobody listens to the notice")).isEmpty();
		noticing.on("{type: plasma/missingHandler}", (notice) -> {
			seen.add(notice.get("chemical"));
			noticing.emit("unheard too");
		});
		noticing.emit(new Order("A7"));
		noticing.store("stored");
		assertThat(seen).containsExactly(new Order("A7"));
	}

	@Test
	void customMatcherReplacesTheAlgorithmForReactionsAndTheStore() {
		Plasma lenient = Plasma.builder()
			.matcher((pattern, chemical) -> chemical.type().equalsIgnoreCase((String) pattern.asMap().get("type")))
			.build();
		lenient.store("HELLO");
		lenient.on("hello", seen::add);
		lenient.emit("Hello");
		lenient.emit("other");
		assertThat(seen).hasSize(2);
		assertThat(lenient.has("hello")).isTrue();
	}

	@Test
	void chemicalThatContainsItselfIsEmitted() {
		Map<String, Object> map = new HashMap<>(Map.of("type", "loop"));
		map.put("self", map);
		plasma.answer("{self: x}", (chemical) -> 1);
		plasma.answer("{self.self.type: loop}", (chemical) -> 2);
		assertThat(plasma.emit(map)).containsExactly(2);
	}

	@Test
	void emitReadsAFieldOnceHoweverManyPatternsTestIt() {
		IntStream.range(0, 5000).forEach((i) -> plasma.answer("{type: Counted, key: k" + i + "}", (chemical) -> i));
		Counted chemical = new Counted("k77", new AtomicInteger());
		assertThat(plasma.emit(chemical)).containsExactly(77);
		assertThat(chemical.reads()).hasValue(1);
	}

	@ChemicalType("order")
	record Order(String id) {
	}

	record Counted(String key, AtomicInteger reads) {

		@Override
		public String key() {
			reads.incrementAndGet();
			return key;
		}

	}

}
