package dev.organic.plasma.internal.join;

import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * A join for each key, in memory. All have the same time limit, so they run out in the
 * order in which they opened, and one alarm for the oldest serves them all.
 */
public final class KeyedJoin implements ReactionCall, Rewindable, HeldCalls {

	private final Map<Object, Open> open = new LinkedHashMap<>();

	private final JoinSpec spec;

	private final ReactionCall target;

	private final KeyedJoins joins;

	/** Cancels the alarm that is set. */
	private @Nullable Runnable alarm;

	private boolean closed;

	KeyedJoin(JoinSpec spec, ReactionCall target, KeyedJoins joins) {
		this.spec = spec;
		this.target = target;
		this.joins = joins;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		return receive(chemical, 0);
	}

	/**
	 * Takes a part that may be discarded.
	 * @param order its place among the emits
	 */
	public @Nullable Object receive(Object chemical, long order) throws Throwable {
		BitSet filled = LatestMatchJoin.filledBy(chemical, spec.parts());
		if (filled.isEmpty()) {
			return SKIPPED;
		}
		Object key = ChemicalKeys.require(chemical, spec.key());
		Object keyValue = spec.key().read(chemical, true);
		long now = expire();
		Map<Integer, Object> parts = new TreeMap<>();
		Open earlier;
		synchronized (this) {
			earlier = open.get(key);
			if (earlier != null) {
				parts.putAll(earlier.parts());
			}
			filled.stream().forEach((part) -> parts.put(part, chemical));
			if (parts.size() < spec.parts().size()) {
				if (earlier == null && open.size() >= joins.maxOpen()) {
					throw spec.full(joins.maxOpen());
				}
				open.put(key,
						(earlier != null)
								? new Open(keyValue, parts, earlier.deadline(), Math.max(order, earlier.newest()))
								: new Open(keyValue, parts, spec.deadline(now), order));
				arm(now);
				return null;
			}
			open.remove(key);
		}
		try {
			Object result = target.receive(List.copyOf(parts.values()));
			if (result instanceof PreparedCall later) {
				later.onFailure(() -> reopen(key, earlier, joins.time().clock().millis()));
			}
			return result;
		}
		catch (Throwable ex) {
			reopen(key, earlier, now);
			throw ex;
		}
	}

	/**
	 * Keeps the earlier parts after a failure, so that emitting the last one again
	 * completes the join. Its time starts anew.
	 */
	private synchronized void reopen(Object key, @Nullable Open earlier, long now) {
		if (earlier != null && !closed) {
			open.putIfAbsent(key, new Open(earlier.keyValue(), earlier.parts(), spec.deadline(now), earlier.newest()));
			arm(now);
		}
	}

	/** Forgets a key's parts, if all were emitted before a place in the order. */
	public synchronized void discard(Object key, long order) {
		open.computeIfPresent(key, (same, parts) -> (parts.newest() < order) ? null : parts);
	}

	/** Gives notice of the joins that have run out, and returns the time. */
	private long expire() {
		if (spec.within() == null) {
			return 0;
		}
		long now = joins.time().clock().millis();
		for (Open overdue = takeOverdue(now); overdue != null; overdue = takeOverdue(now)) {
			Chemical notice = spec.expired(overdue.keyValue(), overdue.parts());
			try {
				joins.announcer().notice(notice);
			}
			catch (RuntimeException ex) {
				Failures.log("A pipe failed on ", notice, ex);
			}
		}
		return now;
	}

	private synchronized @Nullable Open takeOverdue(long now) {
		Iterator<Open> oldest = open.values().iterator();
		Open first = oldest.hasNext() ? oldest.next() : null;
		if (first == null || first.deadline() > now) {
			return null;
		}
		oldest.remove();
		return first;
	}

	private synchronized void arm(long now) {
		if (alarm == null && !closed && spec.within() != null && !open.isEmpty()) {
			alarm = joins.time()
				.alarm(open.values().iterator().next().deadline() - now, TimeUnit.MILLISECONDS, joins.executor(),
						this::ring);
		}
	}

	private void ring() {
		long now = expire();
		synchronized (this) {
			alarm = null;
			arm(now);
		}
	}

	@Override
	public synchronized void closed() {
		closed = true;
		open.clear();
		if (alarm != null) {
			alarm.run();
		}
	}

	@Override
	public FieldPath key() {
		return spec.key();
	}

	@Override
	public synchronized long count() {
		return open.size();
	}

	@Override
	public synchronized List<Held> list(int offset, int limit) {
		return open.entrySet()
			.stream()
			.skip(offset)
			.limit(limit)
			.map((each) -> Held.ofJoin(Notation.label(each.getKey()), each.getValue().parts(), spec.parts().size(),
					each.getValue().deadline()))
			.toList();
	}

	@Override
	public synchronized Runnable checkpoint() {
		Map<Object, Open> before = new LinkedHashMap<>(open);
		return () -> {
			synchronized (this) {
				open.clear();
				open.putAll(before);
			}
		};
	}

	private record Open(@Nullable Object keyValue, Map<Integer, Object> parts, long deadline, long newest) {
	}

}
