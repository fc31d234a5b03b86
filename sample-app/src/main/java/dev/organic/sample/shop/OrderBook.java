package dev.organic.sample.shop;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/** Tells the orders page what to show, from the stored steps. */
@Organelle
class OrderBook {

	private static final int SHOWN = 50;

	private final Plasma plasma;

	OrderBook(Plasma plasma) {
		this.plasma = plasma;
	}

	@Reaction("{type: model, page: orders}")
	Map<String, Object> model() {
		List<Orders.Placed> placed = new ArrayList<>(plasma.getAll(Orders.Placed.class));
		Collections.reverse(placed);
		return Map.of("orders", placed.stream().limit(SHOWN).map(this::row).toList(), "any", !placed.isEmpty());
	}

	@Reaction("shop.stocktake")
	void takeStock() {
		plasma.storeAndOverride(Chemical.of("shop.totals")
			.with("placed", plasma.getAll(Orders.Placed.class).size())
			.with("shipped", plasma.getAll(Orders.Shipped.class).size()));
	}

	private Map<String, Object> row(Orders.Placed order) {
		List<Map<String, Object>> steps = Stream.of("placed", "declined", "paid", "packed", "shipped", "cancelled")
			.map((step) -> Map.<String, Object>of("name", step, "done",
					plasma.has(ChemicalPattern.of("order." + step).where("orderId", order.orderId()))))
			.toList();
		return Map.of("id", order.orderId().substring(0, 8), "item", order.item(), "quantity", order.quantity(),
				"steps", steps);
	}

}
