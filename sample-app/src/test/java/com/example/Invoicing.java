package com.example;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

class Invoicing {

	record Delivered(String orderId) {
	}

	@Reaction(delivery = Delivery.DURABLE, key = "orderId")
	void invoice(Delivered order) {
		System.out.println("Invoice for " + order.orderId());
	}

}
