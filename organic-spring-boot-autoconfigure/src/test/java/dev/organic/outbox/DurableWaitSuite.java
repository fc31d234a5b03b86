package dev.organic.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.WaitingReactions.Paid;
import dev.organic.outbox.WaitingReactions.Placed;
import dev.organic.outbox.internal.JdbcDelivery;
import dev.organic.outbox.internal.wait.WaitKeeper;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.BDDMockito.given;
import static org.mockito.BDDMockito.then;
import static org.mockito.Mockito.mock;

/** What a database adds to a wait: restarts, other instances, and being counted. */
abstract class DurableWaitSuite extends WaitSuite {

	private static final String ONLY_RECORDS = "organic.outbox.concurrency=0";

	DurableWaitSuite(String url) {
		super(url, WaitingReactions.Durable.class);
	}

	@Test
	void waitOutlastsARestartAndIsCancelledOrReplacedFromAnotherInstance() {
		begin();
		Stream.of(new Placed(1, ""), new Placed(2, ""), edit("a", 1), part("boxed", 1, 1), part("labelled", 1, 2))
			.forEach(this::emit);
		after(0);
		instance.context().close();
		begin(ONLY_RECORDS);
		Stream.of(new Paid(1), edit("a", 2)).forEach(this::emit);
		begin();
		after(60, "index a2", "unpaid 2", "ship 12");
		assertThat(count("organic_wait")).isZero();
		assertThat(count("organic_join")).isZero();
	}

	@Test
	void waitsAreCountedAndListedApartFromTheBacklog() {
		begin(ONLY_RECORDS);
		Instant start = Instant.now();
		Stream
			.of(new Placed(1, ""), new Placed(2, ""), new Placed(2, ""), new Paid(2), new Paid(3), edit("a", 1),
					edit("a", 2))
			.forEach(this::emit);
		Outbox outbox = instance.outbox();
		Runnable check = () -> {
			assertThat(outbox.counts()).isEqualTo(new Outbox.Counts(0, 0, 0, 0));
			assertThat(outbox.list(0, 9)).isEmpty();
			assertThat(outbox.scheduled()).isEqualTo(2);
			assertThat(outbox.scheduled(0, 9)).extracting(Outbox.ScheduledCall::key).containsExactly("a", "1");
			assertThat(outbox.scheduled(1, 1).get(0).dueAt()).isBetween(start.plusSeconds(1800),
					Instant.now().plusSeconds(1801));
		};
		check.run();
		begin();
		after(0);
		check.run();
	}

	@Test
	void otherInstanceRunsAWaitWithNoPoll() {
		begin();
		begin(ONLY_RECORDS, "test.after=200ms");
		emit(new Placed(1, ""));
		awaitEffects("unpaid 1");
	}

	@Test
	void cancelWinsOverAWaitThatFellDueWhileNoInstanceRanIt() {
		begin(ONLY_RECORDS, "test.after=0s");
		Stream.of(new Placed(1, ""), new Placed(2, ""), new Paid(1)).forEach(this::emit);
		begin();
		after(0, "unpaid 2");
	}

	@Test
	void cancelThatRacesTheDueTimeWinsOrLosesButNeverBoth() {
		Instance other = begin("test.after=60ms");
		begin("test.after=60ms");
		Set<String> inTime = new HashSet<>();
		long[] emitted = new long[300];
		for (int id = 0; id < emitted.length; id++) {
			emitted[id] = System.nanoTime();
			emit(new Placed(id, ""));
			int paid = id - 1 - id % 40;
			if (paid >= 0 && paid % 3 != 0) {
				other.plasma().emit(new Paid(paid));
				if (System.nanoTime() - emitted[paid] < 60_000_000) {
					inTime.add("unpaid " + paid);
				}
			}
		}
		instance.advance(Duration.ofSeconds(1));
		assertThat(effects()).doesNotHaveDuplicates()
			.noneMatch(inTime::contains)
			.containsAll(IntStream.range(0, 100).mapToObj((n) -> "unpaid " + 3 * n).toList());
		assertThat(instance.outbox().scheduled()).isZero();
	}

	@Test
	void joinsCancelHoldsThroughABacklogThatIsOlderThanItsWait() {
		begin(ONLY_RECORDS);
		Stream
			.of(part("boxed", 1, 1), part("labelled", 1, 2), part("recalled", 1, 0), part("boxed", 2, 3),
					part("labelled", 2, 4))
			.forEach(this::emit);
		begin();
		instance.bean(JdbcDelivery.class).stop();
		after(24 * 60);
		instance.bean(JdbcDelivery.class).start();
		after(11, "ship 34");
		assertThat(count("organic_wait")).isZero();
	}

