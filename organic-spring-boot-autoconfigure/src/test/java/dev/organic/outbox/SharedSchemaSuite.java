package dev.organic.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.gene.Genes;
import dev.organic.outbox.ReleasedRows.Job;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Two applications in one database, with the same reaction ids and the same keys. */
@ExtendWith(OutputCaptureExtension.class)
abstract class SharedSchemaSuite extends DatabaseSuite {

	private static final String SHOP = "spring.application.name=shop";

	private static final String BANK = "spring.application.name=bank";

	private static final String NO_WORKERS = "organic.outbox.concurrency=0";

	SharedSchemaSuite(String url) {
		super(url);
	}

	@Test
	void rowWaitsForTheApplicationThatRecordedIt() {
		Plasma shop = start(Listener.class, SHOP, NO_WORKERS).plasma();
		shop.emit(new Job("a", "shop's"));
		shop.emit("unkeyed");
		Instance bank = start(Listener.class, BANK);
		start(Listener.class, BANK, NO_WORKERS).plasma().emit(new Job("a", "bank's"));
		awaitCalls(bank, "bank's");
		awaitCalls(start(Listener.class, SHOP), "shop's", "unkeyed");
		awaitCalls(bank, "bank's");
	}

	@Test
	void settingNamesTheOwnerInPlaceOfTheApplicationsName() {
		start(Listener.class, SHOP, NO_WORKERS).plasma().emit(new Job("a", "shop's"));
		Instance namesake = start(Listener.class, SHOP, "organic.jdbc.application=outlet");
		namesake.plasma().emit(new Job("a", "outlet's"));
		awaitCalls(namesake, "outlet's");
		awaitCalls(start(Listener.class, "spring.application.name=renamed", "organic.jdbc.application=shop"), "shop's");
	}

	@Test
	void outboxShowsAndChangesOnlyItsOwnRows() {
		Instance shop = start(Listener.class, SHOP);
		Stream.of(new Job("a", "fail"), new Job("a", "behind")).forEach(shop.plasma()::emit);
		await().until(() -> shop.outbox().counts().dead() == 1);
		long dead = shop.outbox().deadLetters(0, 1).get(0).id();
		Instance bank = start(Listener.class, BANK, NO_WORKERS);
		bank.plasma().emit(new Job("a", "bank's"));
		assertThat(bank.outbox().counts()).isEqualTo(new Outbox.Counts(1, 0, 0, 0));
		assertThat(bank.outbox().list(0, 9)).extracting(Outbox.Entry::state).containsExactly(Outbox.State.PENDING);
		assertThat(bank.outbox().deadLetters(0, 9)).isEmpty();
		assertThat(bank.outbox().retry(dead)).isFalse();
		assertThat(bank.outbox().discard(dead)).isFalse();
		assertThat(shop.outbox().counts()).isEqualTo(new Outbox.Counts(1, 1, 1, 0));
	}

	@Test
	void rowOfTheReleasedFormatIsServedByAnyApplication() {
		Instance bank = start(Listener.class, BANK);
		ReleasedRows.addJob(jdbc, "old");
		awaitCalls(bank, "old");
	}

	@Test
	void rowOfTheReleasedFormatStaysAheadOfLaterRowsOfItsKey() {
		Instance shop = start(Listener.class, SHOP);
		ReleasedRows.addJob(jdbc, "fail");
		await().until(() -> shop.outbox().counts().dead() == 1);
		Stream.of(new Job("a", "behind"), new Job("b", "free")).forEach(shop.plasma()::emit);
		awaitCalls(shop, "free");
		assertThat(shop.outbox().list(0, 9)).extracting(Outbox.Entry::state)
			.containsExactly(Outbox.State.DEAD, Outbox.State.WAITING);
		assertThat(shop.outbox().discard(shop.outbox().deadLetters(0, 1).get(0).id())).isTrue();
		awaitCalls(shop, "free", "behind");
	}

	@Test
	void runningRowDoesNotHoldUpItsKeyInAnotherApplication() {
		assertKeyIsFreeWhileItRunsElsewhere(start(Listener.class, SHOP), BANK);
	}

	@Test
	void runningRowDoesNotHoldUpItsKeyInAnotherSchemaEvenUnderTheSameName() {
		assertKeyIsFreeWhileItRunsElsewhere(start(Listener.class, SHOP), SHOP,
				"spring.datasource.url=" + newSchema("other"));
	}

	@Test
	void joinTakesNoPartOfAnotherApplication() {
		Instance shop = start(Listener.class, SHOP);
		emitParts(shop, new Paid("A", "shop"));
		shop.context().close();
		Instance bank = start(Listener.class, BANK);
		emitParts(bank, new Packed("A", "bank"));
		assertThat(bank.bean(Listener.class).calls).isEmpty();
		emitParts(bank, new Paid("A", "bank"));
		awaitCalls(bank, "bank bank");
		Instance again = start(Listener.class, SHOP);
		emitParts(again, new Packed("A", "shop"));
		awaitCalls(again, "shop shop");
	}

