package dev.organic.released;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

import org.springframework.core.io.ClassPathResource;

/** Reads the frozen files of the release. */
final class Fixtures {

	static final String FOLDER = "released/7bbb696/";

	private Fixtures() {
	}

	static String text(String name) {
		try {
			return new ClassPathResource(FOLDER + name).getContentAsString(StandardCharsets.UTF_8);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	static List<String> lines(String name) {
		return text(name).lines().toList();
	}

}
