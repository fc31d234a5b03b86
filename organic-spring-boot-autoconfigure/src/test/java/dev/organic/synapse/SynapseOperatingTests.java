package dev.organic.synapse;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.outbox.Outbox;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A synapse as an operator sees it: its lag, its pause, and its part in an explanation.
 */
@Tag("slow")
class SynapseOperatingTests extends Channels {

	private double lagOf(Instance cell) {
		return cell.bean(MeterRegistry.class)
			.get("organic.synapse.lag")
			.tag("channel", channel)
			.timeGauge()
			.value(TimeUnit.SECONDS);
	}

	@ParameterizedTest
	@ValueSource(strings = { "in=order", "broadcast=order" })
	void lagGrowsWhileAReactionHangs(String listening) {
		Instance bank = start("bank", Bank.class, PLAIN, listening).connected();
		eventually(() -> assertThat(lagOf(bank)).isZero());
		start("shop", Idle.class, PLAIN, listening.replace("in=", "out=")).plasma().emit(numbered("order", 1));
		eventually(() -> assertThat(lagOf(bank)).isBetween(1.0, 100.0));
		bank.bean(Bank.class).release.countDown();
		eventually(() -> assertThat(lagOf(bank)).isZero());
	}

	@Test
	void pausedSynapseKeepsItsEventsInTheOutbox() {
		Instance shop = start("shop", Idle.class, "out=order").connected();
		Outbox outbox = shop.bean(Outbox.class);
		outbox.pause("synapse:" + channel);
		IntStream.range(0, 3).forEach((n) -> shop.plasma().emit(numbered("order", n)));
		during(Duration.ofMillis(700), () -> assertThat(outbox.counts().pending()).isEqualTo(3));
		assertThat(shop.bean(MeterRegistry.class)
			.get("organic.outbox.lag")
			.tag("reaction", "synapse:" + channel)
			.gauge()
			.value()).isPositive();
		outbox.resume("synapse:" + channel);
		shop.awaitEmptyOutbox();
		assertThat(kafka.read(channel)).hasSize(3);
	}

	@Test
	void explanationSaysWhatWouldLeaveTheCell() {
		Instance shop = start("shop", Idle.class, PLAIN, "out={type: order, n: 1}", "share=stock",
				"--spring.main.web-application-type=servlet", "--server.port=0", "--server.address=127.0.0.1",
				"--management.endpoints.web.exposure.include=plasma");
		Function<String, String> explain = (chemical) -> Http.of(shop.context())
			.get("/actuator/plasma/explain?chemical=" + Http.encode(chemical))
			.body();
		assertThat(explain.apply("{\"type\": \"order\", \"n\": 1}")).contains("\"Synapse#out\",\"matches\":true",
				"other cells");
		assertThat(explain.apply("{\"type\": \"order\", \"n\": 2}")).contains("\"Synapse#out\",\"matches\":false",
				"n was 2");
		assertThat(explain.apply("stock")).contains("Synapse#share", "if it is stored");
		assertThat(shop.seen("order", "n")).isEmpty();
	}

	static class Bank {

		final CountDownLatch release = new CountDownLatch(1);

		@Reaction("order")
		void book() throws InterruptedException {
			release.await(60, TimeUnit.SECONDS);
		}

	}

}
