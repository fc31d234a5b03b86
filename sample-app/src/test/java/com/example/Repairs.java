package com.example;

import dev.organic.synapse.DeadLetters;

record Repairs(DeadLetters letters) {

	void afterTheFix() {
		letters.retryAll();
		letters.list(0, 100).forEach((left) -> System.out.println(left.id() + " " + left.reason()));
	}

}
