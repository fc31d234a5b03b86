package dev.organic.arrival;

import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.context.ApplicationEvent;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;

import dev.organic.arrival.Takers.Arrival;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/** What arrives is what was sent, or the emit throws. Each test goes each way. */
@ParameterizedClass
@EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "INLINE")
class WholeArrivalTests {

	private static final OffsetDateTime AT = OffsetDateTime.parse("2026-03-01T00:30+02:00");

	private static Trip trip;

	@Parameter
	Way way;

	@BeforeParameterizedClassInvocation
	static void start(Way way) {
		List<ResolvableType> types = new ArrayList<>(Trip.types(Chemical.class, Meeting.class, Bag.class, Ticket.class,
				Refund.class, Payment.class, Unmakeable.class, Remark.class, Shipped.class, Charge.class, Renamed.class,
				Event.class, Guarded.class, Stamped.class, Admission.class, Hollow.class, Notice.class));
		Stream.of(Customer.class, Product.class)
			.forEach((argument) -> types.add(ResolvableType.forClassWithGenerics(Changed.class, argument)));
		trip = new Trip(way, Postgres.newDatabase(), types, (application) -> {
		});
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		trip.close();
	}

	@AfterEach
	void nothingElseArrives() {
		assertThat(trip.arrivals()).isEmpty();
	}

	private static void assertArrives(Object chemical) {
		assertThat(trip.carry(chemical)).containsExactly(chemical);
	}

	private static void assertRefused(Object chemical, String... words) {
		assertThatIllegalArgumentException().isThrownBy(() -> trip.send(chemical)).withMessageContainingAll(words);
	}

	@Test
	void timesKeepTheirOffsetAndZone() {
		assertArrives(new Meeting("k", AT, AT.atZoneSameInstant(ZoneId.of("Europe/Sofia"))));
	}

	@Test
	void valuesInAMapKeepTheirClasses() {
		assertArrives(new Bag("k", Map.of("long", 5L, "double", 0.5, "at", AT, "set", Set.of((short) 1), "byNumber",
				Map.of(7, 'x'), "declared", new Card("1234"))));
	}

	@Test
	void valuesOfASchemalessChemicalKeepTheirClasses() {
		assertArrives(Chemical.of("loose.values")
			.with("key", "k")
			.with("long", 5L)
			.with("at", AT)
			.with("inner", Chemical.of("inner").with("float", 0.1f))
			.with("maybe", Optional.empty()));
	}

	@Test
	void objectOfAnUndeclaredClassIsRefusedWhereAClassWouldHoldIt() {
		assertRefused(new Bag("k", Map.of("stranger", new Stranger(1))), Bag.class.getName(), "'values.stranger'",
				Stranger.class.getName(), "Declare");
	}

	@Test
	void objectOfAnUndeclaredClassReachesAChemicalAsItsFields() {
		assertThat(trip.carry(Chemical.of("loose.object").with("key", "k").with("stranger", new Stranger(1))))
			.containsExactly(Chemical.of("loose.object").with("key", "k").with("stranger", Map.of("number", 1L)));
	}

	@Test
	void fieldThatJacksonDoesNotSeeIsRefusedUnlessItIsEmpty() {
		assertRefused(new Ticket("k", "T-1"), Ticket.class.getName(), "'id'", "getter");
		assertThat(trip.carry(new Ticket("k", null))).singleElement().isInstanceOf(Ticket.class);
	}

	@Test
	void suchAFieldIsRefusedInsideASchemalessChemicalToo() {
		Ticket ticket = new Ticket("k", "T-1");
		assertRefused(Chemical.of("loose.ticket").with("key", "k").with("ticket", ticket), "'ticket.id'");
		assertRefused(Chemical.of("admission").with("key", "k").with("ticket", ticket), "'ticket.id'");
		assertRefused(Chemical.of("loose.pass").with("key", "k").with("pass", new Pass("P-1")), "'pass.id'");
	}

