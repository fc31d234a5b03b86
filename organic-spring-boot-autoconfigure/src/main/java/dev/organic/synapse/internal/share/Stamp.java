package dev.organic.synapse.internal.share;

import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.wire.WireEvent;

/**
 * A write's place among those of its slot: when it was made, and for a tie its event's
 * id. A writer makes it later than any that it has seen there, whatever its clock says.
 */
record Stamp(Instant time, String id) implements Comparable<Stamp> {

	/** An instance's ids end in a number that rises. */
	private static final Comparator<Stamp> ORDER = Comparator.comparing(Stamp::time)
		.thenComparingInt((stamp) -> stamp.id().length())
		.thenComparing(Stamp::id);

	/** An event that an earlier release recorded has only its time. */
	static Stamp of(WireEvent event) {
		Instant written = event.instant(WireEvent.WRITTEN);
		return new Stamp((written != null) ? written : Objects.requireNonNullElse(event.instant("time"), Instant.EPOCH),
				event.id());
	}

	/** Returns this, or if it is not after another, one just after that. */
	Stamp after(@Nullable Stamp other, long nanos) {
		return (other == null || time.isAfter(other.time())) ? this : new Stamp(other.time().plusNanos(nanos), id);
	}

	boolean isAfter(Stamp other) {
		return compareTo(other) > 0;
	}

	@Override
	public int compareTo(Stamp other) {
		return ORDER.compare(this, other);
	}

}
