package dev.organic.synapse;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;

import static org.assertj.core.api.Assertions.assertThat;

@Tag("slow")
class SharedStoreFaultTests extends Channels {

	private static Chemical price(String item, String text) {
		return Chemical.of("price").with("item", item).with("text", text);
	}

	@ParameterizedTest
	@ValueSource(strings = { "delete", "compact,delete" })
	void topicThatWouldLoseChemicalsIsNotUsedUntilItIsCompacted(String policy) throws Exception {
		kafka.create(channel + ".store", Map.of("cleanup.policy", policy));
		Instance a = start("a", Idle.class, PLAIN, "share=price");
		a.plasma().store(price("fern", "1"));
		eventually(() -> assertThat(a.healthDetails()).contains(channel + ".store", "cleanup.policy to compact"));
		assertThat(a.health()).isEqualTo("DOWN");
		assertThat(a.context().getBean(ApplicationAvailability.class).getReadinessState())
			.isEqualTo(ReadinessState.REFUSING_TRAFFIC);
		try (Admin admin = Admin.create(kafka.settings())) {
			admin
				.incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, channel + ".store"), List
					.of(new AlterConfigOp(new ConfigEntry("cleanup.policy", "compact"), AlterConfigOp.OpType.SET))))
				.all()
				.get();
		}
		a.connected();
		Instance b = start("b", Idle.class, PLAIN, "share=price");
		eventually(() -> assertThat(b.plasma().getAll("price")).containsExactly(price("fern", "1")));
	}

	@Test
	void fullStoreStopsTheReadingAndLosesNothing() {
		Instance a = start("a", Idle.class, PLAIN, "share=price");
		Instance small = start("b", Idle.class, PLAIN, "share=price", "--organic.store.max-size=4");
		// With cell/born, these leave room for one more.
		small.plasma().store("filler");
		small.plasma().store("filler");
		Stream.of("a", "b", "c").forEach((item) -> a.plasma().store(price(item, "1")));
		eventually(() -> assertThat(small.healthDetails()).contains("The store is full", "organic.store.max-size"));
		assertThat(small.health()).isEqualTo("DOWN");
		assertThat(small.seen("price", "item")).containsExactly("a");
		small.plasma().trashAll("filler");
		eventually(() -> assertThat(small.seen("price", "item")).containsExactly("a", "b", "c"));
		assertThat(small.connected().plasma().getAll("price")).isEqualTo(a.plasma().getAll("price"));
	}

	@Test
	void rowTooLargeForTheBrokerIsTakenBackAndHoldsUpNoLaterChange() {
		kafka.create(channel + ".store", Map.of("cleanup.policy", "compact", "max.message.bytes", "2000"));
		Instance a = start("a", Idle.class, "share=price", "--organic.outbox.retry.max-attempts=1");
		Instance b = start("b", Idle.class, PLAIN, "share=price");
		a.plasma().storeAndOverride(price("fern", "first"), "item");
		a.plasma().storeAndOverride(price("fern", "x".repeat(5000)), "item");
		eventually(() -> assertThat(a.seen("plasma/reactionFailed", "error"))
			.singleElement(InstanceOfAssertFactories.THROWABLE)
			.hasRootCauseInstanceOf(RecordTooLargeException.class));
		assertThat(a.plasma().getAll("price")).containsExactly(price("fern", "first"));
		a.plasma().storeAndOverride(price("fern", "third"), "item");
		eventually(() -> assertThat(b.seen("price", "text")).containsExactly("first", "third"));
		eventually(() -> assertThat(a.context().getBean(Outbox.class).list(0, 9)).isEmpty());
		b.plasma().storeAndOverride(price("fern", "fourth"), "item");
		eventually(() -> assertThat(a.plasma().getAll("price")).containsExactly(price("fern", "fourth")));
	}

}
