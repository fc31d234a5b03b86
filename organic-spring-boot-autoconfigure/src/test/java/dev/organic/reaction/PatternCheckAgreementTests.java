package dev.organic.reaction;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.gene.Genes;
import dev.organic.reaction.CheckedChemicals.Box;
import dev.organic.reaction.CheckedChemicals.Card;
import dev.organic.reaction.CheckedChemicals.Cash;
import dev.organic.reaction.CheckedChemicals.Customer;
import dev.organic.reaction.CheckedChemicals.Line;
import dev.organic.reaction.CheckedChemicals.OrderPlaced;
import dev.organic.reaction.CheckedChemicals.Parcel;
import dev.organic.reaction.CheckedChemicals.Status;
import dev.organic.reaction.CheckedChemicals.Takers;
import dev.organic.reaction.CheckedChemicals.TallParcel;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

/** The check never reports a pattern that some instance of the class matches. */
class PatternCheckAgreementTests {

	private static final List<String> PATHS = List.of("region", "status", "count", "total", "gift", "customer",
			"customer.tier", "customer.standing", "customer.type", "lines", "lines.0", "lines.1.qty", "tags", "tags.0",
			"stock", "stock.a", "extra", "extra.sku", "extra.0", "means", "means.digits", "due", "local", "trace",
			"legacy", "box.content.qty", "loose.content", "parcel.weight", "parcel.weighs", "cause.type", "cause.n",
			"fields.type", "absent");

	private static final List<Object> TEXTS = List.of("", "a", "ab", "PAID", "paid", "COINS", "2027-01-31T10:00:00Z",
			"2027-01-31T11:00:00+02:00", "2027-01-31T10:00:00", new UUID(0, 10).toString());

	private static final List<Object> NUMBERS = List.of(0, 1, 2, 1.5, -1, 3_000_000_000L);

	private final Random random = new Random(19);

	@Test
	void patternThatAnInstanceMatchesIsAccepted() {
		List<OrderPlaced> orders = Stream.generate(this::order).limit(100).toList();
		Cells.runner(Takers.class).withPropertyValues("organic.cell.strict=true").run((context) -> {
			int[] seen = new int[2];
			for (int i = 0; i < Integer.getInteger("tries", 3000); i++) {
				Map<String, Object> fields = fields(2);
				fields.put("type", (i % 4 == 0) ? "*" : "OrderPlaced");
				ChemicalPattern pattern = ChemicalPattern.of(fields);
				Throwable report = catchThrowable(
						() -> context.getBean(Genes.class).put("g", Map.of("triggers", fields, "answer", 1)));
				if (orders.stream().anyMatch(pattern::matches)) {
					assertThat(report).as("%s", pattern).isNull();
					seen[0]++;
				}
				else if (report != null) {
					assertThat(report).hasMessageContaining("can never match");
					seen[1]++;
				}
			}
			assertThat(Math.min(seen[0], seen[1])).as("patterns that match, and reported ones").isGreaterThan(500);
		});
	}

	private OrderPlaced order() {
		Instant due = Instant.parse(pick("2027-01-31T10:00:00Z", "2027-01-31T09:00:00Z", "2027-01-31T09:30:00Z"));
		return new OrderPlaced("a", pick("", "a", "ab", "PAID", null), pick(Status.NEW, Status.PAID, null),
				pick(0, 1, 2, -1), pick(BigDecimal.ONE, new BigDecimal("1.50"), null), random.nextBoolean(),
				pick(new Customer("a", Optional.empty()), new Customer(null, Optional.of(Status.PAID)), null),
				pick(List.of(), List.of(new Line("a", 1), new Line("ab", 2)), Collections.singletonList(null), null),
				pick(new String[] { "a" }, new String[] { "a", "ab" }, new String[0], null),
				pick(Map.of("a", 1), Map.of(), null), pick(1.5, "a", true, due, List.of(1), new Line("a", 1), null),
				pick(new Card("a"), Cash.COINS, null), pick(due, null), LocalDateTime.parse("2027-01-31T10:00"),
				new UUID(0, 10), pick(new Date(0), null), new Box<>(pick(new Line("a", 1), null)),
				new Box<Object>(pick("a", 1)), pick(new Parcel(), new TallParcel(), null),
				pick(Chemical.of("a").with("n", 1), null));
	}

	private Map<String, Object> fields(int depth) {
		Map<String, Object> fields = new HashMap<>();
		fields.put(pick(PATHS.toArray(String[]::new)), condition(depth));
		if (depth > 0 && random.nextInt(6) == 0) {
			fields.put(pick("$or", "$and"), List.of(fields(depth - 1), fields(depth - 1)));
		}
		return (random.nextInt(8) == 0) ? new HashMap<>(Map.of("$not", fields)) : fields;
	}

	private Object condition(int depth) {
		Object text = pick(TEXTS.toArray());
		Object number = pick(NUMBERS.toArray());
		Object value = pick(text, text, number, number, true, null);
		return switch (random.nextInt((depth > 0) ? 14 : 8)) {
			case 0 -> Map.of(pick("$in", "$nin"), Arrays.asList(value, pick(text, number)));
			case 1 -> Map.of(pick("$gt", "$gte", "$lt", "$lte"), pick(text, number));
			case 2 -> Map.of(pick("$gt", "$gte"), number, pick("$lt", "$lte"), pick(NUMBERS.toArray()));
			case 3 -> Map.of(pick("$gt", "$gte"), text, pick("$lt", "$lte"), pick(TEXTS.toArray()));
			case 4 -> Map.of(pick("$prefix", "$suffix", "$contains", "$ignoreCase", "$wildcard"), text);
			case 5 ->
				pick(Map.of("$exists", random.nextBoolean()), Map.of(), Map.of("$size", pick(0, 1, Map.of("$gt", 1))));
			case 8, 9 -> Collections.singletonMap(pick("$not", "$ne", "$elemMatch", "$contains"), condition(depth - 1));
			case 10 -> Collections.singletonMap(pick("sku", "qty", "0"), condition(depth - 1));
			case 11 -> pick(Collections.singletonList(condition(depth - 1)),
					Map.of("$all", Arrays.asList(condition(depth - 1), value)));
			case 12, 13 ->
				Map.of(pick("$and", "$and", "$or"), List.of(Collections.singletonMap("$eq", condition(depth - 1)),
						Collections.singletonMap(pick("$eq", "$not"), condition(depth - 1))));
			default -> value;
		};
	}

	@SafeVarargs
	private <T> T pick(T... choices) {
		return choices[random.nextInt(choices.length)];
	}

}
