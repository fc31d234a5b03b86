package dev.organic.web;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.io.ClassPathResource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class UrlModifierTests {

	private static final Schema SCHEMA = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
		.getSchema(UrlModifier.class.getResourceAsStream("modify-url.schema.json"));

	static Stream<String> cases() throws IOException {
		return new ClassPathResource("cases/modify-url.jsonl").getContentAsString(StandardCharsets.UTF_8).lines();
	}

	private static Map<String, Object> map(JsonNode config) {
		return JsonMapper.shared().convertValue(config, new TypeReference<>() {
		});
	}

	@ParameterizedTest
	@MethodSource("cases")
	void agreesWithModifyUrl(String line) {
		JsonNode given = JsonMapper.shared().readTree(line);
		Supplier<String> result = () -> UrlModifier.of(map(given.get("config"))).apply(given.get("url").asString());
		if (given.has("error")) {
			assertThatIllegalArgumentException().isThrownBy(result::get);
		}
		else {
			assertThat(result.get()).isEqualTo(given.get("expected").asString());
			assertThat(SCHEMA.validate(given.get("config"))).isEmpty();
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "{'port': '81'}", "{'protocol': 'a b'}", "{'host': 'a/b'}", "{'host': ''}",
			"{'hash': null}", "{'pathname': '/a'}", "{'pathname': {'type': 'pick', 'value': 'a'}}",
			"{'searchParams': {'type': 'pick', 'value': 'a'}}",
			"{'searchParams': {'type': 'append', 'value': {'a': []}}}" })
	void invalidRuleIsRefusedByTheCodeAndByTheSchema(String text) {
		JsonNode config = JsonMapper.shared().readTree(text.replace('\'', '"'));
		assertThatIllegalArgumentException().isThrownBy(() -> UrlModifier.of(map(config)))
			.withMessageContaining(config.propertyNames().iterator().next());
		assertThat(SCHEMA.validate(config)).isNotEmpty();
	}

	@ParameterizedTest
	@CsvSource({ "HTTP://Bücher.EXAMPLE:0080/a, http://xn--bcher-kva.example/a#x",
			"http://0x7f.1/, http://127.0.0.1/#x", "mailto:a@b.c?s=1, mailto:a@b.c?s=1#x",
			"file:///a/../b, file:///b#x", "http://a@b:c@h/@, http://a%40b:c@h/@#x" })
	void rulesChainOnAnyKindOfUrl(String url, String expected) {
		assertThat(UrlModifier.of(Map.of("hash", "first")).andThen(UrlModifier.of(Map.of("hash", "x"))).apply(url))
			.isEqualTo(expected);
	}

}
