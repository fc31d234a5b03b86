package com.example;

import java.time.OffsetDateTime;
import java.util.Map;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

class Ledger {

	sealed interface Means {

	}

	record Card(String digits) implements Means {
	}

	record Cash() implements Means {
	}

	record Settled(Means means, OffsetDateTime at, Map<String, Object> extras) {
	}

	volatile Settled last;

	@Reaction(delivery = Delivery.DURABLE)
	void book(Settled settled) {
		last = settled;
	}

}
