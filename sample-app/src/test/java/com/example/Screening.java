package com.example;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;

class Screening {

	@Reaction("{type: order.placed, region: eu, total: {$gt: 150}}")
	String screen(Chemical order) {
		return "Look at order " + order.get("orderId");
	}

}
