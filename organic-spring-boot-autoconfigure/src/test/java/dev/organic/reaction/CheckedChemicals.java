package dev.organic.reaction;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

import com.fasterxml.jackson.annotation.JsonProperty;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;

/** The classes that the tests of the start-up check set patterns against. */
final class CheckedChemicals {

	private CheckedChemicals() {
	}

	enum Status {

		NEW, PAID, SHIPPED

	}

	sealed interface Means {

	}

	record Card(String digits) implements Means {
	}

	enum Cash implements Means {

		COINS

	}

	record Line(String sku, int qty) {
	}

	record Customer(String tier, Optional<Status> standing) {
	}

	record Box<T>(T content) {
	}

	record OrderPlaced(String orderId, String region, Status status, int count, BigDecimal total, boolean gift,
			Customer customer, List<Line> lines, String[] tags, Map<String, Integer> stock, Object extra, Means means,
			Instant due, LocalDateTime local, UUID trace, Date legacy, Box<Line> box, Box<? super Line> loose,
			Parcel parcel, Chemical cause) {
	}

	@ChemicalType("check.paid")
	record Paid(String orderId, String region, Status status, Instant due) {
	}

	/** A view of {@link Packed}, which no reaction takes. */
	@ChemicalType("check.packed")
	record PackedView(String orderId) {
	}

	@ChemicalType("check.packed")
	record Packed(long orderId, int boxes) {
	}

	/** No reaction takes it. */
	@ChemicalType("check.failed")
	record Failed(int amount, Status status) {
	}

	sealed interface Term {

	}

	record Digit(int value) implements Term {
	}

	record Sum(Term left, Term right) implements Term {
	}

	sealed interface Result<T> {

	}

	record Found<V>(V value) implements Result<V> {
	}

	enum Stage {

		@JsonProperty("done")
		FINISHED

	}

	record Report(Term term, Result<Line> result, Map<Status, Integer> counts, Currency currency, Locale locale,
			@JsonProperty("report_id") String id, Stage stage) {
	}

	/** Has the simple name of a wider class. */
	record Shipped(String orderId) {
	}

	static class Depot {

		record Shipped(String orderId, String channel) {
		}

	}

	static class Person {

		public String name;

		public String sku;

		public String customerId;

		public String contractId;

		public boolean active;

		public Instant createdAt;

	}

	static class Lead extends Person {

		public String contactId;

	}

	static class Reports {

		@Reaction("@reactOn")
		void on(Report report) {
		}

	}

	static class Shipments {

		@Reaction("@reactOn")
		void on(Shipped shipped) {
		}

	}

	static class People {

		@Reaction("@reactOn")
		void on(Person person) {
		}

	}

	static class Parcel {

		public int getWeight() {
			return 1;
		}

		public String getCarrier() {
			return "post";
		}

	}

	static class TallParcel extends Parcel {

		public int getWeighs() {
			return 2;
		}

	}

	interface Regional {

		String region();

	}

	static class Orders {

		@Reaction("@reactOn")
		void on(OrderPlaced order) {
		}

	}

	static class Payments {

		@Reaction("@reactOn")
		void on(Paid paid) {
		}

	}

	static class Packings {

		@Reaction("@reactOn")
		void on(PackedView packed) {
		}

	}

	static class Parcels {

		@Reaction("@reactOn")
		void on(Parcel parcel) {
		}

	}

	static class Tills {

		@Reaction("@reactOn")
		void on(Means means) {
		}

	}

	static class Regions {

		@Reaction("@reactOn")
		void on(Regional regional) {
		}

	}

	static class Anything {

		@Reaction("@reactOn")
		void on(Chemical chemical) {
		}

	}

	/** Only declares classes. */
	static class Takers {

		@Reaction
		void placed(OrderPlaced order) {
		}

		@Reaction
		void paid(Paid paid) {
		}

	}

}
