package dev.organic.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;

/** Two instances of one application that persist the same stored chemicals. */
abstract class SharedStoreSuite extends DatabaseSuite {

	/** An id's upper bits are the milliseconds of its instance's clock. */
	private static final long AN_HOUR_IN_IDS = Duration.ofHours(1).toMillis() << 22;

	SharedStoreSuite(String url) {
		super(url);
	}

	@Test
	void voucherThatOneInstanceTookIsPassedOverByTheOther() {
		Plasma first = startWithVouchers(2).plasma();
		Plasma second = startInstance().plasma();
		assertThat(first.take(Voucher.class)).contains(new Voucher(0));
		assertThat(second.take(Voucher.class)).contains(new Voucher(1));
		assertThat(first.take(Voucher.class)).isEmpty();
		assertThat(first.has(Voucher.class) || second.has(Voucher.class)).isFalse();
		assertThat(count("organic_store")).isZero();
	}

	@Test
	void voucherIsTrashedByOneInstanceOnly() {
		Plasma first = startWithVouchers(3).plasma();
		Plasma second = startInstance().plasma();
		Chemical firstsView = first.get("voucher").orElseThrow();
		Chemical secondsView = second.get("voucher").orElseThrow();
		assertThat(first.trash(firstsView)).isTrue();
		assertThat(second.trash(secondsView)).isFalse();
		assertThat(first.take(Voucher.class)).contains(new Voucher(1));
		assertThat(second.trashAll(Voucher.class)).isOne();
		assertThat(first.trashAll(Voucher.class)).isZero();
	}

	@ParameterizedTest(name = "in transactions: {0}")
	@ValueSource(booleans = { false, true })
	void instancesThatRaceGetEachVoucherOnce(boolean inTransactions) {
		List<Instance> instances = List.of(startWithVouchers(40), startInstance());
		List<Integer> taken = new CopyOnWriteArrayList<>();
		Function<Instance, Runnable> taker = (instance) -> {
			Runnable take = () -> instance.plasma().take(Voucher.class).map(Voucher::n).ifPresent(taken::add);
			return inTransactions ? () -> instance.commit(take) : take;
		};
		for (int round = 0; round < 40; round++) {
			Races.run(instances.stream().map(taker).toArray(Runnable[]::new));
		}
		assertThat(taken).doesNotHaveDuplicates().hasSize(40);
		assertThat(count("organic_store")).isZero();
	}

	@ParameterizedTest(name = "the first commits: {0}")
	@ValueSource(booleans = { true, false })
	void voucherInAnOpenTransactionGoesToTheOtherInstanceOnlyAfterARollback(boolean commits) {
		Instance first = startWithVouchers(1);
		Plasma second = startInstance().plasma();
		CompletableFuture<Optional<Voucher>> rival = new CompletableFuture<>();
		Runnable take = () -> {
			assertThat(first.plasma().take(Voucher.class)).isPresent();
			// The rival may wait for this transaction, or come back with nothing.
			assertThat(rival.completeAsync(() -> second.take(Voucher.class))
				.copy()
				.completeOnTimeout(Optional.empty(), 150, TimeUnit.MILLISECONDS)
				.join()).isEmpty();
		};
		if (commits) {
			first.commit(take);
		}
		else {
			first.rollBack(take);
		}
		assertThat(rival.join().or(() -> second.take(Voucher.class)).isPresent()).isEqualTo(!commits);
		assertThat(first.plasma().take(Voucher.class)).isEmpty();
	}

	@ParameterizedTest(name = "by key: {0}")
	@ValueSource(booleans = { true, false })
	void overrideReplacesWhatAnInstanceWithAFastClockCommittedEarlier(boolean byKey) {
		Plasma slow = startInstance().plasma();
		override(startInstance().plasma(), new Price("a", 1), byKey);
		putTheRowsAnHourAhead();
		override(slow, new Price("a", 2), byKey);
		assertThat(pricesAfterARestart()).containsExactly(new Price("a", 2));
	}

	@ParameterizedTest(name = "by key: {0}")
	@ValueSource(booleans = { true, false })
	void takingAnOverrideDoesNotBringBackWhatAnotherInstanceStored(boolean byKey) {
		Plasma second = startInstance().plasma();
		override(startInstance().plasma(), new Price("a", 1), byKey);
		override(second, new Price("a", 2), byKey);
		assertThat(second.take(Price.class)).contains(new Price("a", 2));
		assertThat(pricesAfterARestart()).isEmpty();
	}

	@Test
	void overrideReplacesWhatAnotherInstanceCommittedAfterItsSnapshot() {
		Instance second = startInstance();
		Plasma first = startInstance().plasma();
		TransactionTemplate repeatable = new TransactionTemplate(second.bean(PlatformTransactionManager.class));
		repeatable.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
		repeatable.executeWithoutResult((status) -> {
			readTheStore(second);
			Races.run(() -> first.storeAndOverride(new Price("a", 1)));
			second.plasma().storeAndOverride(new Price("a", 2));
		});
		assertThat(second.plasma().take(Price.class)).contains(new Price("a", 2));
		assertThat(pricesAfterARestart()).isEmpty();
	}

	@Test
	void transactionThatHasReadMayOverrideANewerRowAndLoseARaceToTake() {
		Instance instance = startWithVouchers(1);
		Plasma rival = startInstance().plasma();
		instance.commit(() -> {
			readTheStore(instance);
			Races.run(() -> instance.plasma().storeAndOverride(new Price("a", 1)), () -> rival.take(Voucher.class));
			instance.plasma().storeAndOverride(new Price("a", 2));
			assertThat(instance.plasma().take(Voucher.class)).isEmpty();
		});
		assertThat(pricesAfterARestart()).containsExactly(new Price("a", 2));
	}

