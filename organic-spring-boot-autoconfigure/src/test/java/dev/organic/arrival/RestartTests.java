package dev.organic.arrival;

import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/**
 * A restart changes nothing about which reactions and look-ups a stored chemical meets.
 */
@ExtendWith(OutputCaptureExtension.class)
class RestartTests extends ApplicationSuite {

	private static final String PERSIST = "organic.store.persist=*";

	@Test
	void recordWithoutAChemicalTypeIsFoundByItsClass() {
		start(Idle.class, PERSIST).plasma().store(new Rate("EUR", 2));
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		List<Object> replayed = new ArrayList<>();
		plasma.on(Rate.class, replayed::add);
		assertThat(replayed).containsExactly(new Rate("EUR", 2));
		assertThat(plasma.getAll(Rate.class)).containsExactly(new Rate("EUR", 2));
		assertThat(plasma.getAll(Quoted.class)).containsExactly(new Rate("EUR", 2));
		assertThat(plasma.has(ChemicalPattern.of(Rate.class).where("currency", "EUR"))).isTrue();
		assertThat(plasma.has(ChemicalPattern.of(Rate.class).where("currency", "USD"))).isFalse();
		assertThat(plasma.take(Rate.class)).hasValue(new Rate("EUR", 2));
		assertThat(restart(Idle.class, PERSIST).plasma().has(Rate.class)).isFalse();
	}

	@Test
	void instanceThatALookUpGaveCanBeTrashed() {
		Plasma first = start(Idle.class, PERSIST).plasma();
		IntStream.range(0, 50).forEach((n) -> first.store(new Rate("EUR", n)));
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThat(plasma.trash(new Rate("EUR", 40))).as("an equal one").isFalse();
		assertThat(plasma.trash(plasma.getAll(Rate.class).get(40))).isTrue();
		assertThat(restart(Idle.class, PERSIST).plasma().getAll(Rate.class)).hasSize(49)
			.doesNotContain(new Rate("EUR", 40));
	}

	@Test
	void textAndMapsComeBackAsWhatTheyWere() {
		Plasma first = start(Idle.class, PERSIST).plasma();
		Stream.of("ready", Map.of("type", "limit", "max", 5L), Chemical.of("Rate").with("currency", "EUR"))
			.forEach(first::store);
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThat(plasma.getAll(String.class)).containsExactly("ready");
		assertThat(plasma.getAll(Object.class)).startsWith("ready", Map.of("type", "limit", "max", 5L));
		assertThat(plasma.getAll(Rate.class)).as("a chemical that only has the class's name").isEmpty();
	}

	@Test
	void overrideLeavesTheClassThatSharesItsSimpleName() {
		Plasma first = start(Idle.class, PERSIST).plasma();
		first.storeAndOverride(new Order.Created("1"));
		first.storeAndOverride(new User.Created("1"));
		first.storeAndOverride(new User.Created("2"), "id");
		first.storeAndOverride(new Order.Created("2"), "id");
		assertThat(first.getAll("Created")).hasSize(4);
		Plasma second = restart(Idle.class, PERSIST).plasma();
		assertThat(second.getAll(Order.Created.class)).containsExactly(new Order.Created("1"), new Order.Created("2"));
		second.storeAndOverride(new User.Created("3"));
		Plasma third = restart(Idle.class, PERSIST).plasma();
		assertThat(third.getAll(User.Created.class)).containsExactly(new User.Created("3"));
		assertThat(third.getAll(Order.Created.class)).hasSize(2);
		third.storeAndOverride(Chemical.of("Created"));
		assertThat(third.getAll("Created")).as("one without a class replaces its whole type").hasSize(1);
	}

	@Test
	void keysOfEveryKindOverrideAfterARestart() {
		List<Object> keys = List.of(new Sku("a"), new Shelf(7, Zone.COLD), Zone.COLD, 5L, "\uD83C", "\uD83D",
				OffsetDateTime.parse("2026-03-01T00:30+02:00"));
		Plasma first = start(Idle.class, PERSIST).plasma();
		keys.forEach((key) -> first.storeAndOverride(Chemical.of("stock").with("key", key).with("left", 1), "key"));
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThat(plasma.getAll("stock")).hasSameSizeAs(keys);
		Stream
			.of("{key.value: a}", "{key.zone: COLD}", "{key: COLD}",
					"{key: {$lt: '2026-02-28T23:00Z', $gt: '2026-02-28T22:00Z'}}")
			.forEach((pattern) -> assertThat(plasma.getAll(pattern)).as(pattern).hasSize(1));
		keys.forEach((key) -> plasma.storeAndOverride(Chemical.of("stock").with("key", key).with("left", 0), "key"));
		assertThat(plasma.getAll("stock")).hasSameSizeAs(keys).allMatch((stock) -> stock.get("left").equals(0));
	}

	@Test
	void patternOnAnIgnoredGetterOrAnUnwrappedFieldStillMatchesADeclaredClass() {
		start(Weighing.class, PERSIST).plasma().store(new Parcel());
		assertThat(restart(Weighing.class, PERSIST).noted()).singleElement().isInstanceOf(Parcel.class);
	}

	@Test
	void widePatternGivesAClassNoOtherClassesChemicals() {
		App first = start(Confirming.class, PERSIST);
		Stream
			.of(new CustomerMoved("c", "eu"), new OrderPlaced("A7", "eu"),
					Map.of("type", "typed.in", "region", "eu", "orderId", "A8"))
			.forEach(first.plasma()::store);
		assertThat(first.noted()).containsExactly(new OrderPlaced("A7", "eu"), new OrderPlaced("A8", "eu"));
		assertThat(restart(Confirming.class, PERSIST).noted()).isEqualTo(first.noted());
		sql("UPDATE organic_store SET shape = NULL").update();
		assertThat(restart(Confirming.class, PERSIST).noted()).as("from rows of format 1").isEqualTo(first.noted());
	}

