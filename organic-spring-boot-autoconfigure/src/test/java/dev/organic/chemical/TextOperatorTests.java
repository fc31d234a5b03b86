package dev.organic.chemical;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.plasma.Plasma;

import static org.assertj.core.api.Assertions.assertThat;

/** {@code $ignoreCase} and {@code $wildcard}, alone and through the index. */
class TextOperatorTests {

	private static boolean matches(String operator, String operand, String text) {
		ChemicalPattern pattern = ChemicalPattern.of("note").where("text", Map.of(operator, operand));
		Chemical note = Chemical.of("note").with("text", text);
		Plasma plasma = Plasma.create();
		plasma.answer(pattern, (any) -> true);
		boolean matches = pattern.matches(note);
		assertThat(plasma.emit(note)).hasSize(matches ? 1 : 0);
		return matches;
	}

	@ParameterizedTest
	@CsvSource({ "Ärger, äRGER, true", "Ärger, Arger, false", "ΟΔΟΣ, οδος, true", "οδοσ, οδος, true",
			"Straße, STRASSE, true", "STRAẞE, straße, true", "𐐀, 𐐨, true", "a, ab, false", "'', '', true" })
	void letterCaseIsIgnoredInEveryScript(String one, String other, boolean same) {
		assertThat(matches("$ignoreCase", one, other)).isEqualTo(same);
		assertThat(matches("$ignoreCase", other, one)).isEqualTo(same);
	}

	@ParameterizedTest
	@ValueSource(strings = { "tr", "lt", "el" })
	void defaultLocaleChangesNothing(String language) {
		Locale before = Locale.getDefault();
		Locale.setDefault(Locale.forLanguageTag(language));
		try {
			assertThat(matches("$ignoreCase", "TITLE", "title")).isTrue();
			assertThat(matches("$ignoreCase", "TITLÉ", "titlé")).isTrue();
			assertThat(matches("$ignoreCase", "İzmir", "izmir")).isTrue();
			assertThat(matches("$ignoreCase", "ISPARTA", "ısparta")).isTrue();
		}
		finally {
			Locale.setDefault(before);
		}
	}

	@Test
	void everyLetterMatchesItsOtherCases() {
		IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
			.filter((letter) -> Character.isLowerCase(letter) || Character.isUpperCase(letter)
					|| Character.isTitleCase(letter))
			.forEach((letter) -> {
				String text = Character.toString(letter);
				assertThat(matches("$ignoreCase", text, text.toUpperCase(Locale.ROOT))).as(text).isTrue();
				assertThat(matches("$ignoreCase", text.toUpperCase(Locale.ROOT), text)).as(text).isTrue();
				assertThat(matches("$ignoreCase", text, text.toLowerCase(Locale.ROOT))).as(text).isTrue();
			});
	}

	@Property(seed = "4", tries = 5000)
	void wildcardAgreesWithARegularExpression(@ForAll @Chars({ 'a', 'b', '*' }) @StringLength(max = 8) String wildcard,
			@ForAll @Chars({ 'a', 'b', '\n' }) @StringLength(max = 12) String text) {
		assertThat(matches("$wildcard", wildcard, text)).isEqualTo(text.matches("(?s)" + wildcard.replace("*", ".*")));
	}

	@Test
	void onlyTheStarIsSpecial() {
		assertThat(matches("$wildcard", "C:\\img\\*.[png]?", "C:\\img\\a/b.[png]?")).isTrue();
		assertThat(matches("$wildcard", "*.png", "a-png")).isFalse();
		assertThat(matches("$contains", "a*b", "xa*bx")).isTrue();
		assertThat(matches("$contains", "a*b", "xaxbx")).isFalse();
	}

	/** Going back in the text would take longer than any test may run. */
	@Test
	void wildcardThatNearlyFitsEverywhereStillEnds() {
		String text = "a".repeat(4_000_000);
		String piece = "a".repeat(30_000) + "b" + "a".repeat(30_000);
		assertThat(matches("$wildcard", "*" + piece + "*", text)).isFalse();
		assertThat(matches("$wildcard", "*" + piece + "*", text + piece)).isTrue();
		assertThat(matches("$wildcard", "*a".repeat(10_000) + "*b*", text)).isFalse();
	}

}
