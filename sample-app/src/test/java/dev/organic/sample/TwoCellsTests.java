package dev.organic.sample;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.plasma.Plasma;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class TwoCellsTests {

	@TempDir
	Path data;

	@Test
	void orderIsPackedInTheOtherCellAndShippedInThisOne() throws IOException {
		try (LocalBroker broker = new LocalBroker(data);
				ConfigurableApplicationContext counter = start("counter");
				ConfigurableApplicationContext warehouse = start("warehouse")) {
			Plasma plasma = counter.getBean(Plasma.class);
			plasma.store(Map.of("type", "order.placed", "orderId", "A7", "item", "Fern", "quantity", 7));
			await().atMost(Duration.ofSeconds(60)).until(() -> plasma.has("{type: order.shipped, orderId: A7}"));
			assertThat(counter.containsBean("packing")).isFalse();
			assertThat(List.of(plasma, warehouse.getBean(Plasma.class)))
				.allMatch((each) -> each.has("{type: order.packed, boxes: 2}"));
		}
	}

	private ConfigurableApplicationContext start(String profile) {
		return SpringApplication.run(SampleApplication.class, "--server.port=0", "--sample.data=" + data,
				"--spring.profiles.active=" + profile);
	}

}
