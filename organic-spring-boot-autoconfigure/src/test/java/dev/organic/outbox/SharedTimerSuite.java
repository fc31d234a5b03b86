package dev.organic.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.cell.TimerOrganelle;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** A timer with {@code scope: cell}, on each database. */
abstract class SharedTimerSuite extends DatabaseSuite {

	private static final List<Long> EMITTED = new CopyOnWriteArrayList<>();

	static volatile Runnable inTick;

	SharedTimerSuite(String url) {
		super(url);
		EMITTED.clear();
		inTick = () -> {
		};
	}

	Instance timer(String setting, String... more) {
		return start(Listener.class,
				Stream
					.concat(Stream
						.of("source=" + TimerOrganelle.class.getName(), "emit=tick", "scope=Cell", "zone=UTC", setting)
						.map((each) -> "organic.dna.plasma.Clock." + each), Stream.of(more))
					.toArray(String[]::new));
	}

	@Test
	void instancesThatComeAndGoEmitEachTickOnce() {
		Instance first = timer("every=100ms");
		Instance second = timer("every=100ms");
		await().until(() -> EMITTED.size() >= 10);
		first.context().close();
		Instance third = timer("every=100ms");
		second.context().close();
		int before = EMITTED.size();
		await().until(() -> EMITTED.size() >= before + 3);
		third.advance(Duration.ZERO);
		third.context().close();
		assertThat(IntStream.range(1, EMITTED.size()).mapToLong((i) -> EMITTED.get(i) - EMITTED.get(i - 1)))
			.allMatch((gap) -> gap >= 99_000_000);
		assertThat(count("effect") + count("organic_outbox")).isEqualTo(EMITTED.size());
	}

	@Test
	void ticksThatWereMissedWhileAllWereDownBecomeOne() {
		Instance first = timer("cron=0 0 0 1 1 *");
		first.advance(Duration.ZERO);
		first.context().close();
		jdbc.sql("UPDATE organic_timer SET ticked_at = ?")
			.param(column(Instant.now().minus(Duration.ofDays(2000))))
			.update();
		timer("cron=0 0 0 1 1 *").advance(Duration.ZERO);
		timer("cron=0 0 0 1 1 *").advance(Duration.ZERO);
		assertThat(effects()).containsExactly("tick");
	}

	@Test
	void tickThatFailsIsRolledBackAndNotRepeated() {
		Instance instance = timer("every=1h");
		inTick = () -> assertThat(EMITTED).size().isNotEqualTo(1);
		instance.advance(Duration.ofMinutes(90));
		assertThat(EMITTED).hasSize(1);
		assertThat(effects()).isEmpty();
		instance.advance(Duration.ofMinutes(30));
		assertThat(effects()).containsExactly("tick");
	}

	@Test
	void longTickIsLeftToItsInstance() {
		Instance busy = timer("every=1h");
		Instance other = timer("every=1h");
		other.advance(Duration.ZERO);
		inTick = () -> {
			inTick = () -> {
			};
			CompletableFuture.runAsync(() -> other.advance(Duration.ofSeconds(3620))).join();
		};
		busy.advance(Duration.ofHours(1));
		assertThat(EMITTED).hasSize(1);
		assertThat(effects()).containsExactly("tick");
	}

	@ParameterizedTest
	@CsvSource({ "1, 1", "3, 0" })
	void tickWhoseInstanceDiedIsEmittedAgainButNotForGood(int runs, int ticks) {
		Instance instance = timer("every=1h");
		instance.advance(Duration.ZERO);
		jdbc.sql("UPDATE organic_timer SET runs = ?").param(runs).update();
		instance.advance(Duration.ofHours(1));
		assertThat(effects()).isEmpty();
		instance.advance(Duration.ofMinutes(1));
		assertThat(effects()).hasSize(ticks);
		instance.advance(Duration.ofHours(1));
		assertThat(effects()).hasSize(ticks + 1);
	}

	@Test
	void applicationsHaveTheirOwnTicksAndATestsTimeGoesBack() {
		Instance shop = timer("every=1h", "spring.application.name=shop");
		Instance bar = timer("every=1h", "spring.application.name=bar");
		Runnable rewind = shop.bean(CellTime.class).checkpoint();
		shop.advance(Duration.ofHours(3));
		bar.advance(Duration.ofHours(1));
		assertThat(effects()).hasSize(4);
		rewind.run();
		shop.advance(Duration.ofHours(1));
		assertThat(effects()).hasSize(5);
	}

	record Listener(Effects effects) {

		@Reaction(pattern = "tick", delivery = Delivery.DURABLE)
		void durable() {
			effects.add("tick");
		}

		@Reaction("tick")
		void inline() {
			EMITTED.add(System.nanoTime());
			inTick.run();
		}

	}

}
