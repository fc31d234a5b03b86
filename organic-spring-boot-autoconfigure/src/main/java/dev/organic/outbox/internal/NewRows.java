package dev.organic.outbox.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.internal.wait.WaitTerms;
import dev.organic.plasma.internal.store.TimeOrder;

/** Takes calls down as rows, during their emits. */
final class NewRows {

	private final TimeOrder unkeyed = new TimeOrder();

	private final Payloads payloads;

	private final DurableReactions reactions;

	private final DatabaseClock clock;

	NewRows(Payloads payloads, DurableReactions reactions, DatabaseClock clock) {
		this.payloads = payloads;
		this.reactions = reactions;
		this.clock = clock;
	}

	/** Makes a row of the outbox. */
	NewRow call(Registration reaction, Object chemical, boolean hasWorkers) {
		// Batches and relays read many lanes at once, so their inserts need not ask.
		boolean mayRunUnread = hasWorkers && reaction.policy().batch() == 1 && !reactions.hasRelay(reaction.id())
				&& !reactions.mayBeScattered(reaction);
		return inOutbox(reaction, keyOf(reaction, chemical), payloads.type(chemical), payloadOf(reaction, chemical),
				Map.of(), clock.millis(), mayRunUnread);
	}

	NewRow inOutbox(Registration reaction, @Nullable Object key, String type, StoredJson payload,
			Map<String, String> notes, long emittedAt, boolean mayRunUnread) {
		String name = reaction.policy().lane();
		return new NewRow(reaction, laneOf(reaction, name, key), (key != null) ? Notation.label(key) : null, type,
				payload,
				HandoverColumn.write(reaction.calls().handOver(),
						(key != null) ? HandoverColumn.NamedLane.of(reaction.id(), name, key) : null, notes),
				emittedAt, mayRunUnread, null);
	}

	/**
	 * Makes a row of the table of waits. It has its reaction's own lane, since a named
	 * one may have changed when it is due. {@link LaneMoves} then takes it there.
	 */
	NewRow waiting(Registration reaction, @Nullable Object key, String type, StoredJson payload, long emittedAt,
			WaitTerms terms) {
		return new NewRow(reaction, laneOf(reaction, reaction.id(), key), (key != null) ? Notation.label(key) : null,
				type, payload, HandoverColumn.write(reaction.calls().handOver(), null, Map.of()), emittedAt, false,
				terms);
	}

	static @Nullable Object keyOf(Registration reaction, Object chemical) {
		FieldPath path = reaction.key();
		return (path != null) ? ChemicalKeys.require(chemical, path) : null;
	}

	String typeOf(Object chemical) {
		return payloads.type(chemical);
	}

	StoredJson payloadOf(Registration reaction, Object chemical) {
		return reactions.hasRelay(reaction.id()) ? payloads.ofTexts(chemical)
				: payloads.forCall(chemical, reaction.arguments());
	}

	private Lane laneOf(Registration reaction, String name, @Nullable Object key) {
		if (key != null) {
			return new Lane(reaction.id(), LaneKeys.laneOf(name, key));
		}
		synchronized (unkeyed) {
			return new Lane(reaction.id(), Long.MIN_VALUE + unkeyed.next(clock.realMicros() / 1000));
		}
	}

}
