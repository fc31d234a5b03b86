package dev.organic.outbox;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.util.Assert;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.ScriptedCalls.Cancel;
import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

/** What an operator does with the {@link Outbox}: look, retry, discard and pause. */
abstract class OperatingSuite extends ScriptedSuite {

	private static final String ONE_TRY = "organic.outbox.retry.max-attempts=1";

	OperatingSuite(String url) {
		super(url);
	}

	private static Outbox.Backlog backlog(Instance instance, String id) {
		return instance.outbox().reactions().stream().filter((each) -> each.id().equals(id)).findFirst().orElseThrow();
	}

	private static void awaitDead(Instance instance, long count) {
		await().atMost(Duration.ofSeconds(60)).until(() -> instance.outbox().counts().dead() == count);
	}

	private void failOn(Predicate<String> which) {
		calls.script = (what, effects) -> {
			if (which.test(what)) {
				throw new IllegalStateException("down");
			}
		};
	}

	/**
	 * Makes the first row of each key a dead letter, without the time that failing takes.
	 */
	private void killHeads(int count) {
		long last = jdbc.sql("SELECT MIN(id) FROM organic_outbox").query(Long.class).single() + count;
		assertThat(jdbc.sql(
				"UPDATE organic_outbox SET due_at = NULL, attempts = 1, error = 'java.io.IOException: down' WHERE id < "
						+ last)
			.update()).isEqualTo(count);
	}

	@Test
	void retryingAllRunsEachKeyInOrderAndLeavesOtherReactionsAlone() {
		emit(instance(RECORD_ONLY), 1220, (n) -> new Create(n % 610, numbered(n, 610)));
		killHeads(610);
		Instance instance = instance(ONE_TRY, NO_POLL);
		failOn("other"::equals);
		emit(instance, new Note("other"));
		awaitDead(instance, 611);
		assertThat(backlog(instance, "create").counts()).isEqualTo(new Outbox.Counts(610, 610, 610, 0));

		assertThat(instance.outbox().retryAll("create")).isEqualTo(610);
		await().atMost(Duration.ofSeconds(60)).until(() -> count("organic_outbox") == 1);
		assertOnceAndInKeyOrder(1220);
		assertThat(calls.runsOf("other")).isOne();
		assertThat(instance.outbox().retryAll("create")).isZero();
	}

	@Test
	void discardingAllKeepsTheRowsThatFailMeanwhile() {
		emit(instance(RECORD_ONLY), 1040, (n) -> new Create(n % 520, numbered(n, 520)));
		killHeads(520);
		failOn((what) -> true);
		Instance instance = instance(ONE_TRY, "logging.level.dev.organic=off");
		Set<Long> behind = instance.outbox().list(520, 1000).stream().map(Outbox.Entry::id).collect(Collectors.toSet());

		assertThat(instance.outbox().discardAll("create")).isEqualTo(520);
		awaitDead(instance, 520);
		assertThat(instance.outbox().list(0, 1000)).extracting(Outbox.Entry::id)
			.containsExactlyInAnyOrderElementsOf(behind);
	}

	@Test
	void deadLettersAreGroupedListedAndChangedByTheClassOfTheirError() {
		calls.script = (what, effects) -> {
			throw switch (what.charAt(0)) {
				case 'a' -> new IOException("100%: a\nb");
				case 'b' -> new IllegalStateException();
				default -> new Unspeakable();
			};
		};
		Instance instance = instance(ONE_TRY);
		Outbox outbox = instance.outbox();
		emit(instance, new Note("a1"), new Note("a2"), new Note("a3"), new Note("b1"), new Note("b2"), new Note("c"),
				new Create(1, "a"));
		awaitDead(instance, 7);
		assertThat(outbox.errors()).containsExactly(new Outbox.ErrorGroup("note", "java.io.IOException", 3),
				new Outbox.ErrorGroup("note", "java.lang.IllegalStateException", 2),
				new Outbox.ErrorGroup("create", "java.io.IOException", 1),
				new Outbox.ErrorGroup("note", Unspeakable.class.getName(), 1));
		assertThat(outbox.deadLetters("note", "java.io.IOException", 1, 9))
			.extracting((entry) -> entry.chemical().get("what"))
			.containsExactly("a2", "a3");
		assertThat(outbox.list("create", 0, 9)).hasSize(1);

		failOn((what) -> false);
		assertThat(Stream.of("java.io.IO", "java.io.%", "JAVA.IO.IOEXCEPTION", "' OR ''='")
			.map((name) -> outbox.discardAll("note", name))).containsOnly(0L);
		assertThat(outbox.discardAll("note", "java.io.IOException")).isEqualTo(3);
		assertThat(outbox.retryAll("note", Unspeakable.class.getName())).isOne();
		awaitEffects("c");
		assertThat(outbox.counts().dead()).isEqualTo(3);
		assertThatIllegalArgumentException().isThrownBy(() -> outbox.discardAll(" "))
			.withMessageContaining("id of a reaction");
	}

