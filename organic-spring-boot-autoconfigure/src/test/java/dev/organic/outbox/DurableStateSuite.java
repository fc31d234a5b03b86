package dev.organic.outbox;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

abstract class DurableStateSuite extends DatabaseSuite {

	private static final String PERSIST = "organic.store.persist=price,note";

	DurableStateSuite(String url) {
		super(url);
	}

	@Test
	void joinCompletesAcrossARestart() {
		Instance first = start(Shipping.class);
		first.plasma().emit(new Paid("A", 1));
		first.plasma().emit(new Paid("A", 2));
		await().until(() -> count("organic_outbox") == 0);
		assertThat(count("organic_join")).as("the later part replaces the earlier").isEqualTo(1);
		first.context().close();
		start(Shipping.class).plasma().emit(new Packed("A"));
		awaitEffects("A 2");
		assertThat(count("organic_join")).isZero();
	}

	@Test
	void partsThatArriveAtTwoInstancesAtOnceCompleteTheJoinOnce() {
		Plasma first = start(Shipping.class).plasma();
		Plasma second = start(Shipping.class).plasma();
		IntStream.range(0, 100)
			.forEach((n) -> Races.run(() -> first.emit(new Paid("o" + n, n)), () -> second.emit(new Packed("o" + n))));
		await().atMost(Duration.ofSeconds(60)).until(() -> count("organic_outbox") == 0);
		assertThat(effects()).hasSize(100).doesNotHaveDuplicates();
		assertThat(count("organic_join")).isZero();
	}

	@Test
	void joinThatRunsOutIsReportedOnceAndOpenJoinsAreBounded() {
		start(Shipping.class, "within=100ms");
		start(Shipping.class, "within=100ms").plasma().emit(new Paid("A", 1));
		awaitEffects("expired A [paid] [Packed.class]");
		stopInstances();
		Instance bounded = start(Shipping.class, "organic.plasma.max-open-joins=1", "organic.outbox.concurrency=1");
		Stream.of(new Paid("B", 1), new Paid("C", 1)).forEach(bounded.plasma()::emit);
		await().untilAsserted(() -> assertThat(bounded.outbox().deadLetters(0, 9)).singleElement()
			.extracting(Outbox.Entry::error)
			.asString()
			.contains("max-open-joins"));
	}

	@Test
	void storeComesBackWithItsOverridesRemovalsAndExpiry() {
		Instance first = start(Prices.class, PERSIST);
		Plasma plasma = first.plasma();
		plasma.store(new Price("a", 1));
		Stream.of(new Price("b", 2), new Price("c", 3), new Price("a", 4))
			.forEach((price) -> plasma.storeAndOverride(price, "skuCode"));
		plasma.take("{type: price, skuCode: b}");
		plasma.store(Chemical.of("note").with("text", "brief"), Duration.ofMillis(1));
		plasma.store(Chemical.of("note").with("text", "lasting"), Duration.ofHours(1));
		plasma.store("unlisted");
		await().until(() -> effects().size() == 4);
		first.context().close();
		Instance second = start(Prices.class, PERSIST, "spring.jackson.property-naming-strategy=SNAKE_CASE");
		assertThat(second.context().getBean(Prices.class).atConstruction).containsExactly(new Price("c", 3),
				new Price("a", 4));
		assertThat(second.context().getBean(Prices.class).replayed).containsExactly(new Price("c", 3),
				new Price("a", 4));
		assertThat(second.plasma().getAll("*")).extracting(Chemical::type)
			.containsExactly("price", "price", "note", "cell/born");
		assertThat(count("organic_outbox") + effects().size()).as("no durable reaction runs again").isEqualTo(4);
		second.plasma().storeAndOverride(new Price("c", 5), "skuCode");
		assertThat(count("organic_store")).isEqualTo(3);
	}

	@Test
	void rollbackUndoesChangesToKeptChemicalsInMemoryToo() {
		Instance instance = start(Prices.class, PERSIST);
		Plasma plasma = instance.plasma();
		Stream.of(new Price("a", 1), new Price("b", 2), new Price("c", 3)).forEach(plasma::store);
		instance.rollBack(() -> {
			plasma.storeAndOverride(new Price("b", 4), "skuCode");
			plasma.storeAndOverride(new Price("b", 5), "skuCode");
			plasma.take(Price.class);
		});
		assertThat(plasma.getAll(Price.class)).extracting(Price::cents).containsExactly(1, 2, 3);
		assertThat(start(Prices.class, PERSIST).plasma().getAll(Price.class)).isEqualTo(plasma.getAll(Price.class));
	}

