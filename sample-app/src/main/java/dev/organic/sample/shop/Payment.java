package dev.organic.sample.shop;

import java.math.BigDecimal;

import dev.organic.cell.Organelle;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** Takes the money. */
@Organelle(emits = "order.paid")
class Payment {

	private final Plasma plasma;

	private final Prices prices;

	Payment(Plasma plasma, Prices prices) {
		this.plasma = plasma;
		this.prices = prices;
	}

	@Reaction(delivery = Delivery.DURABLE, key = "orderId")
	void charge(Orders.Placed order) {
		plasma.store(
				new Orders.Paid(order.orderId(), prices.unitPrice().multiply(BigDecimal.valueOf(order.quantity()))),
				Orders.REMEMBERED);
	}

	@FromDna
	record Prices(BigDecimal unitPrice) {
	}

}
