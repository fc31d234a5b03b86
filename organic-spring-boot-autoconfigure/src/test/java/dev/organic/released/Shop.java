package dev.organic.released;

import java.util.List;

import dev.organic.cell.Organelle;
import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.released.ShopChemicals.Note;
import dev.organic.released.ShopChemicals.Order;
import dev.organic.released.ShopChemicals.Packed;
import dev.organic.released.ShopChemicals.Paid;
import dev.organic.released.ShopChemicals.Payment;

/**
 * The program that filled the released tables. Their rows hold its reactions' ids and the
 * hashes of its keys, so neither may change.
 */
@Organelle("shop")
class Shop {

	private final Calls calls;

	Shop(Calls calls) {
		this.calls = calls;
	}

	@Reaction(id = "book", delivery = Delivery.DURABLE, key = "orderId")
	void book(Order order, Sender sender) {
		calls.add("book " + order.orderId(), order, sender);
	}

	/** Its rows have the default id, {@code shop#file}. */
	@Reaction(delivery = Delivery.DURABLE)
	void file(Note note, Sender sender) {
		calls.add("file", note, sender);
	}

	@Reaction(id = "take", pattern = "note.taken", delivery = Delivery.DURABLE)
	void take(Note note, Sender sender) {
		calls.add("take", note, sender);
	}

	@Reaction(id = "count", pattern = "stock.counted", delivery = Delivery.DURABLE, key = "shelf")
	void count(Chemical stock, Sender sender) {
		calls.add("count", stock, sender);
	}

	@Reaction(id = "ship", delivery = Delivery.DURABLE, key = "orderId", within = "36500d")
	void ship(Paid paid, Packed packed, Sender sender) {
		calls.add("ship " + paid.orderId(), List.of(paid, packed), sender);
	}

	@Reaction(id = "agree", pattern = { "offer.sent", "offer.accepted" }, delivery = Delivery.DURABLE, key = "orderId",
			within = "1s")
	void agree(Chemical sent, Chemical accepted, Sender sender) {
		calls.add("agree", List.of(sent, accepted), sender);
	}

	@Reaction("plasma/joinExpired")
	void lapse(Chemical notice, Sender sender) {
		calls.add("lapse", notice, sender);
	}

	@Reaction(id = "settle", delivery = Delivery.DURABLE, key = "orderId")
	void settle(Payment payment, Sender sender) {
		calls.add("settle", payment, sender);
	}

	@Reaction("payment.*")
	void enter(Chemical payment, Sender sender) {
		calls.add("enter", payment, sender);
	}

	@Reaction(pattern = "payment.noted", delivery = Delivery.ASYNC)
	void thank(Chemical payment, Sender sender) {
		calls.add("thank", payment, sender);
	}

}