	@Test
	void rowsOfFormatOneAreFoundByTheirTypeAndFields() {
		Plasma first = start(Idle.class, PERSIST).plasma();
		Stream.of(new Rate("EUR", 2), new Invoice.Created("I-1")).forEach(first::store);
		sql("UPDATE organic_store SET shape = NULL").update();
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThat(plasma.getAll(Rate.class)).containsExactly(new Rate("EUR", 2));
		assertThat(plasma.getAll(User.Created.class)).isEmpty();
		assertThat(plasma.getAll(Invoice.Created.class)).containsExactly(new Invoice.Created("I-1"));
	}

	@Test
	void rowThatNoLongerFitsItsClassIsLoggedAndStopsNoStart(CapturedOutput output) {
		Plasma first = start(Confirming.class, PERSIST).plasma();
		Stream.of(new OrderPlaced("A7", "eu"), new OrderPlaced("A8", "eu")).forEach(first::store);
		sql("UPDATE organic_store SET payload = REPLACE(payload, '\"A7\"', '{}')").update();
		App app = restart(Confirming.class, PERSIST);
		assertThat(app.noted()).containsExactly(new OrderPlaced("A8", "eu"));
		assertThat(output).contains("#confirm does not get the stored 'OrderPlaced'", "at the field 'orderId'");
		assertThat(app.plasma().getAll("OrderPlaced")).hasSize(2);
	}

	@Test
	void rowOlderThanAFieldGetsItsDefaultAndAMisspelledOneIsRefused() {
		Plasma first = start(Idle.class, PERSIST).plasma();
		Stream.of(new Price("a"), Chemical.of("price").with("sku", "b")).forEach(first::store);
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThat(plasma.getAll(NewerPrice.class)).containsExactly(new NewerPrice("a", 0), new NewerPrice("b", 0));
		plasma.store(Chemical.of("price").with("sku", "c").with("cnets", 5));
		assertThatIllegalArgumentException()
			.isThrownBy(() -> restart(Idle.class, PERSIST).plasma().getAll(NewerPrice.class))
			.withMessageContaining("'cents'");
	}

	@Test
	void unrelatedClassWithTheSameTypeIsRefusedAfterARestartToo() {
		start(Idle.class, PERSIST).plasma().store(new NewerPrice("a", 5));
		Plasma plasma = restart(Idle.class, PERSIST).plasma();
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.getAll(Ticker.class))
			.withMessageContainingAll("'exchange'", "NewerPrice", "no view");
		assertThat(plasma.getAll(Price.class)).containsExactly(new Price("a"));
	}

	@Test
	void subclassThatALookUpOfItsSuperclassCouldNotMakeIsNotStored() {
		Plasma plasma = start(Idle.class, PERSIST).plasma();
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.store(new WholeArrivalTests.PartialRefund("k", 5)))
			.withMessageContainingAll("PartialRefund", "after a restart", "@JsonSubTypes");
		assertThat(plasma.has("PartialRefund")).isFalse();
	}

	@Test
	void lookUpByAnInterfaceTellsOfAClassThatItCannotMake(CapturedOutput output) {
		start(Idle.class, PERSIST).plasma().store(new Rate("EUR", 2));
		assertThat(restart(Idle.class, PERSIST).plasma().getAll(Quoted.class)).isEmpty();
		assertThat(output).contains("A RestartTests.Rate is not taken as the " + Quoted.class.getName());
	}

	@Test
	void reactionToAnInterfaceIsNotLeftWithoutAStoredChemical() {
		Plasma plasma = start(Quoting.class, PERSIST).plasma();
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.store(new Rate("EUR", 2)))
			.withMessageContainingAll(Quoted.class.getName(), Rate.class.getName());
	}

	interface Quoted {

	}

	record Rate(String currency, int factor) implements Quoted {
	}

	interface Order {

		record Created(String id) {
		}

	}

	interface User {

		record Created(String id) {
		}

	}

	interface Invoice {

		record Created(String number) {
		}

	}

	record Sku(@JsonValue String value) {
	}

	record Shelf(long number, Zone zone) {
	}

	enum Zone {

		COLD;

		@Override
		public String toString() {
			return "below zero";
		}

	}

	record CustomerMoved(String customerId, String region) {
	}

	record OrderPlaced(String orderId, String region) {
	}

	@ChemicalType("price")
	record Price(String sku) {
	}

	@ChemicalType("price")
	record NewerPrice(String sku, long cents) {
	}

	@ChemicalType("price")
	record Ticker(String sku, String exchange) {
	}

	record Confirming(Noted noted) {

		@Reaction("{region: eu}")
		void confirm(OrderPlaced order) {
			noted.add(order);
		}

	}

	public static class Parcel {

		public int kilos = 30;

		@JsonUnwrapped
		public Rate rate = new Rate("EUR", 2);

		@JsonIgnore
		public boolean isHeavy() {
			return kilos > 20;
		}

	}

	record Weighing(Noted noted) {

		@Reaction("{heavy: true, rate.currency: EUR}")
		void on(Parcel parcel) {
			noted.add(parcel);
		}

	}

	static class Quoting {

		@Reaction
		void on(Quoted quoted) {
		}

	}

}
