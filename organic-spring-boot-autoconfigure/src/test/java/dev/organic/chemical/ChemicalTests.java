package dev.organic.chemical;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.entry;

class ChemicalTests {

	@Test
	void everyFormHasATypeAndFields() {
		assertThat(Chemical.from(new Order("A7", "own", new Customer("gold")))).extracting(Chemical::type)
			.isEqualTo("order.placed");
		assertThat(Chemical.from(new Customer("gold"))).isEqualTo(Chemical.of("Customer", Map.of("tier", "gold")));
		assertThat(Chemical.from(Map.of("type", "a", "n", 1))).isEqualTo(Chemical.of("a").with("n", 1));
		assertThat(Chemical.from("ready")).isEqualTo(Chemical.of("ready")).hasSameHashCodeAs(Chemical.of("ready"));
		assertThat(Chemical.from(new Bean()).fields()).containsExactly(entry("URL", "u"), entry("count", 2),
				entry("name", "n"), entry("open", true));
	}

	@Test
	void ownPropertyCalledTypeIsReachedThroughFields() {
		Order order = new Order("A7", "own", null);
		assertThat(Chemical.from(order).get("type")).isEqualTo("order.placed");
		assertThat(Chemical.from(order).get("fields.type")).isEqualTo("own");
		assertThat(ChemicalPattern.of("{type: order.placed, fields.type: own}").matches(order)).isTrue();
		assertThat(ChemicalPattern.of("{fields: {type: own}}").matches(order)).isTrue();
		assertThat(ChemicalPattern.of("own").matches(order)).isFalse();
	}

	@Test
	void pathsReachIntoRecordsMapsAndLists() {
		Chemical chemical = Chemical.of("a", Map.of("items", List.of(new Customer("gold")), "codes",
				new TreeMap<>(Map.of(404, "gone")), "maybe", Optional.of(3)));
		assertThat(chemical.get("items.0.tier")).isEqualTo("gold");
		assertThat(chemical.get("codes.404")).isEqualTo("gone");
		assertThat(chemical.get("maybe")).isEqualTo(3);
		assertThat(chemical.get("items.1.tier")).isNull();
		assertThat(chemical.with("a.b", 1).get("a.b")).isEqualTo(1);
	}

	@Test
	void typedReadConvertsOnlyWhereNothingIsLost() {
		Chemical chemical = Chemical.of("a",
				Map.of("n", 5, "half", 2.5, "day", "MONDAY", "at", "2026-01-01T00:00:00Z"));
		assertThat(chemical.get("n", Long.class)).isEqualTo(5L);
		assertThat(chemical.get("half", BigDecimal.class)).isEqualByComparingTo("2.5");
		assertThat(chemical.get("day", DayOfWeek.class)).isEqualTo(DayOfWeek.MONDAY);
		assertThat(chemical.get("at", Instant.class)).isEqualTo("2026-01-01T00:00:00Z");
		assertThatIllegalArgumentException().isThrownBy(() -> chemical.get("half", int.class))
			.withMessageContaining("'half'");
	}

	@Test
	void chemicalDoesNotChangeWithItsSource() {
		Map<String, Object> fields = new HashMap<>(Map.of("n", 1));
		Chemical chemical = Chemical.of("a", fields);
		fields.put("n", 2);
		assertThat(chemical.with("n", 3).get("n")).isEqualTo(3);
		assertThat(chemical.get("n")).isEqualTo(1);
		assertThatExceptionOfType(UnsupportedOperationException.class).isThrownBy(() -> chemical.fields().clear());
	}

	@Test
	void whatIsNoChemicalIsRefused() {
		assertThatIllegalArgumentException().isThrownBy(() -> Chemical.from(Map.of("n", 1)))
			.withMessageContaining("'type'");
		assertThatIllegalArgumentException().isThrownBy(() -> Chemical.of(" ")).withMessageContaining("blank");
	}

	@Test
	void chemicalThatContainsItselfPrintsAndHashes() {
		Map<String, Object> map = new LinkedHashMap<>(Map.of("type", "loop"));
		map.put("self", map);
		assertThat(Chemical.from(map)).hasToString("{type: loop, self: (cycle)}").hasSameHashCodeAs(Chemical.from(map));
	}

	@Test
	void printingIsBoundedAndStaysOnOneLine() {
		Chemical huge = Chemical.of("a\nb",
				Map.of("text", "x\n".repeat(500_000), "list", Collections.nCopies(1_000_000, "y")));
		assertThat(huge.toString()).hasSizeLessThan(5000).doesNotContain("\n").contains("999900 more");
	}

	@ChemicalType("order.placed")
	record Order(String id, String type, Customer customer) {
	}

	record Customer(String tier) {
	}

	static class Bean {

		public int count = 2;

		String getName() {
			return "n";
		}

		public boolean isOpen() {
			return true;
		}

		public String getURL() {
			return "u";
		}

	}

}
