package dev.organic.sample;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.SpringApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class ShopTests {

	private final HttpClient http = HttpClient.newHttpClient();

	@TempDir
	Path folder;

	@Test
	void orderIsShippedAndSurvivesARestart() {
		try (ConfigurableApplicationContext first = start("--organic.outbox.concurrency=0")) {
			assertThat(post(first, "application/json", "{\"item\": \"<b>Fern</b>\", \"quantity\": 2}").statusCode())
				.isEqualTo(202);
			assertThat(post(first, "application/json", "{\"quantity\": 0}")).returns(400, HttpResponse::statusCode)
				.extracting(HttpResponse::body)
				.asString()
				.contains("Give an item");
			assertThat(page(first)).contains("&lt;b&gt;Fern", ">placed<").doesNotContain(">paid<");
		}
		try (ConfigurableApplicationContext second = start("--organic.outbox.concurrency=2")) {
			assertThat(post(second, "application/x-www-form-urlencoded", "item=Moss").statusCode()).isEqualTo(303);
			await().untilAsserted(() -> assertThat(page(second).split(">shipped<")).hasSize(3));
			assertThat(second.getBean(Plasma.class).getAll("order.paid")).hasSize(2);
		}
	}

	@Test
	void orderThatCannotBePaidIsDeclinedAtOnceAndShipsWhenItsDeadLetterIsRetried() {
		try (ConfigurableApplicationContext shop = start("--organic.cell.strict=true")) {
			post(shop, "application/x-www-form-urlencoded", "item=Oak&quantity=500");
			await().untilAsserted(() -> assertThat(page(shop)).contains(">declined<", ">packed<"));
			assertThat(page(shop)).doesNotContain(">paid<", ">shipped<");
			assertThat(shop.getBean(Outbox.class).deadLetters(0, 9)).singleElement().satisfies((dead) -> {
				assertThat(dead.attempts()).isOne();
				assertThat(dead.error()).contains("above the card's limit");
			});
		}
		try (ConfigurableApplicationContext shop = start("--organic.dna.plasma.Payment.cardLimit=5000")) {
			Outbox outbox = shop.getBean(Outbox.class);
			assertThat(outbox.retry(outbox.deadLetters(0, 1).get(0).id())).isTrue();
			await().untilAsserted(() -> assertThat(page(shop)).contains(">shipped<"));
		}
	}

	private ConfigurableApplicationContext start(String setting) {
		return SpringApplication.run(SampleApplication.class, "--server.port=0", "--sample.data=" + folder, setting);
	}

	private String page(ApplicationContext shop) {
		return send(request(shop)).body();
	}

	private HttpResponse<String> post(ApplicationContext shop, String type, String body) {
		return send(request(shop).header("Content-Type", type).POST(HttpRequest.BodyPublishers.ofString(body)));
	}

	private HttpResponse<String> send(HttpRequest.Builder request) {
		return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
	}

	private static HttpRequest.Builder request(ApplicationContext shop) {
		return HttpRequest.newBuilder(
				URI.create("http://127.0.0.1:" + shop.getEnvironment().getProperty("local.server.port") + "/orders"));
	}

}
