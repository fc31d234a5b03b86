package dev.organic.plasma;

import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.chemical.Chemical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** What an emit reads of a chemical. A scan would read a field once for each pattern. */
class IndexReachTests {

	private final Plasma plasma = Plasma.create();

	@ParameterizedTest
	@ValueSource(strings = { "{path: {$prefix: '/shop/%d/'}}", "{path: {$suffix: '/%d/a.png'}}",
			"{path: {$ignoreCase: '/SHOP/%d/A.png'}}", "{path: {$contains: '/%d/'}}",
			"{path: {$wildcard: '/shop/%d/*.png'}}", "{path: {$wildcard: '/s*/%d/a.png'}}",
			"{path: {$wildcard: '/s*/%d/*.png'}}", "{path: {$wildcard: '*/%d/*a*'}}",
			"{path: {$prefix: /shop, $suffix: '/%d/a.png'}}", "{tags: {$contains: t%d}}", "{tags: {$all: [gift, t%d]}}",
			"{tags: {$elemMatch: {$ignoreCase: T%d}}}", "{lines: {$contains: {sku: %d}}}",
			"{lines: {$elemMatch: {qty: {$gt: 0}, sku: {$in: [%d, -1]}}}}",
			"{$and: [{tags: {$size: 3}}, {tags: {$contains: t%d}}]}",
			"{tags: {$not: {$contains: x}}, path: {$suffix: '/%d/a.png'}}" })
	void oneOfManyPatternsIsFoundWithoutTestingTheOthers(String pattern) {
		for (int i = 0; i < 500; i++) {
			int id = i;
			plasma.answer(pattern.formatted(i), (any) -> id);
		}
		Order order = new Order();
		assertThat(plasma.emit(order)).containsExactly(123);
		assertThat(order.reads).isBetween(1, 6);
	}

	@Test
	void listThatRepeatsAnElementIsReadOnceForEachConditionAndCallsOnce() {
		plasma.answer("{tags: {$all: [a, b]}}", (any) -> "both");
		plasma.answer("{note: {$contains: a}}", (any) -> "text");
		int[] reads = { 0 };
		List<String> tags = new AbstractList<>() {
			@Override
			public String get(int index) {
				reads[0]++;
				return (index % 2 == 0) ? "a" : "b";
			}

			@Override
			public int size() {
				return 1000;
			}
		};
		assertThat(plasma.emit(Map.of("type", "order", "tags", tags, "note", "a".repeat(1000)))).containsExactly("both",
				"text");
		assertThat(reads[0]).isEqualTo(2000);
	}

	@Test
	void thousandsOfPrefixesOfEachOtherAreFiledAndTakenOut() {
		List<Subscription> open = IntStream.rangeClosed(1, 2000)
			.mapToObj((length) -> plasma.answer("{x: {$suffix: " + "a".repeat(length) + "}}", (any) -> length))
			.toList();
		Chemical chemical = Chemical.of("x").with("x", "a".repeat(1500));
		assertThat(plasma.emit(chemical)).hasSize(1500);
		open.forEach(Subscription::close);
		assertThat(plasma.emit(chemical)).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "receipt: {$suffix: .pdf}", "receipt: a.pdf", "lines: {$contains: a}" })
	void fieldThatCannotBeReadFailsOnlyAPatternThatGetsThatFar(String condition) {
		plasma.answer("Invoice", (any) -> "all");
		plasma.answer("{type: Invoice, state: {$ne: draft}, " + condition + "}", (any) -> "final");
		plasma.answer("{type: Invoice, $or: [{state: {$lt: e}}, {" + condition + "}]}", (any) -> "either");
		assertThat(plasma.emit(new Invoice("draft"))).containsExactly("all", "either");
		assertThatThrownBy(() -> plasma.emit(new Invoice("sent"))).hasStackTraceContaining("not there yet");
	}

	static class Order {

		int reads;

		String getPath() {
			reads++;
			return "/shop/123/a.png";
		}

		List<String> getTags() {
			reads++;
			return List.of("gift", "t123", "express");
		}

		List<Map<String, Integer>> getLines() {
			reads++;
			return Collections.nCopies(3, Map.of("sku", 123, "qty", 1));
		}

	}

	static class Invoice {

		public final String state;

		Invoice(String state) {
			this.state = state;
		}

		String getReceipt() {
			throw new IllegalStateException("not there yet");
		}

		List<String> getLines() {
			return new AbstractList<>() {
				@Override
				public String get(int index) {
					return getReceipt();
				}

				@Override
				public int size() {
					return 1;
				}
			};
		}

	}

}
