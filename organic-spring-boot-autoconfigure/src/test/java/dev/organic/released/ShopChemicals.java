package dev.organic.released;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;

/**
 * The chemicals that the release was given. The fixtures hold their types, field names
 * and values, so none of those may change.
 */
final class ShopChemicals {

	static final String TEXT = "Grüße, 世界 🌿 \"quoted\" it's \\ ;\n\ttwo lines";

	private ShopChemicals() {
	}

	static Order order(String orderId, int step) {
		return new Order(orderId, step, new Customer("Zoë Ångström 🦊", new Address("Пловдив", "04000")),
				List.of(new Line("fern", 2, new BigDecimal("19.90")), new Line("苔", -1, new BigDecimal("0.001"))),
				new BigDecimal("12345678901234567890.1200"), 9_007_199_254_740_993L, 0.1, true, Status.ON_HOLD,
				Instant.parse("2024-02-29T23:59:59.123456789Z"), LocalDate.of(2024, 3, 1), Duration.ofMinutes(90),
				UUID.fromString("123e4567-e89b-12d3-a456-426614174000"), Map.of("giftWrap", TEXT), null);
	}

	static Payment payment(String orderId) {
		return new Payment(orderId, order(orderId, 0));
	}

	static Price price(String itemCode, String netAmount) {
		return new Price(itemCode, new BigDecimal(netAmount), Status.OPEN, Instant.parse("2024-01-01T00:00:00.5Z"));
	}

	/** A chemical without a schema, with each kind of value that JSON has. */
	static Chemical plain(String type) {
		return Chemical.of(type)
			.with("someText", TEXT)
			.with("smallNumber", -7)
			.with("largeNumber", Long.MAX_VALUE)
			.with("exactNumber", new BigDecimal("0.10"))
			.with("isSet", false)
			.with("nothing", null)
			.with("mixedList", Arrays.asList(1, "два", null, List.of()))
			.with("nestedMap", Map.of("innerKey", Map.of("a.b", "🌿")));
	}

	@ChemicalType("order.placed")
	record Order(String orderId, int step, Customer customer, List<Line> orderLines, BigDecimal grandTotal,
			long serialNumber, double weightKg, boolean prepaid, Status status, Instant placedAt, LocalDate deliverOn,
			Duration holdFor, UUID basketId, Map<String, String> extraWishes, String couponCode) {
	}

	record Customer(String fullName, Address homeAddress) {
	}

	record Address(String cityName, String postCode) {
	}

	record Line(String itemCode, int quantity, BigDecimal unitPrice) {
	}

	enum Status {

		OPEN, ON_HOLD

	}

	@ChemicalType("order.paid")
	record Paid(String orderId, Order paidOrder) {
	}

	@ChemicalType("order.packed")
	record Packed(String orderId, int boxCount) {
	}

	@ChemicalType("payment.made")
	record Payment(String orderId, Order paidOrder) {
	}

	@ChemicalType("price")
	record Price(String itemCode, BigDecimal netAmount, Status status, Instant validFrom) {
	}

	@ChemicalType("kept.order")
	record KeptOrder(Order keptOrder) {
	}

	/** Its type is the simple name of its class. */
	record Note(String noteText) {
	}

}
