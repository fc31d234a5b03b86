package dev.organic.autoconfigure;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.ClassUtils;

import static org.assertj.core.api.Assertions.assertThat;

/** Holds the manual's page of settings to the code. */
class SettingsPageTests {

	private static final Path PAGE = Path.of("../docs/settings.md");

	private static List<List<String>> rows(Predicate<String> first) throws IOException {
		return Files.readAllLines(PAGE)
			.stream()
			.filter((line) -> line.startsWith("| "))
			.map((line) -> Stream.of(line.substring(1).split("\\|")).map(String::strip).toList())
			.filter((row) -> first.test(row.get(0)))
			.toList();
	}

	@Test
	void everyPropertyIsListedWithItsDefault() throws IOException {
		JsonNode metadata = JsonMapper.shared()
			.readTree(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
		Map<String, String> defaults = metadata.get("properties")
			.valueStream()
			.collect(Collectors.toMap((property) -> "`" + property.get("name").asString() + "`",
					(property) -> property.path("defaultValue").isValueNode()
							? "`" + property.get("defaultValue").asString() + "`" : "",
					(a, b) -> a));
		assertThat(rows((name) -> name.startsWith("`")).stream()
			.collect(Collectors.toMap((row) -> row.get(0), (row) -> row.get(1))))
			.containsExactlyInAnyOrderEntriesOf(defaults);
	}

	@Test
	void everyFixedLimitHasTheValueOfItsConstant() throws IOException {
		List<List<String>> limits = rows((name) -> name.matches("[0-9,]+"));
		assertThat(limits).hasSizeGreaterThan(30).allSatisfy((row) -> {
			String constant = row.get(2).replace("`", "");
			String[] place = constant.replaceFirst("\\.", "#").split("#");
			Class<?> owner = Stream.of(".internal.", ".")
				.map((middle) -> "dev.organic." + place[0] + middle + place[1])
				.filter((name) -> ClassUtils.isPresent(name, null))
				.findFirst()
				.map((name) -> ClassUtils.resolveClassName(name, null))
				.orElseThrow();
			assertThat(String.valueOf(ReflectionTestUtils.getField(owner, place[2]))).as(constant)
				.isEqualTo(row.get(0).replace(",", ""));
		});
	}

}
