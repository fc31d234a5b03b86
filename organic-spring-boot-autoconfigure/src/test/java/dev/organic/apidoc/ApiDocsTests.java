package dev.organic.apidoc;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Principal;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class ApiDocsTests {

	@TempDir
	Path folder;

	private ConfigurableApplicationContext start() throws IOException {
		Files.createDirectories(folder.resolve("docs"));
		return Cells.serve(folder,
				"""
						organic.dna:
						  membrane.Server:
						    source: dev.organic.web.HttpMembrane
						    routes:
						      order: { path: "/api/orders/{id}", method: [GET, PUT], enter: [auth], emit: order }
						      marked: { path: "/api/marked/{id}", method: POST, emit: marked }
						      me: { path: /api/me, method: GET, emit: me }
						      free: { path: /api/free, method: POST, emit: free }
						  plasma.Docs: { source: dev.organic.apidoc.ApiDocs, docs: '%1$s/docs', sample: true, samples-file: '%1$s/out/samples.json', samples-markdown: '%1$s/docs/sampled.md' }
						"""
					.formatted(folder),
				Shop.class);
	}

	@ParameterizedTest
	@ValueSource(strings = { "UTF-8", "UTF-16", "windows-1252" })
	void routesStandBesideControllersWithSchemasAndMarkdown(String encoding, CapturedOutput output) throws IOException {
		Files.writeString(Files.createDirectories(folder.resolve("docs")).resolve("API.MD"),
				"## get /api/orders/:order ? :full\r\nOne café order.\r\n```\r\n## GET /quoted\r\n```\r\n## ALL /api/ping\r\nPong.\r\n## GET /gone\r\n",
				Charset.forName(encoding));
		try (ConfigurableApplicationContext context = start()) {
			JsonNode document = Http.of(context).get("/v3/api-docs").json();
			JsonNode order = document.get("paths").get("/api/orders/{id}");
			assertThat(order.at("/get/description").asString()).startsWith("One café order.")
				.contains("Guards: `auth`", "#order`");
			assertThat(order.at("/get/parameters").toString()).contains("\"name\":\"id\",\"in\":\"path\"",
					"\"format\":\"uuid\"", "\"name\":\"quantity\",\"in\":\"query\"");
			assertThat(order.at("/put/requestBody/content/application~1json/schema/properties").propertyNames())
				.containsExactly("quantity");
			assertThat(order.at("/get/responses/200/content/application~1json/schema/$ref").asString())
				.endsWith("/Receipt");
			assertThat(document.at("/components/schemas/Receipt/properties/total/type").asString()).isEqualTo("number");
			assertThat(document.at("/paths/~1api~1ping/get/description").asString()).isEqualTo("Pong.");
			assertThat(output).contains("\"GET /gone\" in API.MD, line 8 fits no route").doesNotContain("/quoted");
		}
	}

	@Test
	void annotatedParametersAndTheStatusAreDescribed() throws IOException {
		try (ConfigurableApplicationContext context = start()) {
			JsonNode paths = Http.of(context).get("/v3/api-docs").json().get("paths");
			JsonNode marked = paths.at("/~1api~1marked~1{id}/post");
			assertThat(marked.get("parameters").valueStream())
				.map((each) -> each.get("in").asString() + " " + each.get("name").asString() + " "
						+ each.get("required") + " " + each.at("/schema/type").asString())
				.containsExactly("path id true integer", "query page false integer", "header X-Shop true string");
			assertThat(marked.at("/requestBody/content/application~1json/schema/$ref").asString()).endsWith("/Wanted");
			assertThat(marked.at("/responses/201/content/application~1json/schema/$ref").asString())
				.endsWith("/Receipt");
			assertThat(paths.at("/~1api~1me/get").has("parameters")).isFalse();
		}
	}

	@Test
	void samplesKeepShapesAndNoValuesAcrossARestart(CapturedOutput output) throws IOException {
		try (ConfigurableApplicationContext context = start()) {
			Http http = Http.of(context);
			http.send("POST", "/api/free",
					"{\"name\": \"secret\", \"n\": 1, \"byMail\": {\"secret@example.org\": true}}");
			http.send("POST", "/api/free", "{\"name\": null, \"n\": 1.5}");
			http.send("POST", "/api/free", "{broken");
			http.get("/api/ping");
			await().until(() -> context.getBean(ApiDocs.class).markdown().contains("## GET /api/ping"));
		}
		assertThat(Files.readString(folder.resolve("out/samples.json"))
				+ Files.readString(folder.resolve("docs/sampled.md")))
			.contains("## POST /api/free", "### Response 400")
			.doesNotContain("secret");
		try (ConfigurableApplicationContext context = start()) {
			JsonNode paths = Http.of(context).get("/v3/api-docs").json().get("paths");
			JsonNode request = paths.at("/~1api~1free/post/requestBody/content/application~1json/schema");
			assertThat(request.get("required")).hasToString("[\"n\",\"name\"]");
			assertThat(request.get("properties").toString()).contains("\"n\":{\"type\":\"number\"}",
					"[\"string\",\"null\"]", "\"additionalProperties\":{\"type\":\"boolean\"}");
			assertThat(paths.at("/~1api~1ping/get/responses/200").toString()).contains("\"pong\"");
			assertThat(output).doesNotContain("fits no route");
		}
	}

	@Test
	void unofficialJsonTypeIsSampledThoughNoRouteReadsIt() throws IOException {
		try (ConfigurableApplicationContext context = start()) {
			Http http = Http.of(context);
			assertThat(http.send("POST", "/api/free", "{}", "Content-Type", "text/x-json").status()).isEqualTo(415);
			http.get("/api/legacy");
			await().until(() -> context.getBean(ApiDocs.class).markdown().contains("legacyField"));
		}
	}

	@Test
	void brokenSamplesFileStopsStartUpAndIsKept() throws IOException {
		Path file = Files.writeString(Files.createDirectories(folder.resolve("out")).resolve("samples.json"),
				"{\"version\": 1, \"samples\": [");
		assertThatThrownBy(this::start).hasStackTraceContaining("move it away");
		assertThat(file).content().endsWith("[");
	}

	record Wanted(UUID id, int quantity) {
	}

	record Receipt(BigDecimal total) {
	}

	@RestController
	static class Shop {

		@GetMapping("/api/ping")
		Map<String, Object> ping() {
			return Map.of("pong", true);
		}

		@GetMapping(path = "/api/legacy", produces = "text/x-json")
		String legacy() {
			return "{\"legacyField\": 1}";
		}

		@Reaction("auth")
		void auth() {
		}

		@Reaction("order")
		CompletableFuture<ResponseEntity<Receipt>> order(Wanted wanted) {
			return CompletableFuture.completedFuture(ResponseEntity.ok(new Receipt(BigDecimal.ONE)));
		}

		@Reaction("marked")
		@ResponseStatus(HttpStatus.CREATED)
		Callable<Receipt> marked(@PathVariable long id, @RequestParam(defaultValue = "1") int page,
				@RequestHeader("X-Shop") String shop, @RequestBody Wanted wanted) {
			return () -> new Receipt(BigDecimal.ONE);
		}

		@Reaction("me")
		String me(Principal user) {
			return user.getName();
		}

		@Reaction("free")
		Object free(Chemical request) {
			return request.get("body");
		}

	}

}
