package dev.organic.outbox;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.annotation.Transactional;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

abstract class DurableDeliverySuite extends DatabaseSuite {

	private static final String RECORD_ONLY = "organic.outbox.concurrency=0";

	DurableDeliverySuite(String url) {
		super(url);
	}

	@BeforeEach
	void reset() {
		Worker.CALLS.clear();
		Worker.broken = true;
		Worker.release = new CountDownLatch(1);
	}

	@AfterEach
	void releaseWorkers() {
		Worker.release.countDown();
	}

	@Test
	void commitWakesTheWorkerAndARollbackRecordsNothing() {
		Instance instance = start(Worker.class, "organic.outbox.poll-interval=1h",
				"spring.datasource.hikari.auto-commit=false");
		instance.rollBack(() -> instance.plasma().emit(new Job("k", "rolled back")));
		instance.commit(() -> instance.plasma().emit(new Job("k", "committed")));
		awaitEffects("committed");
		instance.plasma().emit(Map.of("type", "job", "key", "k", "what", "'); no transaction -- ü"));
		awaitEffects("committed", "'); no transaction -- ü");
		assertThat(count("organic_outbox")).isZero();
	}

	@Test
	void deadLetterKeepsItsErrorAndHoldsBackOnlyItsOwnKey() {
		Instance instance = start(Worker.class);
		List<Chemical> notices = new CopyOnWriteArrayList<>();
		instance.plasma().on("plasma/reactionFailed", notices::add);
		Stream.of(new Job("a", "fail"), new Job("a", "later"), new Job("b", "other")).forEach(instance.plasma()::emit);
		await().until(() -> instance.outbox().counts().equals(new Outbox.Counts(1, 1, 1, 0)) && notices.size() == 1);
		assertThat(effects()).as("the writes of failed attempts are rolled back").containsExactly("other");
		assertThat(Worker.CALLS).containsOnlyOnce("other").filteredOn("fail"::equals).hasSize(3);
		List<Outbox.Entry> rows = instance.outbox().list(0, 10);
		assertThat(rows).extracting(Outbox.Entry::state, Outbox.Entry::key, Outbox.Entry::attempts)
			.containsExactly(tuple(Outbox.State.DEAD, "a", 3), tuple(Outbox.State.WAITING, "a", 0));
		assertThat(rows.get(0).error()).startsWith("java.io.IOException: out of paper");
		Worker.broken = false;
		assertThat(instance.outbox().retry(rows.get(0).id())).isTrue();
		awaitEffects("other", "fail", "later");
		assertThat(instance.outbox().retry(rows.get(0).id())).isFalse();
	}

	@Test
	void retryWaitsForItsBackOff() {
		Instance instance = start(Worker.class, "organic.outbox.retry.initial-delay=1h",
				"organic.outbox.retry.max-delay=10m");
		instance.plasma().emit(new Job("a", "fail"));
		await().until(() -> instance.outbox().list(0, 1).get(0).attempts() == 1);
		assertThat(jdbc.sql("SELECT COUNT(*) FROM organic_outbox WHERE due_at BETWEEN ? AND ?")
			.params(column(Instant.now().plusSeconds(540)), column(Instant.now().plusSeconds(601)))
			.query(Long.class)
			.single()).isOne();
	}

	@Test
	void unreadableRowIsADeadLetterAndDiscardingItFreesItsKey() {
		Instance recorder = start(Worker.class, RECORD_ONLY);
		Stream.of(new Job("a", "damaged"), new Job("a", "later"), new Job("b", "other"))
			.forEach(recorder.plasma()::emit);
		jdbc.sql("UPDATE organic_outbox SET payload = '{oops' WHERE payload LIKE '%damaged%'").update();
		Outbox outbox = start(Worker.class).outbox();
		await().until(() -> outbox.counts().dead() == 1);
		awaitEffects("other");
		assertThat(outbox.discard(outbox.deadLetters(0, 1).get(0).id())).isTrue();
		awaitEffects("other", "later");
	}

	@Test
	void rowsOutliveARenameAndAChangeOfFieldsAndOrphansAreKept() {
		Instance old = start(Worker.class, RECORD_ONLY, "spring.jackson.property-naming-strategy=UPPER_CAMEL_CASE");
		Stream.of(new Job("a", "x"), "unkeyed").forEach(old.plasma()::emit);
		Outbox outbox = start(Renamed.class).outbox();
		awaitEffects("ChangedJob[key=a, added=0]");
		await().until(() -> outbox.counts().equals(new Outbox.Counts(1, 0, 0, 1)));
		assertThat(outbox.list(0, 10)).extracting(Outbox.Entry::state).containsExactly(Outbox.State.ORPHANED);
	}

