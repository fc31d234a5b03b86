package com.example;

import java.util.Map;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.test.OrganicTest;

import static org.assertj.core.api.Assertions.assertThat;

/** The table of docs/reactions.md that says which chemicals a parameter takes. */
@OrganicTest(ParameterTableTests.Rows.class)
class ParameterTableTests {

	@Test
	void eachRowGetsWhatThePageSays(@Autowired Plasma plasma) {
		assertThat(plasma.emit(new Placed("eu"))).containsExactly(1, 2, 4);
		assertThat(plasma.emit(new Placed("us"))).containsExactly(1, 4);
		assertThat(plasma.emit(Map.of("type", "order.placed", "region", "eu"))).containsExactly(1, 2, 4, 5);
		assertThat(plasma.emit(new Note("eu"))).containsExactly(3, 5);
		assertThat(plasma.emit(new Note("us"))).containsExactly(3, 6);
		assertThat(plasma.emit(Map.of("type", "Note", "region", "us"))).containsExactly(6);
		assertThat(plasma.emit(Map.of("type", "other", "size", 1))).isEmpty();
	}

	@ChemicalType("order.placed")
	record Placed(String region) {
	}

	record Note(String region) {
	}

	static class Rows {

		@Reaction
		int row1(Placed chemical) {
			return 1;
		}

		@Reaction("{region: eu}")
		int row2(Placed chemical) {
			return 2;
		}

		@Reaction
		int row3(Note chemical) {
			return 3;
		}

		@Reaction("order.placed")
		int row4(Note chemical) {
			return 4;
		}

		@Reaction("{region: eu}")
		int row5(Note chemical) {
			return 5;
		}

		@Reaction("{region: {$ne: eu}}")
		int row6(Note chemical) {
			return 6;
		}

	}

}
