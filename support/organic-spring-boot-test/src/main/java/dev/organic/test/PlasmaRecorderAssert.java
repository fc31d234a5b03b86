package dev.organic.test;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

import org.assertj.core.api.AbstractAssert;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;

/**
 * Assertions on a {@link PlasmaRecorder}. A failure lists the nearest chemicals, and how
 * each differs.
 */
public final class PlasmaRecorderAssert extends AbstractAssert<PlasmaRecorderAssert, PlasmaRecorder> {

	private Duration patience;

	PlasmaRecorderAssert(PlasmaRecorder recorder, Duration patience) {
		super(recorder, PlasmaRecorderAssert.class);
		this.patience = patience;
	}

	/**
	 * Makes each following assertion wait for asynchronous work. {@code didNotEmit} then
	 * waits the whole time.
	 * @param time how long to wait at most
	 * @return this
	 */
	public PlasmaRecorderAssert within(Duration time) {
		patience = time;
		return this;
	}

	/**
	 * As {@link #within}, for ten seconds.
	 * @return this
	 */
	public PlasmaRecorderAssert eventually() {
		return within(Duration.ofSeconds(10));
	}

	/**
	 * Verifies that some chemical matches.
	 * @param pattern a pattern
	 * @return this
	 */
	public PlasmaRecorderAssert emitted(String pattern) {
		return emitted(ChemicalPattern.of(pattern));
	}

	/** As {@link #emitted(String)}, for an instance of a class. */
	public PlasmaRecorderAssert emitted(Class<?> type) {
		return emitted(ChemicalPattern.of(type));
	}

	/** As {@link #emitted(String)}. */
	public PlasmaRecorderAssert emitted(ChemicalPattern pattern) {
		return inOrder(List.of(pattern));
	}

	/**
	 * Verifies that chemicals match the patterns in this order. Others may come between
	 * them.
	 * @param patterns at least one
	 * @return this
	 */
	public PlasmaRecorderAssert emittedInOrder(String... patterns) {
		if (patterns.length == 0) {
			throw new IllegalArgumentException("emittedInOrder needs at least one pattern.");
		}
		return inOrder(Arrays.stream(patterns).map(ChemicalPattern::of).toList());
	}

	private PlasmaRecorderAssert inOrder(List<ChemicalPattern> patterns) {
		List<Chemical> seen = actual.await((chemicals) -> matched(patterns, chemicals) == patterns.size(), patience);
		int matched = matched(patterns, seen);
		if (matched < patterns.size()) {
			throw failure("Expected a chemical that matches %s%s%s.%n%s", patterns.get(matched),
					(matched > 0) ? " after " + patterns.get(matched - 1) : "",
					patience.isZero() ? "" : " within " + patience.toMillis() + " ms",
					NearMisses.describe(patterns.get(matched), seen));
		}
		return this;
	}

	private static int matched(List<ChemicalPattern> patterns, List<Chemical> chemicals) {
		int matched = 0;
		for (Chemical chemical : chemicals) {
			if (matched < patterns.size() && patterns.get(matched).matches(chemical)) {
				matched++;
			}
		}
		return matched;
	}

	/**
	 * Verifies that no chemical matches.
	 * @param pattern a pattern
	 * @return this
	 */
	public PlasmaRecorderAssert didNotEmit(String pattern) {
		return didNotEmit(ChemicalPattern.of(pattern));
	}

	/** As {@link #didNotEmit(String)}, for instances of a class. */
	public PlasmaRecorderAssert didNotEmit(Class<?> type) {
		return didNotEmit(ChemicalPattern.of(type));
	}

	/** As {@link #didNotEmit(String)}. */
	public PlasmaRecorderAssert didNotEmit(ChemicalPattern pattern) {
		Optional<Chemical> found = actual.await((chemicals) -> chemicals.stream().anyMatch(pattern::matches), patience)
			.stream()
			.filter(pattern::matches)
			.findFirst();
		if (found.isPresent()) {
			throw failure("Expected no chemical that matches %s, and this was emitted:%n  %s", pattern, found.get());
		}
		return this;
	}

}
