package com.example;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;

record Prices(Plasma plasma) {

	void set(String item, int cents) {
		plasma.storeAndOverride(Chemical.of("price").with("item", item).with("cents", cents), "item");
	}

}
