package dev.organic.benchmarks.plasma;

import java.util.List;
import java.util.Random;

import dev.organic.chemical.ChemicalType;

/**
 * A family of rules of which each order matches exactly one, spelled for the plasma and
 * for event-ruler.
 */
public enum Rules {

	/** The region equals a key. */
	EQUAL("region: region-%d", "\"region\": [\"region-%d\"]"),

	/** The total lies in one of disjoint ranges. */
	RANGE("total: {$gte: %2$d, $lt: %3$d}", "\"total\": [{\"numeric\": [\">=\", %2$d, \"<\", %3$d]}]"),

	/** The path has a prefix. */
	PREFIX("path: {$prefix: /shop/%d/}", "\"path\": [{\"prefix\": \"/shop/%d/\"}]"),

	/** The region has a suffix. */
	SUFFIX("region: {$suffix: n-%d}", "\"region\": [{\"suffix\": \"n-%d\"}]"),

	/** The region equals a key but for its case, in which both differ from lower case. */
	CASE("region: {$ignoreCase: REGION-%d}", "\"region\": [{\"equals-ignore-case\": \"REGION-%d\"}]"),

	/** One of three tags equals a key. In event-ruler a plain value does that. */
	CONTAINS("tags: {$contains: tag-%d}", "\"tags\": [\"tag-%d\"]"),

	/** The path fits a wildcard. They differ in their starts, and share their end. */
	START("path: {$wildcard: '/shop/%d/*rt'}", "\"path\": [{\"wildcard\": \"/shop/%d/*rt\"}]"),

	/** The path fits a wildcard. They share their start, and differ in their ends. */
	END("path: {$wildcard: '/sh*/%d/cart'}", "\"path\": [{\"wildcard\": \"/sh*/%d/cart\"}]"),

	/** The worst case: no index covers a negation. */
	NOT("region: {$not: {$ne: region-%d}}", "\"region\": [\"region-%d\"]");

	private final String pattern;

	private final String rule;

	Rules(String pattern, String rule) {
		this.pattern = pattern;
		this.rule = rule;
	}

	String pattern(int i) {
		return "{type: order, " + pattern.formatted(i, 10 * i, 10 * i + 10) + "}";
	}

	String rule(int i) {
		return "{\"type\": [\"order\"], " + rule.formatted(i, 10 * i, 10 * i + 10) + "}";
	}

	/** Returns orders for rules drawn at random. */
	Order[] orders(int count, int rules) {
		return new Random(1).ints(count, 0, rules)
			.mapToObj((i) -> new Order(((this == CASE) ? "Region-" : "region-") + i, 10 * i + 5, "/shop/" + i + "/cart",
					(this == CONTAINS) ? List.of("gift", "tag-" + i, "express") : List.of()))
			.toArray(Order[]::new);
	}

	@ChemicalType("order")
	record Order(String region, int total, String path, List<String> tags) {
	}

}
