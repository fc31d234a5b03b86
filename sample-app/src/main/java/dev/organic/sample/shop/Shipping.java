package dev.organic.sample.shop;

import dev.organic.cell.Organelle;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** Ships an order once it is both paid and packed, in whichever order that happens. */
@Organelle
class Shipping {

	private final Plasma plasma;

	Shipping(Plasma plasma) {
		this.plasma = plasma;
	}

	@Reaction(delivery = Delivery.DURABLE, key = "orderId", within = "30m")
	void ship(Orders.Paid paid, Orders.Packed packed) {
		plasma.store(new Orders.Shipped(paid.orderId()), Orders.REMEMBERED);
	}

}
