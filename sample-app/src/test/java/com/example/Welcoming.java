package com.example;

import dev.organic.cell.Organelle;
import dev.organic.reaction.Reaction;

@Organelle
class Welcoming {

	record SignedUp(String name, String country) {
	}

	@Reaction
	void greet(SignedUp user) {
		System.out.println("Hello, " + user.name());
	}

	@Reaction("{country: de}")
	String terms(SignedUp user) {
		return "Terms for Germany";
	}

}