	@Test
	void bulkChangesWaitForNoRunningCallAndTouchNoOtherApplication() {
		calls.script = (what, effects) -> {
			Assert.state(what.equals("slow"), "down");
			calls.hang();
		};
		Instance other = instance(ONE_TRY, "spring.application.name=other");
		Instance instance = instance(ONE_TRY);
		emit(other, new Note("theirs"));
		emit(instance, new Note("slow"), new Note("ours"));
		awaitDead(other, 1);
		awaitDead(instance, 1);
		await().until(() -> calls.runsOf("slow") == 1);
		assertThat(instance.outbox().retryAll("note")).isOne();
		await().until(() -> calls.runsOf("ours") == 2 && instance.outbox().counts().dead() == 1);
		assertThat(instance.outbox().discardAll("note")).isOne();
		assertThat(instance.outbox().pause("note")).isTrue();
		assertThat(backlog(other, "note")).extracting((each) -> each.counts().dead(), Outbox.Backlog::paused)
			.containsExactly(1L, false);
	}

	@Test
	void lagIsTheAgeOfTheOldestCallThatIsDue() {
		failOn((what) -> true);
		Instance instance = instance("create.attempts=1", "note.attempts=1", "cancel.backoff=1h",
				"cancel.max-backoff=1h");
		emit(instance, new Note("dead"), new Cancel(1, "between attempts"), new Create(1, "dead"),
				new Create(1, "behind"), new Create(1, "last"));
		awaitDead(instance, 2);
		await().until(() -> backlog(instance, "cancel").retrying() == 1);
		jdbc.sql("UPDATE organic_outbox SET created_at = ?").param(column(Instant.now().minusSeconds(600))).update();

		assertThat(instance.outbox().reactions())
			.extracting(Outbox.Backlog::id, (each) -> each.lag().plusSeconds(5).toMinutes())
			.containsExactly(tuple("cancel", 0L), tuple("create", 10L), tuple("note", 0L));
		long head = instance.outbox().deadLetters("create", null, 0, 1).get(0).id();
		assertThat(instance.outbox().behind(head, 0, 9))
			.extracting((entry) -> entry.chemical().get("what"), Outbox.Entry::state)
			.containsExactly(tuple("behind", Outbox.State.WAITING), tuple("last", Outbox.State.WAITING));
		assertThat(instance.outbox().behind(head, 1, 9)).hasSize(1);
		assertThat(instance.outbox().behind(head + 99, 0, 9)).isEmpty();
	}

	@Test
	void waitsAreCountedByReactionAndAreLateOnlyWhenNoOneTakesThem() {
		Instance instance = start(Deadlines.class, RECORD_ONLY);
		Stream.of("placed 1", "placed 2", "placed 3", "paid 2", "typed 1", "typed 1", "typed 2")
			.map((step) -> Chemical.of(step.split(" ")[0]).with("key", step.split(" ")[1]))
			.forEach(instance.plasma()::emit);
		assertThat(instance.outbox().reactions())
			.extracting(Outbox.Backlog::id, Outbox.Backlog::scheduled, Outbox.Backlog::lag)
			.containsExactly(tuple("remind", 2L, Duration.ZERO), tuple("save", 2L, Duration.ZERO));
		assertThat(instance.outbox().scheduled("remind", 0, 9)).extracting(Outbox.ScheduledCall::key)
			.containsExactly("1", "3");

		instance.advance(Duration.ofMinutes(40).plusSeconds(5));
		assertThat(instance.outbox().reactions()).extracting((each) -> each.lag().toMinutes()).containsExactly(10L, 0L);
	}

