package dev.organic.released;

import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;

import org.springframework.boot.builder.SpringApplicationBuilder;

import dev.organic.chemical.Chemical;
import dev.organic.gene.Genes;
import dev.organic.released.ShopChemicals.KeptOrder;

import static dev.organic.released.Calls.eventually;
import static dev.organic.released.ShopChemicals.order;
import static dev.organic.released.ShopChemicals.plain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

/** The stored chemicals and the genes that the release left in its tables. */
class ReleasedStoreTests extends DumpSuite {

	private static final Chemical COUPON = Chemical.of("kept.coupon").with("code", "lasting");

	private static final String PUT_BACK = "INSERT INTO organic_store (id, chemical_type, overrides, payload, stored_at, expires_at) SELECT * FROM aside";

	@Override
	SpringApplicationBuilder shop() {
		return super.shop().properties("organic.outbox.concurrency=0");
	}

	@Test
	void storedChemicalsComeBackInOrderAndNewOnesOverrideThemForGood() {
		start(shop());
		assertThat(plasma.getAll("kept.*")).extracting(Chemical::type)
			.containsExactly("kept.order", "kept.plain", "kept.banner", "kept.stock", "kept.stock", "kept.order",
					"kept.coupon");
		assertThat(plasma.getAll(KeptOrder.class)).containsExactly(kept("K-1", 1), kept("K-2", 2));
		assertThat(withoutOrders()).containsExactly(plain("kept.plain"), plain("kept.banner").with("edition", 2),
				stock(7, 1), stock("fern 🌿", 4), COUPON);

		plasma.storeAndOverride(stock("fern 🌿", 3), "item");
		plasma.storeAndOverride(Chemical.of("kept.banner"));
		plasma.storeAndOverride(kept("K-2", 3), "keptOrder.orderId");
		plasma.store(kept("K-3", 1));
		plasma.trashAll("kept.plain");
		start(shop());
		assertThat(plasma.getAll(KeptOrder.class)).containsExactly(kept("K-1", 1), kept("K-2", 3), kept("K-3", 1));
		assertThat(withoutOrders()).containsExactly(stock(7, 1), COUPON, stock("fern 🌿", 3),
				Chemical.of("kept.banner"));
	}

	/**
	 * The store goes by the system's clock, so the row's far moment is moved near. If the
	 * start takes longer than that, the row is put back with more time.
	 */
	@Test
	void storedChemicalStillExpiresAfterItHasComeBack() {
		sql("CREATE TABLE aside AS SELECT * FROM organic_store WHERE payload LIKE '%lasting%'").update();
		List<Chemical> restored = List.of();
		for (int seconds = 1; restored.isEmpty() && seconds <= 16; seconds *= 2) {
			sql("UPDATE aside SET expires_at = ?").param(OffsetDateTime.now().plusSeconds(seconds)).update();
			sql("DELETE FROM organic_store").update();
			sql(PUT_BACK).update();
			start(shop());
			restored = plasma.getAll("kept.coupon");
		}
		assertThat(restored).containsExactly(COUPON);
		eventually(() -> assertThat(plasma.getAll("kept.coupon")).isEmpty());
	}

	/**
	 * As in a rolling deploy, where the release commits a row after this one has started.
	 */
	@Test
	void newOverrideWinsOverAReleasedRowThatItHasNotSeen() {
		sql("CREATE TABLE aside AS SELECT * FROM organic_store WHERE chemical_type = 'kept.stock'").update();
		sql("DELETE FROM organic_store").update();
		start(shop());
		plasma.storeAndOverride(stock(7, 0), "item");
		sql(PUT_BACK).update();
		start(shop());
		assertThat(plasma.getAll("kept.stock")).containsExactly(stock("fern 🌿", 4), stock(7, 0));
	}

	@Test
	void keptGenesFireAndWinOverDnaAndNewOnesComeAfterThem() {
		start(shop());
		context.getBean(Genes.class).put("new", Map.of("triggers", "ping", "answer", "new"));
		start(shop());
		assertThat(context.getBean(Genes.class).list()).extracting(Genes.Gene::name, Genes.Gene::fromDna)
			.containsExactly(tuple("untouched", true), tuple("replaced", false), tuple("große Beträge", false),
					tuple("new", false));
		assertThat(plasma.emit("ping")).containsExactly("untouched", "from the table", "new");

		List<Chemical> alarms = new ArrayList<>();
		plasma.on("alarm", alarms::add);
		plasma.emit(Chemical.of("refund").with("orderId", "R-1").with("grossAmount", new BigDecimal("100.50")));
		plasma.emit(Chemical.of("refund").with("orderId", "R-2").with("grossAmount", new BigDecimal("100.51")));
		assertThat(alarms).containsExactly(Chemical.of("alarm")
			.with("alarmText", "Rückgabe R-2 🚨")
			.with("doubled", new BigDecimal("201.02"))
			.with("fixedList", List.of(1, true, "x")));
	}

	private List<Chemical> withoutOrders() {
		return plasma.getAll("kept.*").stream().filter((chemical) -> !chemical.type().equals("kept.order")).toList();
	}

	private static KeptOrder kept(String orderId, int step) {
		return new KeptOrder(order(orderId, step));
	}

	private static Chemical stock(Object item, int left) {
		return Chemical.of("kept.stock").with("item", item).with("left", left);
	}

}
