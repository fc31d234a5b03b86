package com.example;

import org.springframework.boot.context.event.ApplicationReadyEvent;

import dev.organic.cell.Organelle;
import dev.organic.reaction.Reaction;

@Organelle
class Opening {

	@Reaction
	void open(ApplicationReadyEvent ready) {
		System.out.println("Open after " + ready.getTimeTaken());
	}

}
