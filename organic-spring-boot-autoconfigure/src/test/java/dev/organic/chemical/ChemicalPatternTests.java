package dev.organic.chemical;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

class ChemicalPatternTests {

	private static final UUID ID = UUID.fromString("123e4567-e89b-12d3-a456-426614174000");

	private static Chemical order() {
		return Chemical.of("order.placed")
			.with("region", "eu")
			.with("n", 5)
			.with("price", 0.1f)
			.with("zip", "01234")
			.with("country", "no")
			.with("big", 9007199254740993L)
			.with("nothing", null)
			.with("tags", List.of("a", "b"))
			.with("ints", new int[] { 1, 2 })
			.with("customer", Map.of("tier", "gold", "age", 30))
			.with("items", List.of(Map.of("sku", "x", "qty", 2)))
			.with("day", DayOfWeek.MONDAY)
			.with("id", ID)
			.with("at", Instant.parse("2026-01-01T10:00:00.500Z"))
			.with("local", LocalDateTime.of(2026, 1, 1, 10, 0))
			.with("nan", Double.NaN)
			.with("url", "http://a/b");
	}

	@ParameterizedTest
	@ValueSource(strings = { "order.placed", "order.*", "*", "{}", " {type:'order.placed',n:5}\r\n",
			"{\"type\": \"order.*\", \"region\": \"\\u0065u\"}", "{n: 5.00}", "{n: 5e0}", "{price: 0.1}",
			"{zip: 01234}", "{country: no}", "{big: 9007199254740993}", "{nothing: null}", "{nothing: {$exists: true}}",
			"{absent: {$exists: false}}", "{absent: {$ne: null}}", "{absent: {$nin: [1]}}", "{tags: [a, b]}",
			"{ints: [1, 2]}", "{customer: {tier: gold}}", "{customer.tier: gold}", "{customer: {}}",
			"{items: [{sku: x}]}", "{items: {$contains: {qty: {$gt: 1}}}}", "{n: {$gt: 4, $lte: 5}}",
			"{n: {$in: [1, 5.0]}}", "{n: {$eq: 5}}", "{region: {$gte: eu, $lt: ev}}",
			"{region: {$prefix: e, $suffix: u, $contains: u}}", "{tags: {$contains: b}}",
			"{$or: [{n: 1}, {region: eu}]}", "{customer: {$or: [{tier: x}, {age: 30}]}}", "{type: {$in: [a, order.*]}}",
			"{day: MONDAY}", "{id: 123e4567-e89b-12d3-a456-426614174000}", "{at: 2026-01-01T10:00:00.500Z}",
			"{at: {$gt: 2026-01-01T10:00:00Z}}", "{at: {$lt: 2026-01-01T12:00:00+01:00}}", "{local: 2026-01-01T10:00}",
			"{local: 2026-01-01T10:00:00}", "{url: http://a/b}", "{$and: [{n: 5}, {region: eu}]}",
			"{$and: [{$or: [{n: 5}, {n: 6}]}, {$or: [{day: x}, {region: eu}]}]}", "{n: {$and: [{$gt: 1}, {$gt: 4}]}}",
			"{$and: [{type: order.*}, {type: {$suffix: placed}}]}", "{tags: {$not: {$contains: x}}}",
			"{absent: {$not: {$gt: 1}}}", "{region: {$not: us}}", "{$not: {n: 5, region: us}}",
			"{$not: {$not: {type: order.*}}}", "{type: {$not: {$eq: 'order.*'}}}", "{customer: {$not: {tier: x}}}",
			"{n: {$not: {$gt: 1, $lt: 5}}}", "{tags: {$all: [b, a, b]}}", "{ints: {$all: [2.0, {$lt: 2}]}}",
			"{items: {$all: [{sku: x}, {$elemMatch: {qty: 2}}]}}", "{items: {$elemMatch: {sku: x, qty: {$gt: 1}}}}",
			"{ints: {$elemMatch: {$gt: 1, $lt: 3}}}", "{tags: {$elemMatch: {$ignoreCase: B}}}", "{tags: {$size: 2}}",
			"{ints: {$size: {$gt: 0}}}", "{tags: {$size: {$in: [1, 2]}}}", "{tags: {$size: {$not: {$lt: 2}}}}",
			"{region: {$not: {$size: 2}}}", "{region: {$ignoreCase: EU}}", "{day: {$ignoreCase: Monday}}",
			"{type: {$ignoreCase: Order.Placed}}", "{url: {$wildcard: 'http*/a/*'}}", "{region: {$wildcard: 'e*u'}}",
			"{region: {$wildcard: eu}}", "{type: {$wildcard: '*.placed'}}" })
	void matches(String text) {
		ChemicalPattern pattern = ChemicalPattern.of(text);
		assertThat(pattern.matches(order())).isTrue();
		assertThat(ChemicalPattern.of(pattern.toString()).matches(order())).isTrue();
	}

