package dev.organic.released;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;

/** A fixture that was written again would no longer be what users have stored. */
class FrozenFixturesTests {

	private static final Path FOLDER = Path.of("src/test/resources", Fixtures.FOLDER);

	@Test
	void everyFixtureHasItsRecordedSum() throws Exception {
		List<String> sums = new ArrayList<>();
		try (Stream<Path> files = Files.find(FOLDER, 2, (path, attributes) -> attributes.isRegularFile())) {
			for (Path file : files.filter((each) -> !each.getParent().equals(FOLDER)).toList()) {
				byte[] sum = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
				sums.add(HexFormat.of().formatHex(sum) + "  " + file.getParent().getFileName() + "/"
						+ file.getFileName());
			}
		}
		assertThat(sums).containsExactlyInAnyOrderElementsOf(Fixtures.lines("SHA256SUMS"));
	}

}
