package dev.organic.arrival;

import java.time.OffsetDateTime;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import dev.organic.chemical.ChemicalType;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** A class may be made of another only as a view of that one's fields. */
@ParameterizedClass
@EnumSource(names = { "INLINE", "DURABLE", "JOIN" })
class ViewTests {

	private static final Placed PLACED = new Placed("k", "A7", new Buyer("Zoë", "gold"),
			OffsetDateTime.parse("2026-03-01T00:30+02:00"));

	@Parameter
	Way way;

	@Test
	void viewGetsItsFieldsAtAnyDepthAndUnderEitherName() {
		try (Trip trip = Trip.of(way, Trip.types(Summary.class),
				"spring.jackson.deserialization.fail-on-unknown-properties=true")) {
			assertThat(trip.carry(PLACED))
				.containsExactly(new Summary("k", "A7", new Name("Zoë"), PLACED.at(), Optional.empty(), null, "EUR"));
		}
	}

	@Test
	void classWithAFieldThatWasNotSentIsRefused() {
		try (Trip trip = Trip.of(way, Trip.types(Unrelated.class))) {
			assertThatIllegalArgumentException().isThrownBy(() -> trip.send(PLACED))
				.withMessageContainingAll("'tableNumber'", Placed.class.getName(), Unrelated.class.getName(),
						"@Nullable");
		}
	}

	@Test
	void mapInsideAnObjectFollowsTheNamingStrategy() {
		try (Trip trip = Trip.of(way, Trip.types(Typed.class), "spring.jackson.property-naming-strategy=SNAKE_CASE")) {
			assertThat(trip.carry(new Raw("k", Map.of("first_name", "Ann"))))
				.containsExactly(new Typed("k", new Person("Ann")));
		}
	}

	@Test
	void nestedClassIsHeldToThatToo() {
		try (Trip trip = Trip.of(way, Trip.types(Deep.class))) {
			assertThatIllegalArgumentException().isThrownBy(() -> trip.send(PLACED))
				.withMessageContaining("'buyer.email'");
		}
	}

	@ChemicalType("placed")
	record Placed(String key, @JsonProperty("order_id") String orderId, Buyer buyer, OffsetDateTime at) {
	}

	record Buyer(String name, String tier) {
	}

	@ChemicalType("placed")
	record Summary(String key, String orderId, Name buyer, OffsetDateTime at, Optional<String> coupon,
			@Nullable String note, String currency) {

		Summary {
			currency = Objects.requireNonNullElse(currency, "EUR");
		}

	}

	record Name(String name) {
	}

	@ChemicalType("raw")
	record Raw(String key, Map<String, Object> person) {
	}

	@ChemicalType("raw")
	record Typed(String key, Person person) {
	}

	record Person(String firstName) {
	}

	@ChemicalType("placed")
	record Unrelated(String key, int tableNumber) {
	}

	@ChemicalType("placed")
	record Deep(String key, Contact buyer) {
	}

	record Contact(String name, String email) {
	}

}
