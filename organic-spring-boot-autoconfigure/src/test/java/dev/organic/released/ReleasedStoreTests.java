package dev.organic.released;

import java.math.BigDecimal;
import java.time.Duration;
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

	/** The store goes by the system's clock, so the row's far moment is moved near. */
	@Test
	void storedChemicalStillExpiresAfterItHasComeBack() {
		sql("UPDATE organic_store SET expires_at = ? WHERE payload LIKE '%lasting%'")
			.param(OffsetDateTime.now().plus(Duration.ofMillis(600)))
			.update();
		start(shop());
		eventually(() -> assertThat(plasma.getAll("kept.coupon")).isEmpty());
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
