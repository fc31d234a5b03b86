package dev.organic.plasma.internal.join;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.FieldPath;

/**
 * What a keyed join waits for.
 *
 * @param labels each part's pattern, as text
 * @param within how long a key waits after its first part; null for no limit
 */
public record JoinSpec(String reaction, List<Predicate<Object>> parts, List<String> labels, FieldPath key,
		@Nullable Duration within) {

	public JoinSpec {
		if (within != null && (within.isNegative() || within.isZero())) {
			throw new IllegalArgumentException("A join's time limit must be positive, and is " + within + ".");
		}
	}

	/** Returns when a join that opens now runs out, in epoch milliseconds. */
	public long deadline(long now) {
		long millis = (within != null) ? TimeUnit.MILLISECONDS.convert(within) : Long.MAX_VALUE;
		return (millis >= Long.MAX_VALUE - Math.max(now, 0)) ? Long.MAX_VALUE : now + millis;
	}

	/** Makes the notice for a key whose time ran out with these parts, by position. */
	public Chemical expired(@Nullable Object keyValue, Map<Integer, Object> seen) {
		Map<Boolean, List<String>> bySeen = IntStream.range(0, labels.size())
			.boxed()
			.collect(Collectors.partitioningBy(seen::containsKey,
					Collectors.mapping(labels::get, Collectors.toUnmodifiableList())));
		return Chemical.of("plasma/joinExpired")
			.with("reaction", reaction)
			.with("key", keyValue)
			.with("seen", bySeen.get(true))
			.with("missing", bySeen.get(false))
			.with("chemicals", new TreeMap<>(seen).values().stream().map(Chemical::from).toList());
	}

	public IllegalStateException full(int limit) {
		return new IllegalStateException(
				"Reaction %s has %d open joins, so it cannot open another. Give it a time limit with 'within', or raise organic.plasma.max-open-joins."
					.formatted(reaction, limit));
	}

}
