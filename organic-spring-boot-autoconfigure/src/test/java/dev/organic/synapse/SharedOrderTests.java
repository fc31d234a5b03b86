package dev.organic.synapse;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.StringUtils;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** Which write of a shared key wins when records are lost, repeated or compacted. */
@Tag("slow")
class SharedOrderTests extends Channels {

	private static final String SHARE = "share=price";

	private final String store = channel + ".store";

	private static void set(Instance cell, int n) {
		cell.plasma().storeAndOverride(numbered("price", n), "key");
	}

	private static void awaitPrices(List<Instance> cells, Object... prices) {
		eventually(() -> assertThat(cells)
			.allSatisfy((cell) -> assertThat(cell.plasma().getAll("price")).extracting((each) -> each.get("n"))
				.containsExactly(prices)));
	}

	private Instance plain(String cell, String... more) {
		return start(cell, Idle.class, StringUtils.concatenateStringArrays(new String[] { PLAIN, SHARE }, more))
			.connected();
	}

	/** Makes the record with which another writer overrides the topic's first key. */
	private ProducerRecord<byte[], byte[]> writeOfFirstKey(int n, Instant stamp) {
		ProducerRecord<byte[], byte[]> event = PlainClient.event(store, "price",
				PlainClient.bytes("{\"key\":\"k\",\"n\":" + n + "}"), "ce_organicwritten", stamp.toString());
		return new ProducerRecord<>(store, null, kafka.read(store).get(0).key(), event.value(), event.headers());
	}

