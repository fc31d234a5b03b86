package com.example;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.Assert;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.sample.LocalBroker;
import dev.organic.synapse.DeadLetters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Runs the manual's Java blocks that need a broker. */
@ExtendWith(OutputCaptureExtension.class)
class ManyCellsTests {

	private static final Duration PATIENCE = Duration.ofSeconds(60);

	@TempDir
	Path folder;

	@Test
	void pricesAreSharedAndRepairsRunWhatHadFailed(CapturedOutput output) throws IOException {
		try (LocalBroker broker = new LocalBroker(folder);
				ConfigurableApplicationContext shop = start(broker, "shop", "out");
				ConfigurableApplicationContext bank = start(broker, "bank", "in", Till.class)) {
			Plasma plasma = shop.getBean(Plasma.class);
			new Prices(plasma).set("fern", 450);
			new Prices(plasma).set("fern", 500);
			await().atMost(PATIENCE)
				.untilAsserted(() -> assertThat(bank.getBean(Plasma.class).getAll("price"))
					.containsExactly(Chemical.of("price").with("item", "fern").with("cents", 500)));

			DeadLetters letters = bank.getBean(DeadLetters.class);
			plasma.emit(Chemical.of("sale").with("item", "fern"));
			plasma.emit(Chemical.of("sale").with("item", "moss"));
			await().atMost(PATIENCE).ignoreException(IllegalStateException.class).until(() -> letters.count() == 2);
			bank.getBean(Till.class).known.add("fern");
			new Repairs(letters).afterTheFix();
			assertThat(bank.getBean(Till.class).sold).containsExactly("fern");
			assertThat(letters.list(0, 100)).singleElement().satisfies((left) -> {
				assertThat(left.chemical().get("item")).isEqualTo("moss");
				assertThat(output.getOut().lines()).contains(left.id() + " " + left.reason());
			});
		}
	}

	private ConfigurableApplicationContext start(LocalBroker broker, String cell, String way, Class<?>... beans) {
		String synapse = "organic.dna.membrane.Synapse.";
		return new SpringApplicationBuilder(ManualTests.Application.class).sources(beans)
			.properties("spring.config.location=" + folder.toUri(), "spring.main.web-application-type=none",
					"spring.application.name=" + cell, "spring.kafka.bootstrap-servers=" + broker.address(),
					synapse + "source=dev.organic.synapse.KafkaSynapse", synapse + "channel=shop",
					synapse + "share=price", synapse + way + "=sale", synapse + "attempts=1")
			.run();
	}

	static class Till {

		final List<Object> known = new CopyOnWriteArrayList<>();

		final List<Object> sold = new CopyOnWriteArrayList<>();

		@Reaction("sale")
		void book(Chemical sale) {
			Assert.state(known.contains(sale.get("item")), "The item is not known.");
			sold.add(sale.get("item"));
		}

	}

}
