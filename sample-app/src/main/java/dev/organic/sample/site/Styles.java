package dev.organic.sample.site;

import java.io.IOException;
import java.nio.charset.StandardCharsets;

import org.springframework.core.io.Resource;

import dev.organic.dna.FromDna;
import dev.organic.reaction.Reaction;

/** Supplies the style sheet. */
class Styles {

	private final String css;

	Styles(Settings settings) throws IOException {
		this.css = settings.file().getContentAsString(StandardCharsets.UTF_8);
	}

	@Reaction("@reactOn")
	String supply() {
		return css;
	}

	@FromDna
	record Settings(Resource file) {
	}

}
