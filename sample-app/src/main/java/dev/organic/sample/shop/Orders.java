package dev.organic.sample.shop;

import java.math.BigDecimal;
import java.time.Duration;

import dev.organic.chemical.ChemicalType;

/** The steps of an order. */
final class Orders {

	/** How long the shop remembers a step. */
	static final Duration REMEMBERED = Duration.ofDays(30);

	private Orders() {
	}

	@ChemicalType("order.placed")
	record Placed(String orderId, String item, int quantity) {
	}

	@ChemicalType("order.paid")
	record Paid(String orderId, BigDecimal amount) {
	}

	@ChemicalType("order.declined")
	record Declined(String orderId) {
	}

	@ChemicalType("order.cancelled")
	record Cancelled(String orderId) {

	}

	@ChemicalType("order.packed")
	record Packed(String orderId, int boxes) {
	}

	@ChemicalType("order.shipped")
	record Shipped(String orderId) {
	}

}