	@Test
	void instancesShareTheWorkInKeyOrder() {
		List<Instance> instances = List.of(start(Worker.class), start(Worker.class));
		IntStream.range(0, 300)
			.forEach((n) -> instances.get(n / 7 % 2).plasma().emit(new Job("k" + n % 5, n % 5 + ":" + (1000 + n))));
		await().atMost(Duration.ofSeconds(60)).until(() -> count("organic_outbox") == 0);
		assertThat(Worker.CALLS).hasSize(300).doesNotHaveDuplicates();
		assertThat(effects().stream().collect(Collectors.groupingBy((what) -> what.charAt(0))).values()).hasSize(5)
			.allSatisfy((ofKey) -> assertThat(ofKey).hasSize(60).isSorted());
	}

	@Test
	void slowReactionIsNotRunTwiceNorOverlappedByAnOlderRowThatCommitsLate() {
		Instance first = start(Worker.class);
		Instance second = start(Worker.class);
		second.commit(() -> {
			second.plasma().emit(new Job("a", "late"));
			Races.run(() -> first.plasma().emit(new Job("a", "slow")));
			await().until(() -> Worker.CALLS.contains("slow"));
		});
		second.plasma().emit(new Job("b", "other"));
		awaitEffects("other");
		await().during(Duration.ofMillis(300))
			.untilAsserted(() -> assertThat(Worker.CALLS).containsExactly("slow", "other"));
		Worker.release.countDown();
		awaitEffects("other", "slow", "late");
	}

	@Test
	void sealedParameterGetsItsOwnRecordAndThePayloadNamesNoClass() {
		start(Worker.class, RECORD_ONLY).plasma().emit(new Card(new BigDecimal("0.10"), Instant.EPOCH));
		assertThat(jdbc.sql("SELECT payload FROM organic_outbox").query(String.class).single())
			.isEqualTo("{\"amount\":0.10,\"at\":\"1970-01-01T00:00:00Z\"}");
		start(Worker.class);
		awaitEffects("Card[amount=0.10, at=1970-01-01T00:00:00Z]");
	}

	@Test
	void whatCannotBeRecordedFailsItsEmit() {
		Plasma plasma = start(Worker.class, "organic.jdbc.max-payload-size=1KB").plasma();
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.emit(new Job(null, "x")))
			.withMessageContaining("that field is null");
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.emit(new Job("k", "x".repeat(2000))))
			.withMessageContaining("max-payload-size");
	}

	@Test
	void laneIsTheHashThatTheFormatStates() {
		Instance instance = start(Worker.class, RECORD_ONLY);
		instance.plasma().emit(new Job("a", "x"));
		assertThat(jdbc.sql("SELECT lane FROM organic_outbox").query(Long.class).single())
			.as("from the SHA-256 of [4:work,1:a]")
			.isEqualTo(LANE_OF_A);
	}

	private static final long LANE_OF_A = 8385492523376139168L;

	@ChemicalType("job")
	record Job(String key, String what) {
	}

	@ChemicalType("job")
	record ChangedJob(String key, int added) {
	}

	sealed interface Payment {

	}

	record Card(BigDecimal amount, Instant at) implements Payment {
	}

	static class Worker {

		static final List<String> CALLS = new CopyOnWriteArrayList<>();

		static volatile boolean broken;

		static volatile CountDownLatch release;

		@Autowired
		private Effects effects;

		@Transactional
		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "work")
		void work(Job job) throws IOException {
			CALLS.add(job.what());
			if (job.what().equals("slow")) {
				Races.pass(release);
			}
			effects.add(job.what());
			if (job.what().equals("swallow")) {
				assertThatThrownBy(() -> effects.jdbc().sql("SELECT * FROM absent").query().listOfRows())
					.isInstanceOf(DataAccessException.class);
			}
			if (job.what().equals("fail") && broken) {
				throw new IOException("out of paper");
			}
		}

		@Reaction(pattern = "unkeyed", delivery = Delivery.DURABLE)
		void unkeyed() {
			effects.add("unkeyed");
		}

		@Reaction(delivery = Delivery.DURABLE)
		void pay(Payment payment) {
			effects.add(payment);
		}

	}

	record Renamed(Effects effects) {

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "work")
		void renamed(ChangedJob job) {
			effects.add(job);
		}

	}

}
