package dev.organic.arrival;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.ResolvableType;

import dev.organic.arrival.WholeArrivalTests.Ticket;
import dev.organic.arrival.WholeArrivalTests.Unmakeable;
import dev.organic.chemical.ChemicalType;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** What a parameter's class shows is said at start-up. */
@ExtendWith(OutputCaptureExtension.class)
class ParameterCheckTests {

	static Stream<Arguments> faults() {
		return Stream.of(
				Arguments.of(Way.DURABLE, Trip.types(Ticket.class), "At the field 'id', Jackson leaves it out"),
				Arguments.of(Way.DURABLE, Trip.types(WholeArrivalTests.Pass.class),
						"At the field 'id', Jackson leaves it out"),
				Arguments.of(Way.JOIN, Trip.types(Unmakeable.class),
						"Jackson cannot make a " + Unmakeable.class.getName()),
				Arguments.of(Way.DURABLE, Trip.types(Nested.class), "At the field 'tickets.id'"),
				Arguments.of(Way.DURABLE, Trip.types(Open.class),
						"At the field 'policy', no class that the code declares"),
				Arguments.of(Way.DURABLE, Trip.types(Keyed.class), "Cannot find a (Map) Key deserializer"),
				Arguments.of(Way.STORE, Trip.types(Ticket.class), "organic.store.persist"));
	}

	@ParameterizedTest
	@MethodSource("faults")
	void faultIsAWarningAndStopsAStrictCell(Way way, List<ResolvableType> types, String words, CapturedOutput output) {
		Trip.of(way, types).close();
		assertThat(output).contains(words);
		assertThatIllegalArgumentException().isThrownBy(() -> Trip.of(way, types, "organic.cell.strict=true"))
			.withMessageContaining(words);
	}

	@Test
	void inlineReactionMayTakeAnyClass() {
		try (Trip trip = Trip.of(Way.INLINE, Trip.types(Ticket.class, Unmakeable.class), "organic.cell.strict=true")) {
			Unmakeable sent = Unmakeable.of("k");
			assertThat(trip.carry(sent)).containsExactly(sent);
		}
	}

	@Test
	void unrelatedClassesWithOneTypeAreOnlyAWarningSinceBothMayBeViews(CapturedOutput output) {
		try (Trip trip = Trip.of(Way.INLINE, Trip.types(Left.class, Right.class), "organic.cell.strict=true")) {
			assertThat(output).contains("None has the fields of all");
			assertThat(trip.carry(Map.of("type", "pair", "left", 1, "right", 2))).hasSize(2);
			assertThatIllegalArgumentException().isThrownBy(() -> trip.send(new Left(1)))
				.withMessageContaining("shares no field");
		}
	}

	@Test
	void twoViewsOfAThirdClassAreNoFault(CapturedOutput output) {
		try (Trip trip = Trip.of(Way.INLINE, Trip.types(Left.class, Right.class, Both.class),
				"organic.cell.strict=true")) {
			assertThat(trip.carry(new Both(1, 2))).containsExactlyInAnyOrder(new Left(1), new Right(2), new Both(1, 2));
			assertThat(output).doesNotContain("None has the fields of all");
		}
	}

	record Nested(Map<String, List<Ticket>> tickets) {
	}

	record Open(Policy policy) {
	}

	interface Policy {

	}

	record Keyed(Map<Left, String> byLeft) {
	}

	@ChemicalType("pair")
	record Left(int left) {
	}

	@ChemicalType("pair")
	record Right(int right) {
	}

	@ChemicalType("pair")
	record Both(int left, int right) {
	}

}
