package com.example;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;

class Billing {

	record Charge(String orderId, String card) {
	}

	static class CardDeclined extends RuntimeException {

	}

	@Reaction(delivery = Delivery.DURABLE, key = "orderId")
	@DeliveryPolicy(attempts = 5, noRetryFor = CardDeclined.class, timeout = "20s", concurrency = 2)
	void charge(Charge charge) {
		if (charge.card().isBlank()) {
			throw new CardDeclined();
		}
	}

}
