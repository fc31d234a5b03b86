package dev.organic.sample;

import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.RepeatedTest;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.web.client.RestClient;

import dev.organic.outbox.Outbox;
import dev.organic.test.AutoConfigureOrganicTest;
import dev.organic.test.PlasmaClock;

import static org.assertj.core.api.Assertions.assertThat;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
		properties = "spring.datasource.url=jdbc:h2:mem:unpaid")
@AutoConfigureOrganicTest
@DirtiesContext
class UnpaidOrderTests {

	@LocalServerPort
	int port;

	@Autowired
	PlasmaClock clock;

	@RepeatedTest(2)
	void orderThatStaysUnpaidIsCancelledOnItsPage(@Autowired Outbox outbox, @Autowired MeterRegistry meters) {
		RestClient shop = RestClient.create("http://127.0.0.1:" + port);
		Function<String, String> get = (path) -> shop.get().uri(path).retrieve().body(String.class);
		Stream.of(3, 500)
			.forEach((quantity) -> shop.post()
				.uri("/orders")
				.body(Map.of("item", "Oak", "quantity", quantity))
				.retrieve()
				.toBodilessEntity());
		clock.advance(Duration.ofMinutes(29));
		assertThat(get.apply("/orders")).containsOnlyOnce(">shipped<")
			.containsOnlyOnce(">declined<")
			.doesNotContain(">cancelled<");
		assertThat(get.apply("/actuator/outbox?state=scheduled")).contains("\"pending\":0", "\"scheduled\":1",
				"payment#cancelUnpaid", "\"quantity\":500", "\"dueAt\"");
		assertThat(get.apply("/actuator/plasma")).contains("payment#cancelUnpaid:unless");
		assertThat(meters.get("organic.outbox.scheduled").gauge().value()).isOne();

		clock.advance(Duration.ofMinutes(1));
		assertThat(get.apply("/orders")).containsOnlyOnce(">cancelled<");
		assertThat(outbox.scheduled()).isZero();

		assertThat(outbox.retry(outbox.deadLetters(0, 1).get(0).id())).isTrue();
		clock.advance(Duration.ZERO);
		assertThat(outbox.counts().dead()).isZero();
		assertThat(get.apply("/orders")).as("a cancelled order is not charged").containsOnlyOnce(">paid<");

		// This wait must not reach the next test.
		shop.post().uri("/orders").body(Map.of("item", "Elm", "quantity", 500)).retrieve().toBodilessEntity();
		clock.advance(Duration.ZERO);
		outbox.discard(outbox.deadLetters(0, 1).get(0).id());
	}

}
