package dev.organic.synapse;

import org.junit.jupiter.api.Test;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalType;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** The patterns in a synapse's DNA are checked at start-up. */
class SynapsePatternTests extends Channels {

	private static final String STRICT = "--organic.cell.strict=true";

	@Test
	void typosInItsPatternsAndItsKeyStopAStrictCell() {
		assertThatThrownBy(() -> start("shop", Desk.class, PLAIN, STRICT, "out={type: synapse.sold, regoin: eu}",
				"in={type: other, n: {$gt: 2, $lt: 1}}", "key=ordrId"))
			.hasMessageContainingAll("membrane.Synapse.out", "Did you mean region?", "membrane.Synapse.in", "is empty",
					"key = \"ordrId\"", "Did you mean orderId?");
	}

	@Test
	void typeThatComesFromAnotherCellMayHaveMoreFieldsThanItsClassHere() {
		assertThat(start("shop", Desk.class, PLAIN, STRICT, "in={type: synapse.sold, warehouse: north}").context()
			.isRunning()).isTrue();
	}

	@Test
	void typeThatIsSharedNeedsNoReactionInItsOwnCell() {
		assertThatThrownBy(() -> start("shop", Packer.class, PLAIN, STRICT, "share=other"))
			.hasMessageContaining("'packed', and nothing reacts to it");
		assertThat(start("shop", Packer.class, PLAIN, STRICT, "share=packed").context().isRunning()).isTrue();
	}

	@Organelle(emits = "packed")
	static class Packer {

	}

	@ChemicalType("synapse.sold")
	record Sold(String orderId, String region) {
	}

	static class Desk {

		@Reaction
		void on(Sold sold) {
		}

	}

}
