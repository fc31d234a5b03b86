package dev.organic.dna;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

/** Properties files as editors save them. Boot reads them all as ISO-8859-1. */
@ExtendWith(OutputCaptureExtension.class)
class DnaEncodingTests {

	@TempDir
	Path folder;

	private Map<String, Object> read(byte[] file) throws IOException {
		Files.write(folder.resolve("application.properties"), file);
		try (ConfigurableApplicationContext context = Cells.application(folder).run()) {
			return context.getBean(Dna.class).branch("data").asMap();
		}
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			UTF-8        | café \\u20ac           | café €
			UTF-8        | café \\u00e9\\u00df    | café éß
			UTF-8        | 日本 🌿 \\ud83c\\udf3f | 日本 🌿 🌿
			UTF-8        | ${name} €             | Zoë €
			UTF-8        | ${unset:é}            | é
			windows-1252 | 5 €                   | 5 €
			windows-1252 | “café” – \\u65e5       | “café” – 日
			windows-1252 | CAFÉ’S                | CAFÉ’S
			windows-1252 | ${name} €             | Zoë €
			ISO-8859-1   | Größe «é»             | Größe «é»
			US-ASCII     | \\u00df\\u00ab \\u0080  | 'ß« \u0080'
			""")
	void textIsReadAsItWasTyped(Charset charset, String typed, String meant, CapturedOutput output) throws IOException {
		String file = "name=Zoë\norganic.dna.data.value=" + typed + "\n";
		assertThat(read(file.getBytes(charset))).containsOnly(Map.entry("value", meant));
		assertThat(output).doesNotContain("Windows-1252");
	}

	@Test
	void keysAndListsAreReadSoToo() throws IOException {
		assertThat(read("organic.dna.data.é\\u20ac[]=é,\\\n  \\u20acö".getBytes(StandardCharsets.UTF_8)))
			.containsOnly(Map.entry("é€", List.of("é", "€ö")));
	}

	@Test
	void strayByteInAUtf8FileSpoilsNothingElse() throws IOException {
		byte[] file = "#?\norganic.dna.data.value=café Привет \\u20ac".getBytes(StandardCharsets.UTF_8);
		file[1] = (byte) 0xE9;
		assertThat(read(file)).containsOnly(Map.entry("value", "café Привет €"));
	}

	@ParameterizedTest
	@CsvSource({ "windows-1251, Привет", "GBK, 你好世界" })
	void otherCodePageIsReportedWithItsFileAndTheCure(Charset charset, String text, CapturedOutput output)
			throws IOException {
		read(("organic.dna.data.value=" + text).getBytes(charset));
		assertThat(output).contains("(application.properties, line 1)", "read as Windows-1252",
				"Save the file as UTF-8");
	}

}
