package dev.organic.test;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.dna.Dna;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

@OrganicTest({ OrganicTestTests.Billing.class, OrganicTestTests.Echo.class })
class OrganicTestTests {

	@Autowired
	Plasma plasma;

	@Autowired
	PlasmaRecorder recorder;

	@Test
	void sliceHasOnlyItsOrganellesWithTheirDna(@Autowired ApplicationContext context) {
		plasma.emit(Chemical.of("order").with("items", 2));
		assertThat(recorder).emitted("{type: invoice, total: 5}")
			.emitted(Invoice.class)
			.didNotEmit("refund")
			.emittedInOrder("order", "invoice", "log");
		assertThat(recorder.chemicals(Invoice.class)).containsExactly(new Invoice(5.0));
		assertThat(plasma.emit("echo")).containsExactly("one", "two");
		assertThat(context.containsBean("Logger")).isFalse();
	}

	@Test
	void failureShowsTheNearestChemicalAndTheFieldThatDiffered() {
		assertThatThrownBy(() -> assertThat(recorder).emitted("a")).hasMessageContaining("Nothing was emitted");
		plasma.emit(Chemical.of("order").with("items", 4));
		assertThatThrownBy(() -> assertThat(recorder).emitted("{type: invoice, total: 5}"))
			.isInstanceOf(AssertionError.class)
			.hasMessageContaining(
					"emitted:\n  {type: invoice, total: 10.0}\n    expected {total: 5}, but total was 10.0");
		assertThatThrownBy(() -> assertThat(recorder).emittedInOrder("invoice", "order"))
			.hasMessageContaining("came too early");
		assertThatThrownBy(() -> assertThat(recorder).didNotEmit(Invoice.class)).hasMessageContaining("total: 10.0");
		assertThatThrownBy(() -> assertThat(recorder).within(Duration.ofMillis(20)).emitted("never"))
			.hasMessageContaining("within 20 ms");
	}

	@Test
	void waitsForAsynchronousWork() {
		CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(() -> plasma.emit("late"));
		assertThat(recorder).eventually().emitted("late");
	}

	@RepeatedTest(2)
	void nothingLeaksIntoTheNextTest(RepetitionInfo repetition, @Autowired Genes genes) {
		assertThat(recorder.chemicals()).isEmpty();
		assertThat(plasma.getAll("*")).extracting(Chemical::type).containsExactly("cell/born");
		assertThat(plasma.emit("question")).isEmpty();
		plasma.emit(Chemical.of((repetition.getCurrentRepetition() == 1) ? "paid" : "packed").with("id", 1));
		assertThat(recorder).didNotEmit("shipped");
		plasma.trashAll("cell/born");
		plasma.store("left");
		plasma.answer("question", (question) -> "function");
		genes.put("g", Map.of("triggers", "question", "answer", "gene"));
		assertThat(plasma.emit("question")).containsExactly("function", "gene");
	}

	@Test
	void durableJoinRunsInTheEmit() {
		plasma.emit(Chemical.of("paid").with("id", 2));
		plasma.emit(Chemical.of("packed").with("id", 2));
		assertThat(recorder).emitted("shipped");
	}

	@ChemicalType("invoice")
	record Invoice(double total) {
	}

	@Organelle
	record Billing(Plasma plasma, Dna dna) {

		@Reaction("order")
		void bill(Chemical order) {
			plasma.emit(new Invoice(order.get("items", Integer.class) * dna.get("price", Double.class)));
		}

		@Reaction(pattern = { "paid", "packed" }, key = "id", delivery = Delivery.DURABLE)
		void ship() {
			plasma.emit("shipped");
		}

	}

	record Echo(Dna dna) {

		@Reaction("echo")
		Object echo() {
			return dna.get("says");
		}

	}

}
