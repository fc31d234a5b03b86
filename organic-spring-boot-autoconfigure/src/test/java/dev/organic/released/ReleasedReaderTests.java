package dev.organic.released;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static dev.organic.released.ShopChemicals.payment;
import static dev.organic.released.ShopChemicals.plain;
import static dev.organic.released.ShopChemicals.price;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * A cell of the release ignores a header that it does not know. So it reads a record of
 * today as long as all else is what it would have written itself.
 */
class ReleasedReaderTests {

	private static final String DNA = """
			organic.dna.membrane.Synapse:
			  source: dev.organic.synapse.KafkaSynapse
			  channel: %s
			  database: false
			  key: orderId
			  out: ["payment.*"]
			  share: [price]
			""";

	@ParameterizedTest
	@EnumSource
	void recordsDifferFromTheReleasedOnesOnlyByTheShapeAndTheStamp(Naming naming, @TempDir Path folder) {
		Topics topics = Topics.create("c" + UUID.randomUUID());
		try (ConfigurableApplicationContext context = Applications
			.asCell("Bank Zürich", Cells.withYaml(folder, DNA.formatted(topics.channel()), Calls.class))
			.properties(naming.properties())
			.run()) {
			Plasma plasma = context.getBean(Plasma.class);
			plasma.emit(payment("Ä-1 🌿"));
			plasma.emit(plain("payment.noted"));
			plasma.storeAndOverride(price("fern 🌿", "19.90"), "itemCode");
			for (String kind : List.of("event", "event-without-key", "shared-by-key")) {
				WireRecord released = WireRecord.released(naming, kind);
				WireRecord today = topics.await(released.topic(), "ce_type", released.headers().get("ce_type"));
				assertThat(today.key()).isEqualTo(released.key());
				assertThat(today.value()).isEqualTo(released.value());
				assertThat(today.headers()).containsEntry("ce_organicversion", "1")
					.containsEntry("content-type", "application/json");
				assertThat(today.headers().keySet()).filteredOn((name) -> !released.headers().containsKey(name))
					.isSubsetOf("ce_organicshape", "ce_organicwritten")
					.contains("ce_organicshape");
			}
		}
	}

}
