package dev.organic.plasma;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.testing.FakeClock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class StoreTests {

	private final FakeClock clock = new FakeClock();

	private final Plasma plasma = Plasma.builder().clock(clock).build();

	private final List<Object> seen = new ArrayList<>();

	@Test
	void lateReactionGetsStoredChemicalsOldestFirstAndOnceGetsOnlyTheFirst() {
		List.of(new Price("a", 1), new Price("b", 2)).forEach(plasma::store);
		plasma.on(Price.class, (price) -> seen.add(price.cents()));
		plasma.once("Price", (price) -> seen.add(price.get("sku")));
		plasma.emit(new Price("c", 3));
		assertThat(seen).containsExactly(1, 2, "a", 3);
	}

	@Test
	void reactionThatFailsOnReplayIsNotSubscribed() {
		plasma.store("a");
		assertThatIllegalStateException().isThrownBy(() -> plasma.on("a", (chemical) -> {
			throw new IllegalStateException();
		}));
		assertThat(plasma.emitAndCollect("a")).isEmpty();
	}

	@Test
	void overrideReplacesByTypeOrByKey() {
		plasma.store(new Price("a", 1));
		plasma.store(new Price("a", 2));
		plasma.storeAndOverride(new Price("b", 3), "sku");
		plasma.storeAndOverride(new Price("a", 4), "sku");
		assertThat(plasma.getAll(Price.class)).extracting(Price::cents).containsExactly(3, 4);
		plasma.storeAndOverride(new Price("c", 5));
		assertThat(plasma.getAll(Price.class)).extracting(Price::cents).containsExactly(5);
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.storeAndOverride(new Price("d", 6), "skew"))
			.withMessageContaining("no such field");
	}

	@Test
	void keysCompareByValue() {
		Stream.of(5, 5L, new BigDecimal("5.00"), "5", new Price("a", 1), new Price("a", 1))
			.forEach((id) -> plasma.storeAndOverride(Chemical.of("x").with("id", id), "id"));
		assertThat(plasma.getAll("x")).extracting((chemical) -> chemical.get("id"))
			.containsExactly(new BigDecimal("5.00"), "5", new Price("a", 1));
	}

	@Test
	void trashRemovesThatVeryInstanceOrItsView() {
		Price first = new Price("a", 1);
		plasma.store(first);
		plasma.store(new Price("a", 1));
		assertThat(plasma.trash(new Price("a", 1))).isFalse();
		assertThat(plasma.trash(plasma.get("Price").orElseThrow())).isTrue();
		assertThat(plasma.getAll(Price.class)).singleElement().isNotSameAs(first);
		assertThat(plasma.take(Record.class)).isPresent();
		assertThat(plasma.has("*")).isFalse();
	}

	@Test
	void fullStoreRefusesAndDropsNothing() {
		Plasma small = Plasma.builder().maxStoreSize(2).build();
		small.store("a");
		small.store("b");
		small.on("c", seen::add);
		assertThatIllegalStateException().isThrownBy(() -> small.store("c"))
			.withMessageContaining("organic.store.max-size");
		small.storeAndOverride("a");
		assertThat(small.getAll("*")).extracting(Chemical::type).containsExactly("b", "a");
		assertThat(seen).isEmpty();
	}

	@Test
	void expiredChemicalIsGoneAndFreesItsPlace() {
		Plasma small = Plasma.builder().maxStoreSize(1).clock(clock).build();
		small.store("a", Duration.ofMinutes(1));
		clock.advance(Duration.ofSeconds(59));
		assertThat(small.has("a")).isTrue();
		clock.advance(Duration.ofSeconds(1));
		small.store("b", ChronoUnit.FOREVER.getDuration());
		small.on("*", seen::add);
		assertThat(seen).containsExactly(Chemical.of("b"));
	}

	@Test
	void lookUpByKeyReadsOnlyItsCandidates() {
		AtomicInteger reads = new AtomicInteger();
		IntStream.range(0, 5000).forEach((i) -> plasma.store(new EmitTests.Counted("k" + i, reads)));
		plasma.get("{type: Counted, key: k1}");
		plasma.get("{key: k1}");
		reads.set(0);
		assertThat(plasma.get("{type: Counted, key: k4000}")).isPresent();
		assertThat(plasma.take("{key: {$in: [k4001, none]}}")).isPresent();
		assertThat(plasma.has("{type: other, key: {$ne: 1}}")).isFalse();
		assertThat(reads).hasValue(2);
	}

	@Test
	void getterThatThrowsFailsAnEmitButNotItsNeighboursLookUps() {
		plasma.store(new Broken("a"));
		plasma.store(new Price("a", 1));
		assertThat(plasma.getAll("{sku: a}")).hasSize(1);
		plasma.on("{sku: a}", seen::add);
		assertThatIllegalStateException().isThrownBy(() -> plasma.emit(new Broken("a")))
			.withMessageContaining("field 'sku'");
	}

	record Price(String sku, int cents) {
	}

	record Broken(String sku) {

		@Override
		public String sku() {
			throw new UnsupportedOperationException();
		}

	}

}
