package dev.organic.outbox;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.WaitingReactions.Helpers;
import dev.organic.outbox.WaitingReactions.Paid;
import dev.organic.outbox.WaitingReactions.Placed;
import dev.organic.plasma.internal.time.CellTime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

/** What holds for a wait in memory and in each database. No poll helps it. */
abstract class WaitSuite extends DatabaseSuite {

	final Class<?> reactions;

	Instance instance;

	WaitSuite(String url, Class<?> reactions) {
		super(url);
		this.reactions = reactions;
	}

	Instance begin(String... properties) {
		instance = start(reactions,
				Stream
					.concat(Stream.of("organic.outbox.poll-interval=1h", "organic.cell.strict=true"),
							Stream.of(properties))
					.toArray(String[]::new));
		return instance;
	}

	void emit(Object chemical) {
		instance.plasma().emit(chemical);
	}

	static Chemical edit(String doc, int n) {
		return Chemical.of("edit").with("doc", doc).with("n", n);
	}

	static Chemical part(String type, int id, int n) {
		return Chemical.of(type).with("id", id).with("n", n);
	}

	static Chemical job(String name, Object due) {
		return Chemical.of("job").with("id", 1).with("name", name).with("due", due);
	}

	Instant in(int minutes) {
		return instance.bean(CellTime.class).clock().instant().plusSeconds(60L * minutes);
	}

	/** Moves the time, and checks all that has run so far. */
	void after(int minutes, String... effects) {
		instance.advance(Duration.ofMinutes(minutes));
		assertThat(effects()).containsExactly(effects);
	}

	@Test
	void callRunsOnceAfterItsTimeUnlessItsKeyIsCancelled() {
		begin();
		IntStream.of(6, 7, 7, 8, 9).forEach((id) -> emit(new Placed(id, "")));
		emit(new Paid(7));
		emit(Chemical.of("order.void").with("orderId", new BigDecimal("8.0")));
		emit(Chemical.of("order.void").with("orderId", "9"));
		after(29);
		instance.advance(Duration.ofMinutes(1));
		assertThat(effects()).containsExactlyInAnyOrder("unpaid 6", "unpaid 9");
		instance.advance(Duration.ofDays(1));
		assertThat(effects()).hasSize(2);
	}

