package com.example.slices;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalType;
import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** What the tests put into their slices. */
class Parts {

	@ChemicalType("order.placed")
	record OrderPlaced(String id) {
	}

	@RestController
	static class OrderController {

		private final Plasma plasma;

		OrderController(Plasma plasma) {
			this.plasma = plasma;
		}

		@PostMapping("/orders/{id}")
		void place(@PathVariable String id) {
			plasma.emit(new OrderPlaced(id));
		}

	}

	@Organelle(emits = "stock.low")
	static class Stock {

		final List<String> reserved = new CopyOnWriteArrayList<>();

		private final Dna dna;

		Stock(Dna dna) {
			this.dna = dna;
		}

		@Reaction(delivery = Delivery.DURABLE)
		void reserve(OrderPlaced order) {
			reserved.add(dna.get("reserve") + " for " + order.id());
		}

	}

	record Stamp(Dna dna) {
		@Reaction("stamp")
		Object text() {
			return dna.get("text");
		}
	}

}
