package dev.organic.dna;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

class DnaTests {

	@TempDir
	Path folder;

	private static Dna dna(SpringApplicationBuilder application, String... arguments) {
		try (ConfigurableApplicationContext context = application.run(arguments)) {
			return context.getBean(Dna.class);
		}
	}

	private SpringApplicationBuilder yaml(String data) {
		return Cells.withYaml(folder, "organic:\n  dna:\n    data:\n" + data.indent(6));
	}

	@Test
	void treeIsWhatWasWritten() {
		Dna data = dna(yaml("""
				list: [a, b, c, d, e, f, g, h, i, j, k, l]
				errors: {404: gone, 500: broken}
				keys: {$in: [1, 2], /api/*: x, "urn:x": y, .css: z, "[example.com]": w}
				empty: {branch: {}, list: [], text: "", nothing: null}
				words: {country: no, zip: 01234, version: 1.10, quoted: "5", flag: true}
				""")).branch("data");
		assertThat(data.get("list")).isEqualTo(List.of("a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"));
		assertThat(data.get("errors")).isEqualTo(Map.of("404", "gone", "500", "broken"));
		assertThat(data.branch("keys").asMap()).containsExactly(entry("$in", List.of(1, 2)), entry("/api/*", "x"),
				entry("urn:x", "y"), entry(".css", "z"), entry("example.com", "w"));
		assertThat(data.branch("empty").asMap()).containsExactly(entry("branch", Map.of()), entry("list", List.of()),
				entry("text", ""), entry("nothing", null));
		assertThat(data.get("words"))
			.isEqualTo(Map.of("country", "no", "zip", "01234", "version", 1.1, "quoted", "5", "flag", true));
		assertThat(data.get("words.version", String.class)).isEqualTo("1.10");
		assertThat(data.get("words.country", Boolean.class)).isFalse();
		assertThat(data.get("keys[example.com]")).isEqualTo("w");
		assertThat(data.get("list.10")).isEqualTo("k");
	}

	@Test
	void profileKeepsOrderAndSpellingAndReplacesAListWhole() {
		Cells.write(folder, "application-prod.yml",
				"organic.dna.data: {m: 30, extra: 1, a: 20, max-retries: 9, list: [x], none: []}");
		Dna dna = dna(yaml("{z: 1, a: 2, m: 3, maxRetries: 4, list: [a, b], none: [c]}").profiles("prod"));
		assertThat(dna.branch("data").asMap()).containsExactly(entry("z", 1), entry("a", 20), entry("m", 30),
				entry("maxRetries", 9), entry("list", List.of("x")), entry("none", List.of()), entry("extra", 1));
	}

	@Test
	void environmentVariableOverridesAndAddsNoSecondKey() {
		Dna dna = dna(yaml(
				"Mailer: {maxRetries: 1, read-timeout: 1s, pin: abc, to: [a, b, c], hosts: [{hostName: a}, {hostName: b}], codes: {404: x, 500: y}}")
			.environment(Cells.variables(Map.of("ORGANIC_DNA_DATA_MAILER_MAXRETRIES", "5",
					"ORGANIC_DNA_DATA_MAILER_READ_TIMEOUT", "2s", "ORGANIC_DNA_DATA_MAILER_PIN", "123",
					"ORGANIC_DNA_DATA_MAILER_TO", "x, y", "ORGANIC_DNA_DATA_MAILER_HOSTS_0_HOSTNAME", "z",
					"ORGANIC_DNA_DATA_MAILER_CODES_404", "w", "ORGANIC_DNA_DATA_MAILER_NEWKEY", "n"))));
		assertThat(dna.branch("data").asMap()).containsOnlyKeys("Mailer");
		assertThat(dna.branch("data.Mailer").asMap()).containsExactly(entry("maxRetries", 5),
				entry("read-timeout", "2s"), entry("pin", "123"), entry("to", List.of("x", "y")),
				entry("hosts", List.of(Map.of("hostName", "z"))), entry("codes", Map.of("404", "w", "500", "y")),
				entry("newkey", "n"));
		assertThat(dna.get("data.mailer.newKey")).isEqualTo("n");
		assertThat(dna.get("data.Mailer.readTimeout", Duration.class)).hasSeconds(2);
	}

	@ParameterizedTest
	@CsvSource({ "yml, UTF-8, false", "yml, UTF-8, true", "yml, UTF-16LE, true", "yml, UTF-16BE, true",
			"properties, UTF-8, false", "properties, UTF-8, true", "properties, ISO-8859-1, false" })
	void everyFormatAndEncodingGivesTheSameTree(String extension, Charset charset, boolean mark) throws IOException {
		String text = extension.equals("yml")
				? "organic.dna.data: {z: no, café: crème, total: {$gt: 10}, list: [1.5, b], none: []}\n" : """
						organic.dna.data.z=no
						organic.dna.data.café=crème
						organic.dna.data.total.$gt=10
						organic.dna.data.list[0]=1.5
						organic.dna.data.list[1]=b
						organic.dna.data.none=[]
						""";
		Files.writeString(folder.resolve("application." + extension),
				(mark ? "\ufeff" : "") + text.replace("\n", "\r\n"), charset);
		assertThat(dna(Cells.application(folder)).branch("data").asMap()).containsExactly(entry("z", "no"),
				entry("café", "crème"), entry("total", Map.of("$gt", 10)), entry("list", List.of(1.5, "b")),
				entry("none", List.of()));
	}