	@ParameterizedTest
	@ValueSource(strings = { "order", "Order.placed", "orders.*", "{n: '5'}", "{zip: 1234}", "{country: false}",
			"{big: 9007199254740992}", "{absent: null}", "{nothing: {$exists: false}}", "{nothing: {$ne: null}}",
			"{nothing.deeper: 1}", "{n.deeper: 1}", "{tags: [a]}", "{tags: [b, a]}", "{tags: a}", "{n: {$gt: 5}}",
			"{n: {$gt: a}}", "{region: {$gt: 1}}", "{nan: {$gte: 0}}", "{nan: {$lte: 0}}", "{n: {$prefix: '5'}}",
			"{customer: gold}", "{region: {}}", "{$or: [{n: 1}, {region: us}]}", "{type: {$eq: 'order.*'}}",
			"{region: 'e*'}", "{at: {$gt: soon}}", "{region.bytes: {$exists: true}}", "{$and: [{n: 5}, {n: 6}]}",
			"{tags: {$not: {$contains: a}}}", "{$not: {n: 5, region: eu}}", "{type: {$not: order.*}}",
			"{type: {$not: {$in: [order.*]}}}", "{tags: {$all: [a, c]}}", "{region: {$all: [eu]}}",
			"{region: {$elemMatch: eu}}", "{customer: {$elemMatch: {tier: gold}}}",
			"{ints: {$elemMatch: {$gt: 1, $lt: 2}}}", "{tags: {$size: 1}}", "{region: {$size: 2}}",
			"{customer: {$size: 2}}", "{absent: {$size: 0}}", "{nothing: {$size: {$lt: 1}}}",
			"{region: {$ignoreCase: E}}", "{n: {$ignoreCase: '5'}}", "{tags: {$ignoreCase: a}}",
			"{region: {$wildcard: 'eu*u'}}", "{region: {$wildcard: 'E*'}}", "{region: {$wildcard: 'e?'}}",
			"{region: {$wildcard: '.*'}}", "{n: {$wildcard: '*'}}", "{tags: {$wildcard: '*'}}" })
	void doesNotMatch(String text) {
		ChemicalPattern pattern = ChemicalPattern.of(text);
		assertThat(pattern.matches(order())).isFalse();
		assertThat(ChemicalPattern.of(pattern.toString()).matches(order())).isFalse();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			{total: {$gte 5}}        | expected ':' at column 15
			``                       | expected a type, or fields in braces at column 1
			type: order              | expected the end of the pattern at column 7
			{a: 1                    | expected ',' or '}' at column 6
			{a: 1,}                  | expected a field's name at column 7
			{a: }                    | expected a value at column 5
			{name: John Smith}       | Quote text that has spaces
			{a: 'x}                  | a quote is never closed at column 5
			{a: “x”}                 | expected a value at column 5
			{a: 1, a: 2}             | the key 'a' is repeated at column 8
			{a.b: 1, a: {b: 2}}      | the key 'a.b' is repeated at column 14
			{a: {$regex: x}}         | unknown operator $regex at column 6
			{$gt: 1}                 | $gt needs a field
			{a.$gt: 1}               | is not a path
			{a: {$in: 1}}            | $in takes a list
			{a: {$in: []}}           | nothing matches
			{$or: []}                | nothing matches
			{$or: [{}]}              | none of them empty
			{$and: []}               | asks for nothing
			{$and: {a: 1}}           | $and takes a list
			{a: {$and: [x, y]}}      | For a list's elements use $all
			{$not: a}                | $not takes a pattern in braces
			{$not: {}}               | $not takes a pattern in braces
			{$not: {$gt: 1}}         | $gt needs a field
			{a: {$all: x}}           | $all takes a list
			{a: {$all: []}}          | asks for nothing
			{a: {$size: -1}}         | $size takes a whole number
			{a: {$size: 1.5}}        | $size takes a whole number
			{a: {$size: '2'}}        | $size takes a whole number
			{a: {$size: {$gt: x}}}   | $size takes a whole number
			{a: {$size: {b: 1}}}     | $size takes a whole number
			{a: {$ignoreCase: true}} | Give it the text itself
			{a: {$wildcard: 5}}      | $wildcard takes text
			{a: {$ignorecase: x}}    | $ignoreCase $wildcard
			{a: {$gt: true}}         | $gt takes a number, text or a time
			{a: {$exists: yes}}      | $exists takes true or false
			{type: 5}                | a type must be text
			{type: [a, b]}           | for several types use
			*.placed                 | '*' may only end a type
			{a: 1e999999999999}      | more than the limit of 1000 digits
			""")
	void malformedPatternIsRefusedWithItsPosition(String text, String reason) {
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of(text))
			.withMessageContaining(reason)
			.withMessageContaining("column");
	}

	@Test
	void limitsGiveARefusalAndNoStackOverflow() {
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of("{a:".repeat(10_000)))
			.withMessageContaining("limit of 32 levels");
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of("{a:" + "[".repeat(60_000)))
			.withMessageContaining("limit of 32 levels");
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of("{" + "a.".repeat(20_000) + "a: 1}"))
			.withMessageContaining("limit of 32 levels");
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of("a".repeat(70_000)))
			.withMessageContaining("limit is 65536");
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern
			.of(Stream.iterate(Map.<String, Object>of("a", 1), (inner) -> Map.of("$not", inner))
				.skip(10_000)
				.findFirst()
				.orElseThrow()))
			.withMessageContaining("limit of 32 levels");
		Map<String, Object> circular = new HashMap<>();
		circular.put("a", List.of(circular));
		assertThatIllegalArgumentException().isThrownBy(() -> ChemicalPattern.of(circular))
			.withMessageContaining("limit of 32 levels");
	}

	@Test
	void whereNarrowsAndKeepsTextAsAValue() {
		ChemicalPattern orders = ChemicalPattern.of("order.*");
		assertThat(orders.where("id", ID).where("n", Map.of("$gt", 1)).matches(order())).isTrue();
		assertThat(orders.where("region", "{$ne: x}").matches(order())).isFalse();
		assertThat(orders.where("region", "us").where("region", "eu").matches(order())).isFalse();
		assertThat(orders.where("region", "us")).isEqualTo(ChemicalPattern.of("{region: us, type: order.*}"));
	}

	@Test
	void classMatchesInstancesOfSubtypesAndTheirViews() {
		assertThat(ChemicalPattern.of(Runnable.class).matches(new Thread())).isTrue();
		assertThat(ChemicalPattern.of(Runnable.class).matches(Chemical.from(new Thread()))).isTrue();
		assertThat(ChemicalPattern.of(Runnable.class).matches(order())).isFalse();
	}

	@Property(seed = "1", tries = 5000)
	void anyTextIsParsedOrRefused(@ForAll("nearPatterns") String text) {
		Throwable refusal = catchThrowable(() -> ChemicalPattern.of(text));
		if (refusal != null) {
			assertThat(refusal).isInstanceOf(IllegalArgumentException.class)
				.hasMessageStartingWith("Cannot use the pattern")
				.hasMessageContaining("column");
		}
		else {
			ChemicalPattern pattern = ChemicalPattern.of(text);
			assertThat(ChemicalPattern.of(pattern.toString()).matches(order())).isEqualTo(pattern.matches(order()));
		}
	}

	@Provide
	Arbitrary<String> nearPatterns() {
		Arbitrary<String> token = Arbitraries.oneOf(Arbitraries.strings().ofMaxLength(3),
				Arbitraries.of("{", "}", "[", "]", ",", ":", "'", "\"", "\\", "\\u12", " ", "*", ".", "type", "n",
						"$or", "$and", "$not", "$all", "$size", "$elemMatch", "$wildcard", "$in", "$gt", "$ne", "5",
						"-1e9", "null", "${"));
		Arbitrary<String> valid = Arbitraries.of("{type: order.*, n: {$in: [5, 'x']}}",
				"{$or: [{n: {$gt: 4}}, {tags: [a, b]}]}", "{customer: {tier: {$ne: null}}}",
				"{tags: {$not: {$all: [a, b]}, $size: 2}}", "{$and: [{url: {$wildcard: 'h*b'}}]}");
		Arbitrary<String> damaged = Combinators
			.combine(valid, Arbitraries.integers().between(0, 28), Arbitraries.integers().between(0, 3), token)
			.as((text, at, cut, insert) -> text.substring(0, at) + insert + text.substring(at + cut));
		return Arbitraries.oneOf(Arbitraries.strings(),
				token.list().ofMaxSize(12).map((tokens) -> String.join("", tokens)), damaged);
	}

}
