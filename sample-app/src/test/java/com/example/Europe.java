package com.example;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;

class Europe {

	@Reaction("{type: order, region: eu}")
	Object on(Chemical order) {
		return order.get("orderId");
	}

}