	@Test
	void propertiesInUtf16AreRefusedByName() throws IOException {
		Files.writeString(folder.resolve("application.properties"), "organic.dna.data.a=1\n", StandardCharsets.UTF_16);
		assertThatThrownBy(() -> dna(Cells.application(folder))).hasMessageContainingAll("application.properties",
				"UTF-16");
	}

	@Test
	void placeholdersImportsAndReferencesResolve() {
		Cells.write(folder, "more.yml", "organic.dna.data.imported: {port: '${port:25}', id: '${random.uuid}'}");
		Dna data = dna(yaml("""
				alias: "@data.imported"
				through: "@data.alias.port"
				id: "@data.imported.id"
				handle: "@someone.else"
				spare: {enabled: false, password: "${unset}"}
				"""), "--spring.config.import=" + folder.resolve("more.yml").toUri()).branch("data");
		assertThat(data.get("through")).isEqualTo(25);
		assertThat(data.get("alias")).isEqualTo(data.get("imported"));
		assertThat(data.get("id")).isEqualTo(data.get("imported.id"));
		assertThat(data.get("handle")).isEqualTo("@someone.else");
	}

	@Test
	void variablePrefersOneWordForEachKey() {
		Dna dna = dna(yaml("{Mail: {server: old}, MailServer: {port: 25}}").environment(Cells
			.variables(Map.of("ORGANIC_DNA_DATA_MAIL_SERVER", "new", "ORGANIC_DNA_DATA_MAIL_SERVER_PORT", "26"))));
		assertThat(dna.get("data"))
			.isEqualTo(Map.of("Mail", Map.of("server", "new"), "MailServer", Map.of("port", 26)));
	}

	@Test
	void keysThatYamlWouldConvertKeepTheirSpelling() {
		Dna data = dna(
				yaml("flow: {NO: Norway, on: x, 007: bond, 1.10: v}\nblock:\n  NO:\n    list: [a]\n    name: Norway"))
			.branch("data");
		assertThat(data.branch("flow").asMap()).containsOnlyKeys("NO", "on", "007", "1.10");
		assertThat(data.get("block")).isEqualTo(Map.of("NO", Map.of("list", List.of("a"), "name", "Norway")));
	}

	@Test
	void listIsOverriddenThroughAPlaceholderAndAReferenceOnlyWhole() {
		assertThat(dna(yaml("list: [x]"), "--organic.dna.data.list=${cc}", "--cc=a,b").get("data.list"))
			.isEqualTo(List.of("a", "b"));
		assertThatThrownBy(() -> dna(yaml("{m: {k: v}, ref: '@data.m'}"), "--organic.dna.data.ref.extra=1"))
			.hasMessageContaining("overrides a part of the reference");
	}

	@Test
	void partOfAListCannotBeOverridden() {
		assertThatThrownBy(() -> dna(yaml("list: [a, b]"), "--organic.dna.data.list[1]=x"))
			.hasMessageContainingAll("data.list", "replaced whole");
	}

	@Test
	void limitsGiveARefusalAndNoStackOverflow() {
		assertThatThrownBy(() -> dna(yaml("a: 1"), "--organic.dna" + ".b".repeat(5000) + "=1"))
			.hasMessageContaining("limit of 64 levels");
		assertThatThrownBy(() -> dna(yaml(IntStream.range(0, 500)
			.mapToObj((i) -> "k" + i + ": '@data.k" + (i + 1) + "'\n")
			.collect(Collectors.joining())))).hasMessageContaining("limit of 64 references");
		assertThatThrownBy(() -> dna(yaml(IntStream.range(0, 25)
			.mapToObj((i) -> "k%d: ['@data.k%2$d', '@data.k%2$d']\n".formatted(i, i + 1))
			.collect(Collectors.joining()) + "k25: end"))).hasMessageContaining("limit of 1000000 values");
	}

	@Test
	void absentValuesAreNullOrEmptyAndWrongOnesSayWhere() {
		Dna dna = dna(yaml("port: many\nmatch: {n: {$gt: 1}}"));
		assertThat(dna.get("data.absent", Integer.class)).isNull();
		assertThat(dna.branch("absent.too").asMap()).isEmpty();
		assertThat(dna.get("data.match", ChemicalPattern.class)).isEqualTo(ChemicalPattern.of("{n: {$gt: 1}}"));
		assertThatIllegalArgumentException().isThrownBy(() -> dna.get("data.port", Integer.class))
			.withMessageContaining("data.port (application.yml, line 4)");
		assertThatExceptionOfType(UnsupportedOperationException.class).isThrownBy(() -> dna.asMap().clear());
		assertThat(Dna.of(Map.of("a", List.of(Map.of("b", "2")))).get("a[0].b", int.class)).isEqualTo(2);
	}

}
