package dev.organic.synapse.internal.share;

import java.util.List;
import java.util.Optional;
import java.util.UUID;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Digests;
import dev.organic.chemical.internal.Namesakes;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoreListener;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.send.EventSender;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.WireEvent;

/** Sends this instance's changes of the shared store to its topic. */
public record SharePublisher(Channel channel, SharedSlots slots, EventWriter writer,
		EventSender sender) implements StoreListener {

	@Override
	public boolean covers(Object chemical) {
		return channel.share().matches(chemical);
	}

	@Override
	public void record(StoreChange change) {
		StoredChemical added = change.added();
		List<WireEvent> events = List.of();
		try {
			events = slots.pend(change, (added != null) ? eventOf(added, change.overrides()) : null);
			events.forEach((event) -> sender.send(event, (added != null) ? added.chemical() : event.type()));
		}
		catch (RuntimeException ex) {
			change.undoButForRemovals();
			slots.cancel(change, events);
			throw ex;
		}
	}

	private WireEvent eventOf(StoredChemical added, @Nullable List<Object> overrides) {
		String key = (overrides == null) ? UUID.randomUUID().toString() : slotOf(added.chemical(), overrides);
		WireEvent event = writer.event(channel.storeTopic(), key, added.chemical());
		Optional.ofNullable(added.expiresAt())
			.map((time) -> time.isAfter(WireEvent.LAST_TIME) ? WireEvent.LAST_TIME : time)
			.ifPresent((time) -> event.attributes().put(WireEvent.EXPIRY, time.toString()));
		return event;
	}

	/**
	 * Cells agree on a slot by the type and the key alone, since each may have its own
	 * copy of a class. Only a class that shares its type with another adds its name.
	 */
	private String slotOf(Object chemical, List<Object> overrides) {
		String type = Chemicals.typeOf(chemical);
		String common = ChemicalKeys.canonical(List.of(type, overrides));
		Class<?> plain = Namesakes.plainClass(chemical);
		if (plain == null) {
			return common;
		}
		String own = ChemicalKeys.canonical(List.of(type, overrides, Digests.idOf(plain)));
		Object holder = slots.chemicalIn(common);
		return (Namesakes.existFor(plain) || writer.json().hasDeclaredNamesake(plain) || slots.chemicalIn(own) != null
				|| (holder != null && Namesakes.differ(holder, chemical))) ? own : common;
	}

}
