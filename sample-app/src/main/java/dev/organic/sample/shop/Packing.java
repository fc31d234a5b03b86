package dev.organic.sample.shop;

import dev.organic.cell.Organelle;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** Puts an order in boxes. */
@Organelle(emits = "order.packed")
class Packing {

	private final Plasma plasma;

	private final Boxes boxes;

	Packing(Plasma plasma, Boxes boxes) {
		this.plasma = plasma;
		this.boxes = boxes;
	}

	@Reaction(delivery = Delivery.DURABLE, key = "orderId")
	void pack(Orders.Placed order) {
		plasma.store(new Orders.Packed(order.orderId(), 1 + (order.quantity() - 1) / boxes.perBox()),
				Orders.REMEMBERED);
	}

	@FromDna
	record Boxes(int perBox) {
	}

}