	@Test
	void realTimeRunsACallNeverEarlyAndWithNoPoll() {
		begin("test.after=300ms");
		long start = System.nanoTime();
		emit(new Placed(1, ""));
		await().pollInterval(Duration.ofMillis(5)).until(() -> !effects().isEmpty());
		assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(300));
	}

	@Test
	void cancelEndsOnlyWhatWasEmittedBeforeIt() {
		begin();
		instance.commit(() -> Stream.of(new Placed(1, "a"), new Paid(1), new Placed(1, "b")).forEach(this::emit));
		instance.commit(() -> {
			emit(new Paid(2));
			CompletableFuture.runAsync(() -> emit(new Placed(2, " committed first"))).join();
		});
		instance.commit(() -> {
			emit(new Placed(3, " committed last"));
			CompletableFuture.runAsync(() -> {
				emit(new Paid(3));
				instance.advance(Duration.ZERO);
			}).join();
		});
		instance.advance(Duration.ofMinutes(30));
		assertThat(effects()).containsExactlyInAnyOrder("unpaid 1b", "unpaid 2 committed first");
	}

	@Test
	void orderIsThatOfTheEmitsEvenIfAnEarlierReactionEmits() {
		begin();
		Helpers.STEPS.put("inline", () -> emit(new Paid(1)));
		emit(new Placed(1, "inline"));
		Helpers.STEPS.put("elsewhere", () -> CompletableFuture.runAsync(() -> emit(new Paid(2))).join());
		emit(new Placed(2, "elsewhere"));
		Helpers.STEPS.put("again", () -> emit(new Placed(3, " anew")));
		emit(Chemical.of("order.void").with("orderId", 3).with("note", "again"));
		Helpers.STEPS.put("edit", () -> emit(edit("a", 2)));
		emit(edit("a", 1).with("note", "edit"));
		Helpers.STEPS.put("part", () -> emit(part("recalled", 1, 0)));
		emit(part("boxed", 1, 1));
		emit(part("labelled", 1, 2).with("note", "part"));
		after(300, "index a2", "unpaid 3 anew");
	}

	@Test
	void haltKeepsAWaitFromStartingAndACancelDoesNotUseUpEmitOnce() {
		begin("organic.plasma.throw-on-missing-handler=true");
		emit(new Placed(1, "halt"));
		emit(new Placed(2, ""));
		emit(new Paid(9));
		instance.plasma().answer("order.paid", (paid) -> "receipt");
		assertThat(instance.plasma().emitOnce(new Paid(2))).contains("receipt");
		after(60);
	}

	@Test
	void emitThatRollsBackNeitherStartsNorReplacesNorCancels() {
		begin();
		emit(new Placed(1, ""));
		emit(edit("a", 1));
		instance.rollBack(() -> Stream.of(new Placed(2, ""), new Paid(1), edit("a", 2)).forEach(this::emit));
		TransactionTemplate nested = new TransactionTemplate(instance.bean(PlatformTransactionManager.class));
		nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
		instance.commit(() -> {
			emit(edit("b", 1));
			nested.executeWithoutResult((status) -> {
				Stream.of(new Placed(3, ""), new Paid(1), edit("b", 2)).forEach(this::emit);
				status.setRollbackOnly();
			});
		});
		instance.advance(Duration.ofMinutes(30));
		assertThat(effects()).containsExactlyInAnyOrder("index a1", "index b1", "unpaid 1");
	}

	@Test
	void cancelSeesAWaitThatIsNewerThanItsSnapshot() {
		begin();
		TransactionTemplate snapshot = new TransactionTemplate(instance.bean(PlatformTransactionManager.class));
		snapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
		snapshot.executeWithoutResult((status) -> {
			instance.bean(JdbcClient.class).sql("SELECT COUNT(*) FROM effect").query().listOfRows();
			CompletableFuture.runAsync(() -> Stream.of(new Placed(1, ""), edit("a", 1)).forEach(this::emit)).join();
			emit(new Paid(1));
			emit(edit("a", 2));
		});
		after(60, "index a2");
	}

	@Test
	void momentComesFromAFieldInEachFormAndIsShifted() {
		begin();
		Instant starts = in(120);
		ZonedDateTime zoned = starts.atZone(ZoneId.of("Asia/Kathmandu"));
		List<Object> forms = List.of(starts, zoned, zoned.toOffsetDateTime(), starts.toString(), zoned.toString(),
				zoned.toOffsetDateTime().toString());
		forms.forEach((form) -> emit(Chemical.of("show").with("name", "later").with("starts", form)));
		emit(Chemical.of("show").with("name", "never").with("starts", "+999999-01-01T00:00:00Z"));
		emit(Chemical.of("show").with("name", "past").with("starts", "0001-01-01T00:00:00Z"));
		after(0, "remind past");
		after(59, "remind past");
		instance.advance(Duration.ofMinutes(1));
		assertThat(effects()).hasSize(1 + forms.size()).doesNotContain("remind never");
	}

	@Test
	void momentOrKeyThatCannotBeUsedFailsTheEmit() {
		begin();
		Chemical show = Chemical.of("show");
		Map.of(show, "it has no such field", show.with("starts", null), "that field is null",
				show.with("starts", LocalDateTime.of(2030, 1, 1, 0, 0)), "that time has no zone",
				show.with("starts", "2030-01-01T10:00"), "that time has no zone", show.with("starts", "soon"),
				"no ISO time", show.with("starts", 5L), "holds a Long",
				part("booked", 1, 1).with("starts", "2030-01-01"), "has no zone", Chemical.of("order.void"),
				"cannot be keyed by 'orderId'")
			.forEach((chemical, reason) -> assertThatIllegalArgumentException().isThrownBy(() -> emit(chemical))
				.withMessageContaining(reason));
		after(600);
	}

	@Test
	void waitingCallHoldsBackNoOtherAndJoinsItsKeysOrderWhenDue() {
		begin();
		emit(job("third", in(20)));
		emit(job("second", in(10)));
		emit(Chemical.of("urgent").with("id", 1).with("name", "first"));
		after(0, "first");
		after(10, "first", "second");
		emit(Chemical.of("urgent").with("id", 1));
		after(50, "first", "second");
		instance.advance(Duration.ofMinutes(30));

		instance.outbox().deadLetters(0, 1).forEach((dead) -> instance.outbox().discard(dead.id()));
		instance.advance(Duration.ZERO);
		assertThat(effects()).containsExactlyInAnyOrder("first", "second", "plasma/reactionFailed", "third");
	}

	@Test
	void callsOfAKeyWithOneMomentRunInTheOrderOfTheirEmits() {
		begin();
		Instant due = in(5);
		String[] names = IntStream.range(0, 30).mapToObj(Integer::toString).toArray(String[]::new);
		instance.commit(() -> Stream.of(names).forEach((name) -> emit(job(name, due))));
		after(5, names);
	}

	@Test
	void clockMovesRetriesAndRates() {
		begin();
		emit(Chemical.of("job").with("id", 1).with("due", in(1)));
		after(3);
		after(2, "plasma/reactionFailed");
		emit("tick");
		emit("tick");
		after(59, "plasma/reactionFailed", "slowly");
		after(1, "plasma/reactionFailed", "slowly", "slowly");
	}

	@Test
	void debounceRunsTheNewestOnceItsKeyIsQuiet() {
		begin();
		emit(edit("a", 1));
		emit(edit("b", 1));
		after(9);
		emit(edit("a", 2));
		after(9, "index b1");
		after(1, "index b1", "index a2");
		emit(edit("a", 3));
		emit(Chemical.of("deleted").with("doc", "a"));
		after(60, "index b1", "index a2");
	}

	@Test
	void withinCapsAStreamAndCountsAnewAfterACallOrACancel() {
		begin();
		for (int n = 1; n <= 3; n++) {
			emit(edit("a", n));
			after(8);
		}
		emit(edit("a", 4));
		after(1, "index a4");
		for (int n = 5; n <= 7; n++) {
			emit(edit("a", n));
			after(8, "index a4");
		}
		instance.commit(() -> Stream.of(Chemical.of("deleted").with("doc", "a"), edit("a", 8)).forEach(this::emit));
		after(9, "index a4");
		after(1, "index a4", "index a8");
	}

	@Test
	void debounceThatHasRunStillReplacesAnOlderOneThatCommitsLater() {
		begin();
		instance.commit(() -> {
			emit(edit("a", 1));
			CompletableFuture.runAsync(() -> {
				emit(edit("a", 2));
				instance.advance(Duration.ofMinutes(10));
			}).join();
		});
		after(60, "index a2");
	}

	@Test
	void emitThatGoesOnInAnotherThreadKeepsItsPlaceInTheOrder() {
		begin();
		CompletableFuture<Object> answer = new CompletableFuture<>();
		CountDownLatch reached = new CountDownLatch(1);
		Helpers.pending = answer;
		Helpers.STEPS.put("pending", reached::countDown);
		CompletableFuture<?> emit = instance.plasma().emitAsync(new Placed(1, "pending"));
		await().until(() -> reached.getCount() == 0);
		emit(new Paid(1));
		await().until(() -> answer.getNumberOfDependents() > 0);
		answer.complete(null);
		emit.join();
		after(60);
	}

	@Test
	void chemicalWhoseOwnWaitIsRefusedCancelsNothing() {
		begin();
		emit(Chemical.of("ticket").with("id", 1).with("starts", in(10)));
		assertThatIllegalArgumentException().isThrownBy(() -> emit(Chemical.of("ticket").with("id", 1)));
		after(10, "ticket");
	}

	@Test
	void debouncesFromManyThreadsLeaveOneCall() {
		begin();
		CompletableFuture
			.allOf(IntStream.range(0, 4)
				.mapToObj((thread) -> CompletableFuture.runAsync(
						() -> IntStream.range(0, 120).forEach((n) -> instance.commit(() -> emit(edit("a", 0)))),
						(task) -> new Thread(task).start()))
				.toArray(CompletableFuture<?>[]::new))
			.join();
		after(30, "index a0");
	}

	@Test
	void oneCancelEndsManyWaitsOfAKey() {
		begin();
		instance.commit(() -> IntStream.range(0, 1200).forEach((n) -> emit(new Placed(1, ""))));
		instance.commit(() -> Stream.of(new Paid(1), new Placed(1, "!")).forEach(this::emit));
		after(30, "unpaid 1!");
	}

	@Test
	void chemicalThatCancelsAndStartsIsAWatchdog() {
		begin();
		for (int n = 1; n <= 3; n++) {
			emit(Chemical.of("beat").with("device", "d").with("n", n));
			after(4);
		}
		after(1, "silent 3");
	}

	@Test
	void joinWaitsFromItsLastPart() {
		begin();
		emit(part("boxed", 1, 1));
		after(90);
		emit(part("labelled", 1, 2));
		after(59);
		after(1, "ship 12");
		emit(part("boxed", 2, 3));
		after(119, "ship 12");
		after(1, "ship 12", "plasma/joinExpired");
	}

	@Test
	void cancelEndsAJoinsWaitAndItsEarlierParts() {
		begin();
		instance.commit(() -> Stream.of(part("boxed", 1, 1), part("labelled", 1, 2), part("recalled", 1, 0))
			.forEach(this::emit));
		Stream.of(part("boxed", 2, 3), part("labelled", 2, 4), part("boxed", 3, 5)).forEach(this::emit);
		after(30);
		Stream.of(part("recalled", 2, 0), part("recalled", 3, 0), part("labelled", 3, 6)).forEach(this::emit);
		after(70);
		emit(part("boxed", 3, 7));
		after(600, "ship 76");
	}

	@Test
	void partThatCancelsRemovesTheEarlierPartsAndStays() {
		begin();
		Stream.of(part("answered", 1, 1), part("asked", 1, 2)).forEach(this::emit);
		after(5);
		emit(part("answered", 1, 3));
		after(5, "round 23");
	}

	@Test
	void cancelThatIsEmittedAgainInsideItsOwnEmitCountsOnceForEach() {
		begin();
		Chemical cancel = Chemical.of("order.void").with("orderId", 1).with("note", "twice");
		Helpers.STEPS.put("twice", () -> Stream.of(cancel, new Placed(1, "")).forEach(this::emit));
		emit(cancel);
		after(30, "unpaid 1");
	}

	@Test
	void joinTakesItsMomentFromAnyPartAndDebouncesWholeCalls() {
		begin();
		Stream.of(part("booked", 1, 0), part("seated", 1, 0).with("starts", in(60))).forEach(this::emit);
		Stream.of(part("left", 1, 1), part("right", 1, 2)).forEach(this::emit);
		after(9);
		Stream.of(part("left", 1, 3), part("right", 1, 4)).forEach(this::emit);
		after(9);
		after(41, "pair 34");
		after(1, "pair 34", "board 1");
		Stream.of(part("booked", 2, 0), part("seated", 2, 0)).forEach(this::emit);
		after(1, "pair 34", "board 1", "plasma/reactionFailed");
	}

	@Test
	void timeGoesBackAfterATestAndItsWaitsAreForgotten() {
		begin();
		emit(new Placed(1, " from before"));
		Runnable rewind = instance.bean(CellTime.class).checkpoint();
		after(20);
		emit(new Placed(2, ""));
		rewind.run();
		emit(edit("a", 1));
		after(29, "index a1");
		after(60, "index a1", "unpaid 1 from before");
	}

	@Test
	void onlyTheWaitsOfATestAreForgottenHoweverShortlyBeforeItAnotherBegan() {
		int rounds = 40;
		CellTime time = begin().bean(CellTime.class);
		for (int id = 0; id < rounds; id++) {
			emit(new Placed(id, " from before"));
			Runnable rewind = time.checkpoint();
			emit(new Placed(id, ""));
			rewind.run();
		}
		instance.advance(Duration.ofMinutes(30));
		assertThat(effects()).containsExactlyInAnyOrderElementsOf(
				IntStream.range(0, rounds).mapToObj((id) -> "unpaid " + id + " from before").toList());
	}

}