	@Test
	void waitStillRunsOnceItsReactionWaitsNoLongerAndIsKeptIfThatIsGone() {
		begin();
		Stream.of(new Placed(1, ""), edit("a", 1)).forEach(this::emit);
		instance.context().close();
		instance = start(NextRelease.class);
		after(60, "now 1");
		assertThat(instance.outbox().list(0, 9)).extracting(Outbox.Entry::state).containsExactly(Outbox.State.ORPHANED);
	}

	@Test
	void applicationsThatShareTheTablesKeepTheirWaitsApart() {
		Instance shop = begin("spring.application.name=shop");
		emit(new Placed(1, " in the shop"));
		begin("spring.application.name=bar");
		emit(new Paid(1));
		assertThat(instance.outbox().scheduled()).isZero();
		after(60);
		instance = shop;
		after(60, "unpaid 1 in the shop");
	}

	@Test
	void geneWaitsInTheDatabaseWhereThereIsOne() {
		String[] gene = { "organic.dna.genes.late.triggers=loan", "organic.dna.genes.late.key=id",
				"organic.dna.genes.late.after=2h", "organic.dna.genes.late.unless=returned",
				"organic.dna.genes.late.emit.type=urgent", "organic.dna.genes.late.emit.id=#{id}",
				"organic.dna.genes.late.emit.name=late #{id}" };
		begin(gene);
		Stream.of(part("loan", 1, 0), part("loan", 2, 0)).forEach(this::emit);
		instance.context().close();
		begin(gene);
		emit(part("returned", 1, 0));
		after(119);
		after(1, "late 2");
	}

	@Test
	void burstOfOneKeyIsSettledInAsManyStepsAsItHasPages() {
		begin(ONLY_RECORDS);
		instance.commit(() -> IntStream.rangeClosed(1, 4000).forEach((n) -> emit(edit("a", n))));
		AtomicInteger transactions = new AtomicInteger();
		instance.bean(JdbcTransactionManager.class).addListener(new TransactionExecutionListener() {

			@Override
			public void beforeBegin(TransactionExecution transaction) {
				transactions.incrementAndGet();
			}

		});
		WaitKeeper keeper = keeper(mock(WaitKeeper.Outlet.class));
		await().pollInSameThread().atMost(Duration.ofMinutes(1)).until(() -> !keeper.catchUp());
		assertThat(transactions.get()).isLessThan(50);
		assertThat(count("organic_wait")).isOne();
		begin();
		after(10, "index a4000");
	}

	/** One that runs only when it is told to. */
	private WaitKeeper keeper(WaitKeeper.Outlet outlet) {
		Database database = instance.bean(Database.class);
		return new WaitKeeper(database, new DatabaseClock(database, instance.bean(CellTime.class)), outlet,
				Duration.ofHours(1));
	}

	@Test
	void debounceThatAnotherInstanceFiresBetweenTheReadAndTheLockFiresOnce() {
		begin(ONLY_RECORDS);
		emit(edit("a", 1));
		after(11);
		WaitKeeper.Outlet overtaken = mock(WaitKeeper.Outlet.class);
		given(overtaken.runs("index")).willAnswer(
				(asked) -> CompletableFuture.supplyAsync(keeper(mock(WaitKeeper.Outlet.class))::catchUp).join());
		assertThat(keeper(overtaken).catchUp()).isTrue();
		then(overtaken).should().runs("index");
		assertThat(count("organic_outbox")).isOne();
	}

	@Test
	void missingTableIsMadeOrStopsStartUpWithTheCure() {
		begin().context().close();
		Stream.of("organic_wait", "organic_timer").forEach((table) -> jdbc.sql("DROP TABLE " + table).update());
		assertThatThrownBy(() -> begin("organic.jdbc.initialize-schema=never"))
			.hasStackTraceContaining("needs the tables organic_wait")
			.hasStackTraceContaining("R__organic.sql");
		Instance withoutWaits = start(NextRelease.class, "organic.jdbc.initialize-schema=never");
		assertThat(withoutWaits.outbox().scheduled()).isZero();
		withoutWaits.context().close();
		begin();
		emit(new Placed(1, ""));
		after(30, "unpaid 1");
	}

	record NextRelease(Effects effects) {

		@Reaction(id = "unpaid", key = "orderId", delivery = Delivery.DURABLE)
		void unpaid(Placed order) {
			effects.add("now " + order.orderId());
		}

	}

}
