package dev.organic.test;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;

import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.cell.TimerOrganelle;
import dev.organic.chemical.Chemical;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

@OrganicTest(value = { PlasmaClockTests.Shop.class, TimerOrganelle.class },
		properties = { "organic.dna.plasma.Hourly.source=dev.organic.cell.TimerOrganelle",
				"organic.dna.plasma.Hourly.emit=tick", "organic.dna.plasma.Hourly.every=1h",
				"organic.dna.plasma.Hourly.scope=cell" })
class PlasmaClockTests {

	@Autowired
	Plasma plasma;

	@Autowired
	PlasmaRecorder recorder;

	@Autowired
	PlasmaClock clock;

	private static Chemical of(String type, int id) {
		return Chemical.of(type).with("id", id);
	}

	@RepeatedTest(2)
	void nothingOfATestsTimeReachesTheNext() {
		assertThat(clock.now()).isBefore(Instant.now().plusSeconds(1));
		plasma.emit(of("placed", 1));
		plasma.emit(of("paid", 2));
		clock.advance(Duration.ofMinutes(29));
		assertThat(recorder).didNotEmit("cancelled").didNotEmit("plasma/joinExpired");
		clock.advance(Duration.ofMinutes(1));
		assertThat(recorder).emitted("{type: cancelled, id: 1}").emitted("{type: plasma/joinExpired, key: 2}");
		clock.advance(Duration.ofHours(24));
		assertThat(recorder.chemicals()).filteredOn((each) -> each.type().equals("tick")).hasSize(24);
		assertThat(recorder.chemicals()).filteredOn((each) -> each.type().equals("cancelled")).hasSize(1);
		plasma.emit(of("placed", 3));
		plasma.emit(of("paid", 4));
	}

	@Test
	void workThatFallsDueOnTheWayPlansMoreWithinTheSameMove() {
		plasma.emit(of("placed", 1));
		clock.advance(Duration.ofMinutes(50));
		assertThat(recorder).emittedInOrder("cancelled", "try", "try").didNotEmit("plasma/reactionFailed");
		clock.advance(Duration.ofMinutes(30));
		assertThat(recorder).emittedInOrder("try", "try", "try", "plasma/reactionFailed");
	}

	@Test
	void storedChemicalsAndGenesExpire(@Autowired Genes genes) {
		plasma.store("offer", Duration.ofMinutes(10));
		genes.put("g", Map.of("triggers", "q", "answer", "a", "expires-at", clock.now().plusSeconds(600).toString()));
		clock.advance(Duration.ofMinutes(9));
		assertThat(plasma.has("offer")).isTrue();
		assertThat(plasma.emit("q")).containsExactly("a");
		clock.advance(Duration.ofMinutes(1));
		assertThat(plasma.has("offer")).isFalse();
		assertThat(plasma.emit("q")).isEmpty();
	}

	@Test
	void clockNeedsNoSpringAndGoesOnlyForward() {
		Plasma own = Plasma.create();
		own.store("offer", Duration.ofDays(1));
		new PlasmaClock(own).advance(Duration.ofDays(1));
		assertThat(own.has("offer")).isFalse();
		assertThatIllegalArgumentException().isThrownBy(() -> clock.advance(Duration.ofSeconds(-1)))
			.withMessageContaining("only goes forward");
	}

	record Shop(Plasma plasma) {

		@Reaction(pattern = "placed", key = "id", after = "30m", unless = "paid", delivery = Delivery.DURABLE)
		void cancel(Chemical order) {
			plasma.emit(of("cancelled", order.get("id", Integer.class)));
		}

		@Reaction(pattern = "cancelled", after = "5m", delivery = Delivery.ASYNC)
		@DeliveryPolicy(attempts = 3, backoff = "10m", maxBackoff = "1h")
		void mail() {
			plasma.emit("try");
			throw new IllegalStateException("No mail today");
		}

		@Reaction(pattern = { "paid", "packed" }, key = "id", within = "30m", delivery = Delivery.DURABLE)
		void ship() {
		}

	}

}
