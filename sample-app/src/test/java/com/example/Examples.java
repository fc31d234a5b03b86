package com.example;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalType;
import dev.organic.dna.FromDna;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** The classes that the manual shows. */
final class Examples {

	@ChemicalType("order.placed")
	record OrderPlaced(String orderId, String region, BigDecimal total) {
	}

	record Duty(String orderId) {
	}

	@Organelle
	static class Customs {

		@Reaction(pattern = "{type: order.placed, region: eu, total: {$gt: 150}}")
		Duty assess(OrderPlaced order) {
			return new Duty(order.orderId());
		}

	}

	@FromDna
	record MailSettings(@DefaultValue("3") int maxRetries, Duration timeout) {
	}

	@Organelle
	static class Mailer {

		final MailSettings settings;

		Mailer(MailSettings settings) {
			this.settings = settings;
		}

	}

	record Paid(String orderId) {
	}

	record Packed(String orderId) {
	}

	static class Shipping {

		@Reaction(pattern = { "order.paid", "order.packed" }, key = "orderId", within = "30m")
		String ship(Paid paid, Packed packed) {
			return paid.orderId();
		}

	}

	static class Billing {

		final List<String> charged = new CopyOnWriteArrayList<>();

		@Reaction(delivery = Delivery.DURABLE, key = "orderId")
		void charge(OrderPlaced order) {
			charged.add(order.orderId());
		}

	}

	@Organelle
	static class Render {

	}

}
