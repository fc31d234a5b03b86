package dev.organic.plasma.internal.join;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * Remembers the latest match of each part, and calls its target whenever it has them all.
 */
public final class LatestMatchJoin implements ReactionCall, Rewindable, HeldCalls {

	private final List<Predicate<Object>> parts;

	private final ReactionCall target;

	private final @Nullable Object[] latest;

	public LatestMatchJoin(List<Predicate<Object>> parts, ReactionCall target) {
		this.parts = parts;
		this.target = target;
		this.latest = new Object[parts.size()];
	}

	/** Returns the positions of the parts that a chemical fills. */
	public static BitSet filledBy(Object chemical, List<Predicate<Object>> parts) {
		BitSet filled = new BitSet();
		for (int i = 0; i < parts.size(); i++) {
			filled.set(i, parts.get(i).test(chemical));
		}
		return filled;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		BitSet filled = filledBy(chemical, parts);
		if (filled.isEmpty()) {
			return SKIPPED;
		}
		List<Object> complete;
		synchronized (latest) {
			filled.stream().forEach((part) -> latest[part] = chemical);
			complete = Arrays.stream(latest).filter(Objects::nonNull).toList();
		}
		return (complete.size() == parts.size()) ? target.receive(complete) : null;
	}

	/** It is open from its first part until it has had each. */
	@Override
	public long count() {
		return list(0, 1).size();
	}

	@Override
	public List<Held> list(int offset, int limit) {
		Map<Integer, Object> seen = new TreeMap<>();
		synchronized (latest) {
			IntStream.range(0, latest.length).forEach((part) -> seen.compute(part, (same, none) -> latest[part]));
		}
		return (seen.isEmpty() || seen.size() == parts.size() || offset > 0 || limit == 0) ? List.of()
				: List.of(Held.ofJoin(null, seen, parts.size(), Long.MAX_VALUE));
	}

	@Override
	public Runnable checkpoint() {
		synchronized (latest) {
			@Nullable Object[] before = latest.clone();
			return () -> {
				synchronized (latest) {
					System.arraycopy(before, 0, latest, 0, before.length);
				}
			};
		}
	}

}
