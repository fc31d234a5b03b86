package dev.organic.released;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.apidoc.ApiDocs;
import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static dev.organic.released.Calls.eventually;
import static org.assertj.core.api.Assertions.assertThat;

/** The samples files of the release, and the DNA keys of {@link ApiDocs}. */
class ReleasedSamplesTests {

	private static final String DNA = """
			organic.dna:
			  membrane.Server:
			    source: dev.organic.web.HttpMembrane
			    routes:
			      order: { path: "/orders/{id}", method: [GET, DELETE], emit: echo }
			      echo: { path: /echo, method: POST, status: 201, emit: echo }
			      later: { path: /later, method: POST, emit: echo }
			  plasma.Docs:
			    source: dev.organic.apidoc.ApiDocs
			    docs: '%1$s/docs'
			    sample: true
			    samples-file: '%1$s/samples.json'
			    samples-markdown: '%1$s/sampled.md'
			""";

	@TempDir
	Path folder;

	@ParameterizedTest
	@CsvSource({ "DEFAULT, homeAddress, cityName", "SNAKE_CASE, home_address, city_name" })
	void samplesDescribeTheRoutesAndAreKeptWholeBesideNewOnes(Naming naming, String address, String city)
			throws IOException {
		String released = Fixtures.text("samples/" + naming.label() + ".json");
		Cells.write(folder, "samples.json", released);
		Cells.write(Files.createDirectory(folder.resolve("docs")), "api.md", "## POST /echo\nSays it again.\n");
		String yaml = DNA.formatted(folder) + String.join("\n", naming.properties()).replace("=", ": ");
		try (ConfigurableApplicationContext context = Cells.serve(folder, yaml, Echo.class)) {
			Http http = Http.of(context);
			JsonNode paths = http.get("/v3/api-docs").json().get("paths");
			assertThat(paths.at("/~1echo/post/description").asString()).startsWith("Says it again.");
			JsonNode request = paths.at("/~1echo/post/requestBody/content/application~1json/schema");
			assertThat(request.path("required")).map(JsonNode::asString).containsExactly("größe", "rows", "名前");
			assertThat(request.at("/properties/名前/type")).map(JsonNode::asString)
				.containsExactlyInAnyOrder("string", "null");
			assertThat(request.at("/properties/rows/items/items/type").asString()).isEqualTo("number");
			assertThat(request.at("/properties/byMail/additionalProperties/type").asString()).isEqualTo("boolean");
			JsonNode order = paths.at("/~1orders~1{id}/get/responses/200/content/application~1json/schema");
			assertThat(order.at("/properties/customer/properties/%s/properties/%s/type".formatted(address, city))
				.asString()).isEqualTo("string");

			http.send("POST", "/later", "{\"fresh\": true}");
			eventually(() -> assertThat(context.getBean(ApiDocs.class).markdown()).contains("## POST /later"));
		}
		assertThat(folder.resolve("sampled.md")).content(StandardCharsets.UTF_8)
			.contains("## DELETE /orders/{id}", "### Response 400", "größe", city, "fresh");
		JsonNode saved = JsonMapper.shared().readTree(folder.resolve("samples.json")).get("samples");
		assertThat(saved).containsAll(JsonMapper.shared().readTree(released).get("samples"))
			.anyMatch((sample) -> sample.get("path").asString().equals("/later"));
	}

	static class Echo {

		@Reaction("echo")
		Object echo(Chemical request) {
			return request.get("body");
		}

	}

}
