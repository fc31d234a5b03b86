package dev.organic.test;

import java.util.List;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;

import static org.assertj.core.api.Assertions.assertThat;

class NearMissesTests {

	private static final Chemical ORDER = Chemical.of("order")
		.with("name", "Ada")
		.with("n", 5)
		.with("tags", List.of("a", "x"))
		.with("lines", List.of(new Line("b", 1), new Line("a", 1), new Line("b", 2)));

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					{$and: [{n: 5}, {name: Bo}]}       | expected {name: Bo}, but name was Ada
					{$or: [{n: 1}, {size: 2, n: 5}]}   | , but n was 5 and size was missing
					{$not: {n: 5, name: Ada}}          | expected {$not: {n: 5, name: Ada}}, but n was 5 and name was Ada
					{tags: {$not: {$contains: x}}}     | expected {tags: {$not: {$contains: x}}}, but tags was [a, x]
					{tags: {$all: [a, b, c]}}          | expected {tags: {$all: [a, b, c]}}, but tags was [a, x], which lacks b and c
					{tags: {$size: {$gt: 2}}}          | expected {tags: {$size: {$gt: 2}}}, but tags was [a, x], whose size is 2
					{name: {$size: 3}}                 | , but name was Ada, which is no list
					{tags: a}                          | , but tags was [a, x], which is a list
					{name: {$ignoreCase: ADAM}}        | expected {name: {$ignoreCase: ADAM}}, but name was Ada
					{name: {$wildcard: 'a*'}}          | expected {name: {$wildcard: a*}}, but name was Ada
					{n: {$wildcard: '5*'}}             | , but n was 5, which is no text
					{lines: {$elemMatch: {sku: a, qty: {$gt: 1}}}} | , and in its nearest element lines.1.qty was 1
					""")
	void eachOperatorSaysWhatDecidedIt(String pattern, String ending) {
		assertThat(NearMisses.describe(ChemicalPattern.of(pattern), List.of(ORDER))).endsWith(ending);
	}

	@Test
	void chemicalOfATypeThatAChoiceNamesComesFirst() {
		assertThat(NearMisses.describe(ChemicalPattern.of("{$or: [{type: order, n: 1}, {type: quote}]}"),
				List.of(Chemical.of("log"), ORDER)))
			.containsSubsequence("{type: order, name", "{type: log}");
	}

	record Line(String sku, int qty) {
	}

}
