package dev.organic.sample;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;

import dev.organic.plasma.Plasma;
import dev.organic.test.AutoConfigureOrganicTest;
import dev.organic.test.PlasmaRecorder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
		properties = "spring.datasource.url=jdbc:h2:mem:site")
@AutoConfigureOrganicTest
class SiteTests {

	private final HttpClient http = HttpClient.newHttpClient();

	@LocalServerPort
	int port;

	@Test
	void homeAndAboutAreStyledPagesWithAMenu() {
		HttpResponse<String> home = get("/").join();
		assertThat(home.statusCode()).isEqualTo(200);
		assertThat(home.headers().firstValue("Content-Type")).hasValue("text/html;charset=UTF-8");
		assertThat(home.body()).contains("This page came out of a cell", "--accent", "<a href=\"/about\">About</a>");
		assertThat(get("/about").join().body()).contains("About the cell", "<a href=\"/about\" aria-current=\"page\">");
	}

	@Test
	void unknownPathIsA404PageThatEscapesThePath() {
		HttpResponse<String> response = get("/%3Cscript%3Ecaf%C3%A9").join();
		assertThat(response.statusCode()).isEqualTo(404);
		assertThat(response.body()).contains("Nothing lives here", "&lt;script&gt;café").doesNotContain("<script>");
	}

	@Test
	void concurrentRequestsEachGetTheirOwnPage() {
		List<CompletableFuture<HttpResponse<String>>> responses = IntStream.range(0, 40)
			.mapToObj((i) -> get("/p" + i))
			.toList();
		for (int i = 0; i < responses.size(); i++) {
			assertThat(responses.get(i).join().body()).contains("<code>/p" + i + "</code>");
		}
	}

	@Test
	void endpointShowsTheStoredSiteMap() {
		JsonNode listing = JsonMapper.shared().readTree(get("/actuator/chemicals?pattern=site.*").join().body());
		assertThat(listing.get("chemicals").findValuesAsString("path")).containsExactly("/", "/orders", "/about");
	}

	@Test
	void apiIsGuardedLoadsItsOrderAndIsDocumented(@Autowired Plasma plasma, @Autowired PlasmaRecorder recorder) {
		plasma.store(Map.of("type", "order.placed", "orderId", "A7-00000", "item", "Fern", "quantity", 1));
		assertThat(Stream.of("A7-00000", "A8?key=demo").map((path) -> get("/api/orders/" + path).join().statusCode()))
			.containsExactly(403, 404);
		await().untilAsserted(() -> assertThat(get("/api/orders/A7-00000?key=demo").join().body())
			.contains("\"item\":\"Fern\"", "\"shipped\":true"));
		assertThat(recorder).emittedInOrder("api.auth", "{type: order.load, params.order: A7-00000}", "order.show");
		assertThat(get("/shop/old").join().headers().firstValue("Location")).hasValue("/orders");
		assertThat(get("/swagger-ui/index.html").join().body()).contains("Swagger UI");
		assertThat(get("/v3/api-docs").join().body()).contains("Tells whether an order has shipped", "Places an order",
				"orderApi#show");
	}

	private CompletableFuture<HttpResponse<String>> get(String path) {
		return http.sendAsync(HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path)).build(),
				HttpResponse.BodyHandlers.ofString());
	}

}
