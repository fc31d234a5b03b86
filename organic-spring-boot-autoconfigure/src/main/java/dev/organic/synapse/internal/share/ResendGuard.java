package dev.organic.synapse.internal.share;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.send.SendGuard;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Keeps a shared change from being sent after a later one. Readers would pass it over,
 * but compaction and cells that know of no stamps would not.
 */
public final class ResendGuard implements SendGuard {

	/**
	 * A change as young as this is sent at once, and a look at the log as old is enough.
	 */
	private static final Duration FRESH = Duration.ofSeconds(2);

	/** How long a change that was never sent waits for a log that is not being read. */
	private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);

	private final SharedSlots slots;

	private final LongPredicate hasReadThrough;

	private final Supplier<Instant> tombstonesLostUntil;

	private volatile @Nullable Long waitingSince;

	private volatile long askedAt;

	/**
	 * Makes a guard.
	 * @param hasReadThrough tells whether all that the log had at a moment has been read
	 * @param tombstonesLostUntil before when the topic may have had removals that were
	 * never read
	 */
	public ResendGuard(SharedSlots slots, LongPredicate hasReadThrough, Supplier<Instant> tombstonesLostUntil) {
		this.slots = slots;
		this.hasReadThrough = hasReadThrough;
		this.tombstonesLostUntil = tombstonesLostUntil;
	}

	@Override
	public Verdict judge(WireEvent event, boolean tried) {
		Stamp stamp = Stamp.of(event);
		event.attributes().putIfAbsent(WireEvent.WRITTEN, stamp.time().toString());
		boolean fresh = !tried && stamp.time().isAfter(Instant.now().minus(FRESH));
		boolean informed = fresh || isInformed(tried);
		LoggedWrite latest = slots.withLog((log) -> log.latest(String.valueOf(event.key())));
		if (latest != null && !stamp.isAfter(latest.stamp())) {
			return Verdict.OBSOLETE;
		}
		if (!informed) {
			return Verdict.WAIT;
		}
		if (!tried || latest != null || event.data() == null || (stamp.time().isAfter(tombstonesLostUntil.get())
				&& stamp.time().isAfter(slots.withLog(SharedLog::forgottenUntil)))) {
			return Verdict.SEND;
		}
		Instant expiry = event.instant(WireEvent.EXPIRY);
		return (expiry != null && expiry.isBefore(Instant.now())) ? Verdict.OBSOLETE : Verdict.DOUBTFUL;
	}

	private boolean isInformed(boolean tried) {
		long now = System.nanoTime();
		// The first test asks for a new look before the last is too old.
		boolean informed = hasReadThrough.test(now - FRESH.toNanos() / 2) || hasReadThrough.test(now - FRESH.toNanos());
		Long since = waitingSince;
		since = (since == null || now - askedAt > FRESH.toNanos()) ? now : since;
		askedAt = now;
		waitingSince = informed ? null : since;
		return informed || (!tried && now - since > PATIENCE);
	}

	@Override
	public void committed(WireEvent event) {
		slots.recorded(event);
	}

	@Override
	public void acknowledged(WireEvent event, long offset) {
		slots.acknowledged(event, offset);
	}

	@Override
	public void abandoned(WireEvent event) {
		slots.abandon(event);
	}

}
