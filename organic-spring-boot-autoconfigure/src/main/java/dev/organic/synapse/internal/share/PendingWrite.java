package dev.organic.synapse.internal.share;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * One slot's part of a local change, on its way to the log. Its slot's lock guards it.
 */
final class PendingWrite {

	final WireEvent event;

	final Stamp stamp;

	/** What it put in the store; null for a removal. */
	final @Nullable StoredChemical entry;

	/** When its row was committed, by {@link System#nanoTime}. */
	@Nullable Long recordedAt;

	/** From when on it is either in the log or will never be. */
	@Nullable Long leftAt;

	/** Its place in the log, if this instance had the acknowledgement. */
	long offset = -1;

	PendingWrite(WireEvent event, Stamp stamp, @Nullable StoredChemical entry) {
		this.event = event;
		this.stamp = stamp;
		this.entry = entry;
	}

	boolean waitsSinceBefore(long moment) {
		return leftAt == null && recordedAt != null && moment - recordedAt > 0;
	}

	boolean liesBefore(long other) {
		return offset >= 0 && offset < other;
	}

	LoggedWrite asLogged(Participant sender) {
		return new LoggedWrite(stamp, true, true, entry == null, event.type(), (entry != null)
				? new LoggedWrite.Content(entry.chemical(), entry.expiresAt(), sender, WireFormat.write(event)) : null);
	}

}
