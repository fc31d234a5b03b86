package dev.organic.synapse;

import java.io.IOException;
import java.time.Duration;
import java.util.List;

import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Crashes;
import dev.organic.testing.Kafka;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Cells of today beside a process that runs the released library. {@code .ci/api} builds
 * that, and names its jar.
 */
@EnabledIfSystemProperty(named = "released.jar", matches = ".+")
class ReleasedCellTests extends Channels {

	@RegisterExtension
	private final Crashes crashes = new Crashes();

	private static void assertReleaseHas(Instance asker, Object... prices) {
		eventually(() -> assertThat(asker.plasma().ask("prices")).succeedsWithin(Duration.ofSeconds(5))
			.isEqualTo("released " + List.of(prices)));
	}

	@Test
	void eventsRepliesAndTheStorePassBothWays() throws IOException {
		KafkaRelay relay = relay();
		Instance shop = start("shop", Idle.class, "out=*", "in=paid", "share=price", ownDatabase());
		Instance slow = start("slow", Idle.class, PLAIN, "share=price", relay.argument()).connected();
		crashes.launchWith(System.getProperty("released.jar"), Released.class, "released", arguments(Kafka.address(),
				channel, "bank", PLAIN, "in[0]=order", "in[1]=prices", "in[2]=reprice", "out=paid", "share=price"));

		shop.plasma().emit(numbered("order", 1).with("text", "Zürich 🌿"));
		eventually(() -> assertThat(shop.seen("paid", "text")).containsExactly("Zürich 🌿"));
		shop.plasma().storeAndOverride(numbered("price", 1), "key");
		assertReleaseHas(shop, 1);
		shop.plasma().emit(numbered("reprice", 2));
		eventually(() -> assertThat(shop.plasma().getAll("price")).containsExactly(numbered("price", 2)));

		relay.loseRequests(ApiKeys.PRODUCE);
		slow.plasma().storeAndOverride(numbered("price", 3), "key");
		eventually(() -> assertThat(relay.losses()).isPositive());
		shop.plasma().storeAndOverride(numbered("price", 4), "key");
		assertReleaseHas(shop, 4);
		relay.heal();
		eventually(() -> assertThat(kafka.values(channel + ".store")).anyMatch((value) -> value.contains("3")));
		assertReleaseHas(shop, 4);

		shop.plasma().trashAll("price");
		assertReleaseHas(shop);
	}

	@EnableAutoConfiguration
	static class Released {

		@Autowired
		Plasma plasma;

		/** Lives until its input closes, which it does when the test's JVM ends. */
		public static void main(String[] arguments) throws IOException {
			try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Released.class)
				.web(WebApplicationType.NONE)
				.run(arguments)) {
				System.in.readAllBytes();
			}
		}

		@Reaction("order")
		void pay(Chemical order) {
			plasma.emit(Chemical.of("paid", order.fields()));
		}

		@Reaction("reprice")
		void reprice(Chemical wish) {
			plasma.storeAndOverride(Chemical.of("price", wish.fields()), "key");
		}

		@Reaction("prices")
		String prices() {
			return (ClassUtils.isPresent("dev.organic.synapse.DeadLetters", null) ? "today's " : "released ")
					+ plasma.getAll("price").stream().map((each) -> each.get("n")).toList();
		}

	}

}