	/** Leaves the price 1 in the outbox of a cell that has stopped. */
	private void writeAndStop(String database, Consumer<KafkaRelay> fault) {
		KafkaRelay relay = relay();
		Instance a = start("a", Idle.class, SHARE, database, relay.argument()).connected();
		fault.accept(relay);
		set(a, 1);
		eventually(() -> assertThat(relay.losses()).isPositive());
		a.context().close();
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void resendAfterARestartLeavesALaterWrite(boolean arrived) {
		Instance b = plain("b");
		String database = ownDatabase();
		writeAndStop(database, arrived ? (relay) -> relay.loseAnswers(ApiKeys.PRODUCE)
				: (relay) -> relay.loseRequests(ApiKeys.PRODUCE));
		set(b, 2);
		Instance a = start("a", Idle.class, SHARE, database);
		a.awaitEmptyOutbox();
		assertThat(kafka.values(store)).as("what a reader finds that goes by the log alone")
			.last()
			.asString()
			.contains("2");
		awaitPrices(List.of(a, b, plain("c")), 2);
		assertThat(b.seen("price", "n")).isEqualTo(arrived ? List.of(1, 2) : List.of(2));
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void resendLeavesALaterRemovalEvenIfItsTombstoneIsGone(boolean purged) {
		kafka.createCompacted(store, purged ? Duration.ofMillis(100) : Duration.ofHours(1));
		Instance b = plain("b");
		String database = ownDatabase();
		writeAndStop(database, (relay) -> relay.loseAnswers(ApiKeys.PRODUCE));
		awaitPrices(List.of(b), 1);
		b.plasma().trashAll("price");
		kafka.compactUntil(store, (left) -> left.stream().allMatch((each) -> !purged && each.value() == null));
		Instance a = start("a", Notices.class, SHARE, database);
		a.awaitEmptyOutbox();
		assertThat(kafka.read(store))
			.noneMatch((record) -> String.valueOf(PlainClient.text(record.value())).contains("1"));
		awaitPrices(List.of(a, b));
		assertThat(b.seen("price", "n")).containsExactly(1);
		assertThat(a.bean(Notices.class).reasons).hasSize(purged ? 1 : 0)
			.allMatch((reason) -> reason.contains("not sent again"));
	}

	@Test
	void writeThatNeverArrivedIsSentAfterARestart() {
		kafka.createCompacted(store, Duration.ofMillis(100));
		Instance b = plain("b");
		String database = ownDatabase();
		writeAndStop(database, (relay) -> relay.loseRequests(ApiKeys.PRODUCE));
		awaitPrices(List.of(start("a", Idle.class, SHARE, database), b), 1);
	}

	@ParameterizedTest
	@ValueSource(strings = { "database=true", PLAIN })
	void writeThatIsOvertakenOnItsWayLeavesTheLaterOneLastInTheLog(String database) {
		KafkaRelay relay = relay();
		Instance a = start("a", Idle.class, SHARE, database, relay.argument()).connected();
		Instance b = plain("b");
		relay.loseRequests(ApiKeys.PRODUCE);
		set(a, 1);
		eventually(() -> assertThat(relay.losses()).isPositive());
		set(b, 2);
		eventually(() -> assertThat(kafka.values(store)).hasSize(1));
		relay.heal();
		eventually(() -> assertThat(kafka.values(store)).hasSizeGreaterThan(2).last().asString().contains("2"));
		awaitPrices(List.of(a, b), 2);
		assertThat(b.seen("price", "n")).containsExactly(2);
		assertThat(a.seen("price", "n")).containsExactly(1, 2);
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void repeatedRecordOfAnyWriterUndoesNothing(boolean foreign) {
		Instance a = plain("a");
		if (foreign) {
			kafka.send(PlainClient.json(store, "price", "{\"n\": 1}"));
		}
		else {
			a.plasma().store(numbered("price", 1));
		}
		eventually(() -> assertThat(kafka.read(store)).hasSize(1));
		awaitPrices(List.of(a), 1);
		a.plasma().trashAll("price");
		eventually(() -> assertThat(kafka.read(store)).hasSize(2));
		kafka.send(PlainClient.copy(kafka.read(store).get(0)));
		eventually(() -> assertThat(kafka.values(store)).hasSize(4).last().isNull());
		awaitPrices(List.of(a, plain("b")));
		assertThat(a.seen("price", "n")).containsExactly(1);
	}

	@Test
	void writeWinsOverWhatItHasSeenThoughThatCameFromAClockFarAhead() {
		Instance a = plain("a");
		Instance b = plain("b");
		set(a, 1);
		eventually(() -> assertThat(kafka.read(store)).hasSize(1));
		kafka.send(writeOfFirstKey(2, Instant.now().plus(Duration.ofDays(1))));
		awaitPrices(List.of(a, b), 2);
		set(b, 3);
		awaitPrices(List.of(a, b), 3);
	}

	@ParameterizedTest
	@CsvSource({ "database=true, false", "database=false, false", "database=true, true", "database=false, true" })
	void keyFollowsLaterWritesThoughItsOwnRecordWasCompactedUnread(String database, boolean removed) {
		kafka.createCompacted(store, Duration.ofMillis(100));
		KafkaRelay relay = relay();
		Instance a = start("a", Idle.class, SHARE, database, relay.argument()).connected();
		Instance b = plain("b");
		relay.loseAnswers(ApiKeys.FETCH);
		eventually(() -> assertThat(relay.losses()).isPositive());
		set(a, 1);
		awaitPrices(List.of(b), 1);
		if (removed) {
			b.plasma().trashAll("price");
		}
		else {
			set(b, 2);
		}
		kafka.compactUntil(store,
				(left) -> left.stream().allMatch((each) -> !removed && PlainClient.text(each.value()).contains("2")));
		relay.heal();
		awaitPrices(List.of(a, b), removed ? new Object[0] : new Object[] { 2 });
		set(b, 3);
		awaitPrices(List.of(a, b), 3);
	}

	@Test
	void instanceThatWasCutOffFindsARemovalWhoseTombstoneIsGone() {
		kafka.createCompacted(store, Duration.ofMillis(100));
		KafkaRelay relay = relay();
		Instance a = plain("a", relay.argument());
		Instance b = plain("b");
		set(b, 1);
		b.plasma().store(numbered("price", 7).with("key", "stays"));
		awaitPrices(List.of(a), 1, 7);
		relay.goAway();
		b.plasma().trashAll("{type: price, n: 1}");
		kafka.compactUntil(store, (left) -> left.size() == 1);
		relay.heal();
		awaitPrices(List.of(a, b), 7);
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "", "DELETE FROM organic_outbox", "UPDATE organic_outbox SET due_at = NULL, attempts = 9" })
	void changeWhoseRowIsDroppedIsTakenBack(String sql) {
		KafkaRelay relay = relay();
		Instance a = start("a", Idle.class, SHARE, relay.argument()).connected();
		Instance b = plain("b");
		set(b, 1);
		awaitPrices(List.of(a), 1);
		relay.goAway();
		a.awaitDown("cannot be reached");
		set(a, 2);
		if (sql.isEmpty()) {
			assertThat(a.bean(Outbox.class).discard(a.bean(Outbox.class).list(0, 1).get(0).id())).isTrue();
		}
		else {
			a.bean(JdbcClient.class).sql(sql).update();
		}
		relay.heal();
		awaitPrices(List.of(a, b), 1);
		set(b, 3);
		awaitPrices(List.of(a, b), 3);
	}

	@ParameterizedTest
	@ValueSource(strings = { "remember=14d", "remember=1s", PLAIN })
	void durableReactionOfANewCellGetsTheCurrentValuesAndThenEachChange(String setting) {
		Instance a = plain("a");
		IntStream.rangeClosed(1, 5).forEach((n) -> set(a, n));
		a.plasma().store(numbered("price", 8).with("key", "removed"));
		a.plasma().trashAll("{type: price, n: 8}");
		a.plasma().store(numbered("price", 9).with("key", "expired"), Duration.ofMillis(50));
		during(Duration.ofMillis(1100), () -> assertThat(kafka.read(store)).hasSizeGreaterThan(7));
		Instance late = start("b", Ledger.class, SHARE, setting);
		late.awaitEmptyOutbox();
		assertThat(late.bean(Ledger.class).got).containsExactly(5);
		set(a, 6);
		eventually(() -> assertThat(late.bean(Ledger.class).got).containsExactly(5, 6));
	}

	@Test
	void durableReactionGetsAValueOnceInItsCellHoweverLongItIsStored() {
		set(plain("a"), 1);
		String[] settings = { SHARE, ownDatabase(), "remember=4s" };
		Instance first = start("b", Ledger.class, settings);
		eventually(() -> assertThat(first.bean(Ledger.class).got).containsExactly(1));
		during(Duration.ofSeconds(13), () -> assertThat(first.bean(Ledger.class).got).containsExactly(1));
		Instance second = start("b", Ledger.class, settings);
		second.awaitEmptyOutbox();
		assertThat(first.bean(Ledger.class).got).containsExactly(1);
		assertThat(second.bean(Ledger.class).got).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void changeThatFailsAfterALaterOneHasArrivedLeavesThatAlone(boolean removal) {
		Instance a = start("a", Idle.class, SHARE, ownDatabase()).connected();
		Instance b = plain("b");
		set(b, 1);
		awaitPrices(List.of(a), 1);
		JdbcClient jdbc = a.bean(JdbcClient.class);
		CompletableFuture<Void> change = a.bean(TransactionTemplate.class).execute((status) -> {
			jdbc.sql("ALTER TABLE organic_outbox ADD CONSTRAINT never CHECK (attempts < 0)").update();
			CompletableFuture<Void> blocked = CompletableFuture
				.runAsync(removal ? () -> a.plasma().trashAll("price") : () -> set(a, 2));
			awaitPrices(List.of(a), removal ? new Object[0] : new Object[] { 2 });
			eventually(() -> assertThat(
					jdbc.sql("SELECT COUNT(*) FROM pg_locks WHERE NOT granted AND mode = 'RowExclusiveLock'")
						.query(Long.class)
						.single())
				.isPositive());
			CompletableFuture.runAsync(() -> set(b, 3), (task) -> new Thread(task).start()).join();
			awaitPrices(List.of(a), 3);
			return blocked;
		});
		assertThat(change).failsWithin(Duration.ofSeconds(30));
		awaitPrices(List.of(a), 3);
		set(b, 4);
		awaitPrices(List.of(a), 4);
		assertThatThrownBy(() -> set(a, 5)).isInstanceOf(DataAccessException.class);
		assertThatThrownBy(() -> a.plasma().trashAll("price")).isInstanceOf(DataAccessException.class);
		assertThat(a.plasma().getAll("price")).containsExactly(numbered("price", 4));
		assertThat(a.seen("price", "n")).containsOnlyOnce(4);
	}

	@Test
	void writeThatARollbackUncoversReachesTheReactions() {
		Instance a = plain("a");
		Instance b = plain("b");
		set(b, 0);
		awaitPrices(List.of(a), 0);
		ProducerRecord<byte[], byte[]> earlier = writeOfFirstKey(1, Instant.now());
		a.rollBack(() -> {
			set(a, 2);
			kafka.send(List.of(earlier, PlainClient.json(store, "price", "{\"n\": 9}")));
			awaitPrices(List.of(a), 2, 9);
		});
		eventually(() -> assertThat(a.seen("price", "n")).containsExactly(0, 2, 9, 1));
	}

	@Test
	void lateWriteLeavesAKeyEmptyWhoseLaterChemicalHasExpired() {
		Instance a = plain("a");
		Instant now = Instant.now();
		kafka.send(List.of(
				PlainClient.event(store, "price", PlainClient.bytes("{\"n\": 2}"), "ce_organicwritten", now.toString(),
						"ce_expirytime", now.toString()),
				PlainClient.event(store, "price", null), PlainClient.event(store, "price",
						PlainClient.bytes("{\"n\": 1}"), "ce_organicwritten", now.minusSeconds(1).toString())));
		eventually(() -> assertThat(kafka.values(store)).hasSize(4).last().isNull());
		assertThat(a.seen("price", "n")).isEmpty();
	}

	static class Notices {

		final List<String> reasons = new CopyOnWriteArrayList<>();

		@Reaction("plasma/reactionFailed")
		void note(Chemical notice) {
			reasons.add(notice.get("error.message", String.class));
		}

	}

	static class Ledger {

		final List<Object> got = new CopyOnWriteArrayList<>();

		@Reaction(pattern = "price", delivery = Delivery.DURABLE, key = "key")
		void note(Chemical price) {
			got.add(price.get("n"));
		}

	}

}