	@Test
	void deepChemicalArrives() {
		Means means = new Cash();
		for (int depth = 0; depth < 400; depth++) {
			means = new Forwarded(means);
		}
		assertArrives(new Payment("k", means, List.of()));
	}

	@Test
	void ignoredFieldThatHoldsAValueIsRefusedWithoutShowingIt() {
		assertThatIllegalArgumentException().isThrownBy(() -> trip.send(new Guarded("k", "hunter2")))
			.withMessageContainingAll(Guarded.class.getName(), "'password'", "@JsonIgnore")
			.withMessageNotContaining("hunter2");
	}

	@Test
	void declaredSubclassArrivesWhole() {
		assertThat(trip.carry(new FullRefund("k", "moth"))).singleElement()
			.isInstanceOfSatisfying(FullRefund.class, (refund) -> assertThat(refund.reason).isEqualTo("moth"));
	}

	@Test
	void undeclaredSubclassIsRefused() {
		assumeTrue(way != Way.WIRE, "Another cell may declare it. CellArrivalTests has one that does not.");
		assertRefused(new PartialRefund("k", 5), PartialRefund.class.getName(), "@JsonSubTypes");
	}

	@Test
	void fieldsOfASealedTypeKeepTheirCases() {
		assertArrives(new Payment("k", new Card("1234"), List.of(new Cash(), Voucher.GIFT, new Card("5"))));
	}

	@Test
	void classThatCannotBeMadeIsRefused() {
		assertRefused(Unmakeable.of("k"), Unmakeable.class.getName(), "@JsonCreator");
	}

	@Test
	void textThatIsCutInsideAnEmojiStaysAsItIs() {
		assertArrives(new Remark("k\uD83C", "🌿".substring(0, 1) + " \0 " + "🌿".substring(1)));
	}

	@Test
	void applicationEventArrivesWithoutItsSource() {
		Shipped sent = new Shipped(new Vault(), "k");
		assertThat(trip.carry(sent)).singleElement().isInstanceOfSatisfying(Shipped.class, (event) -> {
			assertThat(event.getKey()).isEqualTo("k");
			assertThat(event.getTimestamp()).isEqualTo(sent.getTimestamp());
			assertThat(event.getSource().toString()).doesNotContain("hunter2");
		});
	}

	@Test
	void applicationEventWhoseSourceIsItsDataKeepsIt() {
		assertThat(trip.carry(new Notice(new Remark("k", "text")))).singleElement()
			.extracting("source")
			.isEqualTo(new Remark("k", "text"));
	}

	@Test
	void applicationEventThatShowsItsSourceByAGetterIsRefused() {
		assertRefused(new Hollow(new Remark("k", "text")), "'key'", "source");
	}

	@Test
	void finalFieldThatTheConstructorFillsKeepsItsValue() {
		Stamped sent = new Stamped("k");
		assertThat(trip.carry(sent)).singleElement().extracting("eventId").isEqualTo(sent.getEventId());
	}

	@Test
	void misspelledFieldIsRefused() {
		assertRefused(Map.of("type", "charge", "key", "k", "cnets", 1999), "'cents'");
	}

	@Test
	void fractionIsNotCutToAWholeNumber() {
		assertRefused(Map.of("type", "charge", "key", "k", "cents", 19.99), "'cents'");
	}

	@Test
	void renamedFieldArrivesUnderEitherName() {
		assertThat(trip.carry(Map.of("type", "renamed", "key", "k", "orderId", "A7")))
			.containsExactly(new Renamed("k", "A7"));
		assertThat(trip.carry(Map.of("type", "renamed", "key", "k", "order_id", "A7")))
			.containsExactly(new Renamed("k", "A7"));
	}

	@Test
	void chemicalHasTheFieldsThatItsPatternSaw() {
		assertThat(trip.carry(new Labelled("k", "A7", AT, null)))
			.containsExactly(Chemical.from(new Labelled("k", "A7", AT, null)));
	}

	@Test
	void casesWithOneSimpleNameStayApart() {
		assertArrives(new User.Created("k"));
		assertArrives(new Order.Created("k"));
	}

