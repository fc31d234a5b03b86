package dev.organic.plasma.internal.index;

import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.ChemicalMatcher;

/**
 * How one plasma matches patterns.
 *
 * @param matcher the user's algorithm, or null for the built-in one
 */
public record PatternMatching(@Nullable ChemicalMatcher matcher) {

	public static final PatternMatching BUILT_IN = new PatternMatching(null);

	public Predicate<Object> testFor(Selector selector) {
		return (chemical) -> selector.test(chemical, matcher);
	}

	/** Returns the test for each part of a join. */
	public List<Predicate<Object>> testsFor(List<Selector> parts) {
		return parts.stream().map(this::testFor).toList();
	}

	/** Selects what any part of a join wants. */
	public Selector anyOf(List<Selector> parts) {
		List<Predicate<Object>> tests = testsFor(parts);
		boolean guarded = parts.stream().anyMatch((part) -> part.guard() != null);
		return new Selector(parts.stream().flatMap((part) -> part.patterns().stream()).toList(),
				guarded ? (chemical) -> tests.stream().anyMatch((test) -> test.test(chemical)) : null);
	}

	public List<IndexProbe> probesFor(Selector selector) {
		return IndexProbe.of(selector, matcher);
	}

}