	@Test
	void changesToUncommittedChemicalsHoldAfterARestart() {
		Instance instance = start(Prices.class, PERSIST);
		Plasma plasma = instance.plasma();
		instance.commit(() -> {
			plasma.storeAndOverride(new Price("a", 1), "skuCode");
			plasma.store(new Price("b", 2));
			Races.run(() -> {
				plasma.storeAndOverride(new Price("a", 3), "skuCode");
				plasma.take("{skuCode: b}");
			});
		});
		assertThat(start(Prices.class, PERSIST).plasma().getAll(Price.class)).containsExactly(new Price("a", 3));
	}

	@Test
	void runTimeGenesAreKeptAcrossARestart() {
		String[] settings = { "organic.genes.persist=true", "organic.dna.genes.fixed.triggers=q",
				"organic.dna.genes.fixed.answer=dna" };
		Instance first = start(Signed.class, settings);
		Genes genes = first.context().getBean(Genes.class);
		genes.put("a", Map.of("triggers", "q", "answer", "old"));
		genes.put("b", Map.of("triggers", Map.of("n", Map.of("$gt", 1.5)), "answer", "#{n}"));
		genes.put("gone", Map.of("triggers", "q", "answer", "gone"));
		genes.put("a", Map.of("triggers", "q", "answer", "new"));
		genes.remove("gone");
		genes.remove("fixed");
		first.context().close();
		assertThat(start(Signed.class, settings).plasma().emit(Chemical.of("q").with("n", 2))).containsExactly("new",
				2);
	}

	@Test
	void keptGeneThatHasExpiredIsForgottenAndTheOneInDnaComesBack() {
		String[] settings = { "organic.genes.persist=true", "organic.dna.genes.offer.triggers=q",
				"organic.dna.genes.offer.answer=usual" };
		Instance first = start(InJanuary.class, settings);
		first.context()
			.getBean(Genes.class)
			.put("offer", Map.of("triggers", "q", "answer", "sale", "expires-at", "2026-02-01T00:00:00Z"));
		first.context().close();
		assertThat(start(InJanuary.class, settings).plasma().emit("q")).containsExactly("sale");
		assertThat(start(InMarch.class, settings).plasma().emit("q")).containsExactly("usual");
		assertThat(count("organic_gene")).isZero();
	}

	@Test
	void durableReactionLearnsItsSenderAfterARestart() {
		Instance first = start(Signed.class, "organic.outbox.concurrency=0", "organic.dna.genes.relay.triggers=a",
				"organic.dna.genes.relay.emit=signed");
		first.plasma().emit("a");
		first.context().close();
		start(Signed.class);
		awaitEffects("relay");
	}

	static class InJanuary {

		@Bean
		Clock clock() {
			return Clock.fixed(Instant.parse("2026-01-15T00:00:00Z"), ZoneOffset.UTC);
		}

	}

	static class InMarch {

		@Bean
		Clock clock() {
			return Clock.fixed(Instant.parse("2026-03-15T00:00:00Z"), ZoneOffset.UTC);
		}

	}

	record Signed(Effects effects) {

		@Reaction(pattern = "signed", delivery = Delivery.DURABLE)
		void on(Sender sender) {
			effects.add(sender);
		}

	}

	@ChemicalType("paid")
	record Paid(String orderId, int amount) {
	}

	record Packed(String orderId) {
	}

	@ChemicalType("price")
	record Price(String skuCode, int cents) {
	}

	record Shipping(Effects effects) {

		@Reaction(delivery = Delivery.DURABLE, key = "orderId", within = "${within:30m}")
		void ship(Paid paid, Packed packed) {
			effects.add(packed.orderId() + " " + paid.amount());
		}

		@Reaction(pattern = "plasma/joinExpired", delivery = Delivery.DURABLE)
		void expired(Chemical notice) {
			effects.add("expired " + notice.get("key") + " " + notice.get("seen") + " " + notice.get("missing"));
		}

	}

	static class Prices {

		final List<Price> replayed = new CopyOnWriteArrayList<>();

		final List<Price> atConstruction;

		private final Effects effects;

		Prices(Plasma plasma, Effects effects) {
			this.atConstruction = plasma.getAll(Price.class);
			this.effects = effects;
		}

		@Reaction
		void inline(Price price) {
			replayed.add(price);
		}

		@Reaction(delivery = Delivery.DURABLE)
		void durable(Price price) {
			effects.add(price);
		}

	}

}