	@Test
	void joinRunsOutInItsOwnApplication() {
		Instance shop = start(Listener.class, SHOP);
		emitParts(shop, new Paid("A", "shop"));
		shop.context().close();
		Instance bank = start(Listener.class, BANK);
		emitParts(bank, new Paid("B", "bank"));
		jdbc.sql("UPDATE organic_join SET expires_at = ?").param(column(Instant.now().minusSeconds(60))).update();
		awaitCalls(bank, "expired B");
		awaitCalls(start(Listener.class, SHOP), "expired A");
	}

	@Test
	void storedChemicalsAreRestoredAndOverriddenOnlyByTheirApplication() {
		String persist = "organic.store.persist=price";
		start(Listener.class, SHOP, persist).plasma().storeAndOverride(new Price("a", 1), "sku");
		Plasma bank = start(Listener.class, BANK, persist).plasma();
		assertThat(bank.getAll(Price.class)).isEmpty();
		bank.storeAndOverride(new Price("a", 2), "sku");
		bank.storeAndOverride(new Price("a", 3));
		assertThat(start(Listener.class, BANK, persist).plasma().getAll(Price.class))
			.containsExactly(new Price("a", 3));
		assertThat(start(Listener.class, SHOP, persist).plasma().getAll(Price.class))
			.containsExactly(new Price("a", 1));
	}

	@Test
	void eachApplicationKeepsItsOwnGeneOfOneName() {
		String persist = "organic.genes.persist=true";
		start(Listener.class, SHOP, persist).bean(Genes.class).put("greet", Map.of("triggers", "q", "answer", "shop"));
		Genes bank = start(Listener.class, BANK, persist).bean(Genes.class);
		assertThat(bank.list()).isEmpty();
		bank.put("greet", Map.of("triggers", "q", "answer", "bank"));
		Instance restarted = start(Listener.class, BANK, persist);
		assertThat(restarted.plasma().emit("q")).containsExactly("bank");
		restarted.bean(Genes.class).remove("greet");
		assertThat(start(Listener.class, SHOP, persist).plasma().emit("q")).containsExactly("shop");
	}

	@Test
	void startUpWarnsOfOldRowsThatAnotherNameKeepsForOneOfItsReactions(CapturedOutput output) {
		start(Listener.class, SHOP, NO_WORKERS).plasma().emit(new Job("a", "left"));
		start(Listener.class, BANK, NO_WORKERS);
		jdbc.sql("UPDATE organic_outbox SET created_at = ?").param(column(Instant.now().minusSeconds(360))).update();
		start(Listener.class, SHOP, NO_WORKERS);
		start(Stranger.class, BANK);
		assertThat(output).doesNotContain("organic.jdbc.application");
		start(Listener.class, BANK);
		assertThat(output).containsPattern("WARN.*organic\\.jdbc\\.application");
	}

	private void assertKeyIsFreeWhileItRunsElsewhere(Instance busy, String... other) {
		Listener holder = busy.bean(Listener.class);
		try {
			busy.plasma().emit(new Job("a", "hold"));
			awaitCalls(busy, "hold");
			Instance free = start(Listener.class, other);
			free.plasma().emit(new Job("a", "free"));
			awaitCalls(free, "free");
		}
		finally {
			holder.release.countDown();
		}
	}

	private void emitParts(Instance instance, Object part) {
		instance.plasma().emit(part);
		await().until(() -> count("organic_outbox") == 0);
	}

	private static void awaitCalls(Instance instance, String... calls) {
		await().atMost(Duration.ofSeconds(5))
			.untilAsserted(() -> assertThat(instance.bean(Listener.class).calls).containsExactlyInAnyOrder(calls));
	}

	record Paid(String orderId, String by) {
	}

	record Packed(String orderId, String by) {
	}

	@ChemicalType("price")
	record Price(String sku, int cents) {
	}

	static class Listener {

		final List<String> calls = new CopyOnWriteArrayList<>();

		final CountDownLatch release = new CountDownLatch(1);

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "listener#on")
		void on(Job job) {
			if (job.name().equals("fail")) {
				throw new IllegalStateException("as asked");
			}
			calls.add(job.name());
			if (job.name().equals("hold")) {
				Races.pass(release);
			}
		}

		@Reaction(pattern = "unkeyed", delivery = Delivery.DURABLE)
		void unkeyed() {
			calls.add("unkeyed");
		}

		@Reaction(delivery = Delivery.DURABLE, key = "orderId", within = "30m")
		void ship(Paid paid, Packed packed) {
			calls.add(paid.by() + " " + packed.by());
		}

		@Reaction("plasma/joinExpired")
		void expired(Chemical notice) {
			calls.add("expired " + notice.get("key"));
		}

	}

	static class Stranger {

		@Reaction(pattern = "other", delivery = Delivery.DURABLE)
		void other() {
		}

	}

}