	@Test
	void genericChemicalReachesOnlyTheReactionForItsArgument() {
		Changed<Product> changed = new Changed<>("k", new Product("fern"));
		trip.send(changed);
		assertThat(trip.arrivals()).containsExactly(
				new Arrival(ResolvableType.forClassWithGenerics(Changed.class, Product.class).toString(), changed));
	}

	record Meeting(String key, OffsetDateTime at, ZonedDateTime local) {
	}

	record Bag(String key, Map<String, Object> values) {
	}

	@ChemicalType("admission")
	record Admission(String key, Ticket ticket) {
	}

	public static class Pass {

		private final String id;

		public Pass(String id) {
			this.id = id;
		}

		String id() {
			return id;
		}

	}

	record Stranger(long number) {
	}

	record Remark(String key, String text) {
	}

	record Guarded(String key, @JsonIgnore String password) {
	}

	@ChemicalType("charge")
	record Charge(String key, long cents) {
	}

	@ChemicalType("renamed")
	record Renamed(String key, @JsonProperty("order_id") String orderId) {
	}

	@ChemicalType("loose.labelled")
	@JsonInclude(JsonInclude.Include.NON_NULL)
	record Labelled(String key, @JsonProperty("order_id") String orderId, OffsetDateTime at, String note) {
	}

	record Payment(String key, Means means, List<Means> others) {
	}

	sealed interface Means {

	}

	record Card(String digits) implements Means {
	}

	record Cash() implements Means {
	}

	record Forwarded(Means inner) implements Means {
	}

	enum Voucher implements Means {

		GIFT

	}

	sealed interface Event {

	}

	interface Order {

		record Created(String key) implements Event {
		}

	}

	interface User {

		record Created(String key) implements Event {
		}

	}

	record Changed<T>(String key, T entity) implements ResolvableTypeProvider {

		@Override
		public ResolvableType getResolvableType() {
			return ResolvableType.forClassWithGenerics(Changed.class, ResolvableType.forInstance(entity));
		}

	}

	record Customer(String name) {
	}

	record Product(String name) {
	}

	public static class Ticket {

		public String key;

		private String id;

		Ticket() {
		}

		Ticket(String key, String id) {
			this.key = key;
			this.id = id;
		}

		public String id() {
			return id;
		}

	}

	@JsonSubTypes(@JsonSubTypes.Type(FullRefund.class))
	public static class Refund {

		public String key;

	}

	public static class FullRefund extends Refund {

		public String reason;

		public FullRefund(String key, String reason) {
			this.key = key;
			this.reason = reason;
		}

	}

	public static class PartialRefund extends Refund {

		public int cents;

		public PartialRefund(String key, int cents) {
			this.key = key;
			this.cents = cents;
		}

	}

	public static final class Unmakeable {

		private final String key;

		private Unmakeable(StringBuilder key) {
			this.key = key.toString();
		}

		static Unmakeable of(String key) {
			return new Unmakeable(new StringBuilder(key));
		}

		public String getKey() {
			return key;
		}

	}

	public static class Stamped {

		private final UUID eventId = UUID.randomUUID();

		private final String key;

		public Stamped(String key) {
			this.key = key;
		}

		public UUID getEventId() {
			return eventId;
		}

		public String getKey() {
			return key;
		}

	}

	public static class Shipped extends ApplicationEvent {

		private final String key;

		public Shipped(Object source, String key) {
			super(source);
			this.key = key;
		}

		public String getKey() {
			return key;
		}

	}

	public static class Notice extends ApplicationEvent {

		public Notice(Remark source) {
			super(source);
		}

		public String getKey() {
			return ((Remark) getSource()).key();
		}

	}

	public static class Hollow extends ApplicationEvent {

		public Hollow(Object source) {
			super(source);
		}

		public String getKey() {
			return ((Remark) getSource()).key();
		}

	}

	public static class Vault {

		public String getPassword() {
			return "hunter2";
		}

	}

}