	@Test
	void overrideByKeyLeavesAnotherInstancesOtherKeys() {
		Plasma slow = startInstance().plasma();
		Plasma fast = startInstance().plasma();
		Stream.of(new Price("a", 1), new Price("b", 1)).forEach((price) -> fast.storeAndOverride(price, "sku"));
		putTheRowsAnHourAhead();
		slow.storeAndOverride(new Price("a", 2), "sku");
		assertThat(pricesAfterARestart()).containsExactlyInAnyOrder(new Price("a", 2), new Price("b", 1));
	}

	@Test
	void overrideFromAFastClockDoesNotReplaceWhatIsStoredAfterIt() {
		Plasma slow = startInstance().plasma();
		startInstance().plasma().storeAndOverride(new Price("a", 1));
		putTheRowsAnHourAhead();
		slow.store(new Price("b", 2));
		assertThat(pricesAfterARestart()).containsExactlyInAnyOrder(new Price("a", 1), new Price("b", 2));
	}

	@Test
	void overrideThatRollsBackLeavesTheOtherInstancesChemical() {
		Instance second = startInstance();
		startInstance().plasma().storeAndOverride(new Price("a", 1), "sku");
		second.rollBack(() -> second.plasma().storeAndOverride(new Price("a", 2), "sku"));
		assertThat(pricesAfterARestart()).containsExactly(new Price("a", 1));
	}

	@Test
	void voucherThatIsNewerThanTheTakersTransactionIsStillTakenOnce() {
		Instance first = startInstance();
		first.commit(() -> {
			Races.run(() -> first.plasma().store(new Voucher(1)));
			Races.run(() -> assertThat(startInstance().plasma().take(Voucher.class)).isPresent());
			assertThat(first.plasma().take(Voucher.class)).isEmpty();
		});
	}

	@Test
	void overrideDoesNotWaitForAnOpenTransactionThatOverridesTheSameKey() {
		Instance instance = startInstance();
		instance.plasma().storeAndOverride(new Price("a", 0), "sku");
		instance.commit(() -> {
			instance.plasma().storeAndOverride(new Price("a", 1), "sku");
			Races.run(() -> instance.commit(() -> instance.plasma().storeAndOverride(new Price("a", 2), "sku")));
		});
		assertThat(instance.plasma().take(Price.class)).contains(new Price("a", 2));
		assertThat(pricesAfterARestart()).isEmpty();
	}

	@Test
	void twoOverridesThatBothRollBackLeaveTheCommittedOne() {
		Instance instance = startInstance();
		instance.plasma().storeAndOverride(new Price("a", 0), "sku");
		CountDownLatch firstStored = new CountDownLatch(1);
		CountDownLatch secondStored = new CountDownLatch(1);
		CountDownLatch firstEnded = new CountDownLatch(1);
		Races.run(() -> {
			instance.rollBack(() -> {
				instance.plasma().storeAndOverride(new Price("a", 1), "sku");
				firstStored.countDown();
				Races.pass(secondStored);
			});
			firstEnded.countDown();
		}, () -> instance.rollBack(() -> {
			Races.pass(firstStored);
			instance.plasma().storeAndOverride(new Price("a", 2), "sku");
			secondStored.countDown();
			Races.pass(firstEnded);
		}));
		assertThat(instance.plasma().getAll(Price.class)).containsExactly(new Price("a", 0))
			.isEqualTo(pricesAfterARestart());
	}

	@Test
	void fastClocksOverrideStaysHarmlessWhenItsTimeHasCome() {
		Plasma slow = startInstance().plasma();
		startInstance().plasma().storeAndOverride(new Price("a", 1));
		putTheRowsAnHourAhead();
		slow.store(new Price("b", 2));
		startInstance();
		assertThat(jdbc.sql("SELECT COUNT(overrides) FROM organic_store").query(Long.class).single()).isZero();
	}

	private static void override(Plasma plasma, Price price, boolean byKey) {
		if (byKey) {
			plasma.storeAndOverride(price, "sku");
		}
		else {
			plasma.storeAndOverride(price);
		}
	}

	/** Fixes the snapshot of a transaction that keeps one. */
	private static void readTheStore(Instance instance) {
		instance.bean(JdbcClient.class).sql("SELECT id FROM organic_store").query().listOfRows();
	}

	private void putTheRowsAnHourAhead() {
		jdbc.sql("UPDATE organic_store SET id = id + ?, stored_at = ?")
			.params(AN_HOUR_IN_IDS, column(Instant.now().plusSeconds(3600)))
			.update();
	}

	private List<Price> pricesAfterARestart() {
		return startInstance().plasma().getAll(Price.class);
	}

	private Instance startWithVouchers(int count) {
		Instance instance = startInstance();
		IntStream.range(0, count).mapToObj(Voucher::new).forEach(instance.plasma()::store);
		return instance;
	}

	private Instance startInstance() {
		return start(Shop.class, "organic.store.persist=voucher,price", "spring.datasource.hikari.minimum-idle=1");
	}

	@ChemicalType("voucher")
	record Voucher(int n) {
	}

	@ChemicalType("price")
	record Price(String sku, int cents) {
	}

	static class Shop {

	}

}
