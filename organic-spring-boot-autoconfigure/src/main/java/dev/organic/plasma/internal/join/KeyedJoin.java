package dev.organic.plasma.internal.join;

import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Alarm;
import dev.organic.plasma.internal.monitor.Rewindable;

/**
 * A join for each key, in memory. All have the same time limit, so they run out in the
 * order in which they opened, and one alarm for the oldest serves them all.
 */
final class KeyedJoin implements ReactionCall, Rewindable, LongSupplier {

	private final Map<Object, Open> open = new LinkedHashMap<>();

	private final JoinSpec spec;

	private final ReactionCall target;

	private final KeyedJoins joins;

	private @Nullable Alarm alarm;

	private boolean closed;

	KeyedJoin(JoinSpec spec, ReactionCall target, KeyedJoins joins) {
		this.spec = spec;
		this.target = target;
		this.joins = joins;
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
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
				open.put(key, new Open(keyValue, parts, (earlier != null) ? earlier.deadline() : spec.deadline(now)));
				arm(now);
				return null;
			}
			open.remove(key);
		}
		try {
			Object result = target.receive(List.copyOf(parts.values()));
			if (result instanceof PreparedCall later) {
				later.onFailure(() -> reopen(key, earlier, joins.clock().millis()));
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
			open.putIfAbsent(key, new Open(earlier.keyValue(), earlier.parts(), spec.deadline(now)));
			arm(now);
		}
	}

	/** Gives notice of the joins that have run out, and returns the time. */
	private long expire() {
		if (spec.within() == null) {
			return 0;
		}
		long now = joins.clock().millis();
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
			alarm = new Alarm(TimeUnit.MILLISECONDS.toNanos(open.values().iterator().next().deadline() - now),
					joins.executor(), this::ring);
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
			alarm.cancel();
		}
	}

	/** Counts the open joins. */
	@Override
	public synchronized long getAsLong() {
		return open.size();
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

	private record Open(@Nullable Object keyValue, Map<Integer, Object> parts, long deadline) {
	}

}
