package dev.organic.sample.shop;

import java.math.BigDecimal;
import java.util.Objects;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;

/** Takes the money, and cancels an order that stays unpaid. */
@Organelle(emits = "order.paid")
class Payment {

	private final Plasma plasma;

	private final Prices prices;

	Payment(Plasma plasma, Prices prices) {
		this.plasma = plasma;
		this.prices = prices;
	}

	/** A bank that does not answer is worth another try, and a declined card is not. */
	@Reaction(delivery = Delivery.DURABLE, key = "orderId")
	@DeliveryPolicy(attempts = 5, noRetryFor = CardDeclined.class, timeout = "20s", concurrency = 2)
	void charge(Orders.Placed order) {
		if (has("order.cancelled", order)) {
			return;
		}
		BigDecimal amount = prices.unitPrice().multiply(BigDecimal.valueOf(order.quantity()));
		if (amount.compareTo(prices.cardLimit()) > 0) {
			throw new CardDeclined(amount + " is above the card's limit of " + prices.cardLimit() + ".");
		}
		plasma.store(new Orders.Paid(order.orderId(), amount), Orders.REMEMBERED);
	}

	/** The call stays in the outbox as a dead letter, and can be retried from there. */
	@Reaction("{type: plasma/reactionFailed, reaction: 'payment#charge'}")
	void giveUp(Chemical notice) {
		plasma.store(new Orders.Declined(Objects.requireNonNull(notice.get("chemical.orderId", String.class))),
				Orders.REMEMBERED);
	}

	/**
	 * A payment that comes in time calls this off. One may also come just as it falls
	 * due.
	 */
	@Reaction(delivery = Delivery.DURABLE, key = "orderId", after = "${sample.pay-within:30m}", unless = "order.paid")
	void cancelUnpaid(Orders.Placed order) {
		if (!has("order.paid", order)) {
			plasma.store(new Orders.Cancelled(order.orderId()), Orders.REMEMBERED);
		}
	}

	private boolean has(String step, Orders.Placed order) {
		return plasma.has(ChemicalPattern.of(step).where("orderId", order.orderId()));
	}

	@FromDna
	record Prices(BigDecimal unitPrice, BigDecimal cardLimit) {
	}

	static final class CardDeclined extends RuntimeException {

		CardDeclined(String reason) {
			super(reason);
		}

	}

}
