package dev.organic.plasma.internal.join;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * Remembers the latest match of each part, and calls its target whenever it has them all.
 */
public final class LatestMatchJoin implements ReactionCall, Rewindable {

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