	@Test
	void pauseHoldsOnEveryInstanceAtOnceAndAcrossARestart() {
		Instance operator = instance(RECORD_ONLY);
		Instance worker = instance(NO_POLL, "create.batch=4");
		emit(worker, new Note("before"));
		awaitEffects("before");
		assertThat(List.of(operator.outbox().pause("create"), operator.outbox().pause("create"))).containsExactly(true,
				false);
		emit(worker, 30, (n) -> new Create(n % 3, numbered(n, 3)));
		emit(worker, new Note("meanwhile"));
		assertOnlyBegun("before", "meanwhile");

		worker.context().close();
		Instance restarted = instance();
		emit(restarted, new Note("later"));
		assertOnlyBegun("before", "meanwhile", "later");
		assertThat(backlog(restarted, "create")).extracting(Outbox.Backlog::paused, Outbox.Backlog::counts)
			.containsExactly(true, new Outbox.Counts(30, 0, 0, 0));

		jdbc.sql("DELETE FROM effect").update();
		assertThat(List.of(operator.outbox().resume("create"), operator.outbox().resume("create")))
			.containsExactly(true, false);
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(30);
	}

	@Test
	void pauseStopsABacklogThatIsUnderWayAndResumingNeedsNoPoll() {
		Instance instance = instance(NO_POLL, "note.rate=50/s");
		Instance operator = url.startsWith("jdbc:postgresql") ? instance(NO_POLL, "note.rate=50/s") : instance;
		emit(instance, 60, (n) -> new Note("n" + n));
		await().pollInterval(Duration.ofMillis(5)).until(() -> !calls.begun.isEmpty());
		operator.outbox().pause("note");
		AtomicInteger begun = new AtomicInteger();
		await().during(Duration.ofMillis(300)).until(() -> begun.getAndSet(calls.begun.size()) == begun.get());
		assertThat(count("organic_outbox")).isPositive();

		(operator.equals(instance) ? instance : instance(RECORD_ONLY)).outbox().resume("note");
		awaitEmptyOutbox();
		assertThat(effects()).hasSize(60).doesNotHaveDuplicates();
	}

	@Test
	void pausedReactionHoldsBackOnlyWhatFollowsItInASharedLane() {
		Instance instance = instance(NO_POLL, "create.lane=order", "cancel.lane=order");
		instance.outbox().pause("create");
		emit(instance, new Create(1, "create 1"), new Cancel(1, "cancel 1"), new Cancel(2, "cancel 2"),
				new Create(2, "create 2"));
		assertOnlyBegun("cancel 2");
		instance.outbox().resume("create");
		awaitEmptyOutbox();
		assertThat(effects()).hasSize(4).containsSubsequence("create 1", "cancel 1");
	}

	@Test
	void pauseNamesAMistypedIdAndAMissingTable() {
		instance(RECORD_ONLY).context().close();
		jdbc.sql("DROP TABLE organic_pause").update();
		Instance instance = instance("organic.jdbc.initialize-schema=never");
		emit(instance, new Note("runs"));
		awaitEffects("runs");
		assertThatIllegalArgumentException().isThrownBy(() -> instance.outbox().pause("craete"))
			.withMessageContaining("Did you mean create?");
		assertThatIllegalStateException().isThrownBy(() -> instance.outbox().pause("note"))
			.withMessageContainingAll("organic_pause", "Flyway");
		assertThat(instance.outbox().resume("note")).isFalse();

		assertThat(instance(RECORD_ONLY).outbox().pause("note")).as("where it may make the table").isTrue();
		emit(instance, new Note("held"));
		assertOnlyBegun("runs");
	}

	@SuppressWarnings("OverrideThrowableToString")
	static class Unspeakable extends Exception {

		@Override
		public String toString() {
			return "4111 was declined";
		}

	}

	static class Deadlines {

		@Reaction(id = "remind", pattern = "placed", delivery = Delivery.DURABLE, key = "key", after = "30m",
				unless = "paid")
		void remind() {
		}

		@Reaction(id = "save", pattern = "typed", delivery = Delivery.DURABLE, key = "key", debounce = "2h")
		void save() {
		}

	}

}
