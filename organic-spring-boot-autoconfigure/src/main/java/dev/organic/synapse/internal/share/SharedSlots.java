package dev.organic.synapse.internal.share;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.PostponedException;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Keeps the shared chemicals the same everywhere. Each has a <em>slot</em>, which is its
 * key in a compacted topic, and the last record of a slot wins.
 * <p>
 * A local change takes effect at once and is <em>pending</em> until its own record comes
 * back. Meanwhile the slot's other records are only noted, since they come before it in
 * the log. When nothing is pending, the store is set to what the log says. That one rule
 * also takes back a change that was rolled back or could not be sent.
 */
public final class SharedSlots {

	/** For one sweep. */
	private static final int MAX_EXPIRED = 5000;

	private final Map<String, Slot> slots = new HashMap<>();

	private final IdentityHashMap<StoredChemical, Slot> byEntry = new IdentityHashMap<>();

	private final IdentityHashMap<Object, Slot> held = new IdentityHashMap<>();

	private final StoreChanges store;

	private final EventWriter writer;

	private final Participant owner;

	public SharedSlots(StoreChanges store, EventWriter writer, Participant owner) {
		this.store = store;
		this.writer = writer;
		this.owner = owner;
	}

	/**
	 * Makes a local change pending.
	 * @param put the event of the chemical that it adds, if it adds one
	 */
	synchronized PendingChange pend(StoreChange change, @Nullable WireEvent put) {
		StoredChemical added = change.added();
		List<WireEvent> events = new ArrayList<>();
		List<Runnable> undo = new ArrayList<>();
		change.removed().stream().filter(byEntry::containsKey).forEach((removed) -> {
			Slot slot = Objects.requireNonNull(byEntry.get(removed));
			String heldId = slot.heldId;
			undo.add(() -> hold(slot, removed, heldId));
		});
		// If it is gone already, whoever removed it found no slot for it.
		boolean adding = added != null && put != null && added.isStored();
		for (StoredChemical removed : change.removed()) {
			Slot slot = byEntry.get(removed);
			if (slot != null && !(adding && slot.key.equals(Objects.requireNonNull(put).key()))) {
				events.add(pendInSlot(writer.tombstone(slot.key, removed.chemical()), null));
			}
		}
		if (adding) {
			events.add(pendInSlot(Objects.requireNonNull(put), added));
		}
		return new PendingChange(events, undo);
	}

	/** Forgets a change that the store is about to undo by itself. */
	synchronized void cancel(PendingChange change) {
		change.events().forEach((event) -> Objects.requireNonNull(slots.get(event.key())).pending.remove(event.id()));
		change.undo().forEach(Runnable::run);
	}

	/** Makes the removal of expired chemicals pending, and returns its events. */
	synchronized List<WireEvent> pendExpired() {
		List<WireEvent> tombstones = new ArrayList<>();
		for (Slot slot : slots.values()) {
			LoggedChemical logged = slot.logged;
			if (logged != null && logged.isExpired() && slot.pending.isEmpty() && tombstones.size() < MAX_EXPIRED) {
				tombstones.add(pendInSlot(writer.tombstone(slot.key, logged.chemical()), null));
			}
		}
		return tombstones;
	}

	private WireEvent pendInSlot(WireEvent event, @Nullable StoredChemical entry) {
		Slot slot = slots.computeIfAbsent(Objects.requireNonNull(event.key()), Slot::new);
		if (slot.entry != null && slot.entry != entry && slot.entry.isStored()) {
			store.replace(slot.entry, null, null, owner);
		}
		slot.pending.put(event.id(), entry);
		hold(slot, entry, event.id());
		return event;
	}

	private void hold(Slot slot, @Nullable StoredChemical entry, String eventId) {
		byEntry.remove(slot.entry);
		if (slot.entry != null) {
			held.remove(slot.entry.chemical());
		}
		slot.entry = entry;
		slot.heldId = eventId;
		if (entry != null) {
			byEntry.put(entry, slot);
			held.put(entry.chemical(), slot);
		}
	}

	/**
	 * Takes a change back: to the one before it if that is pending too, else to what the
	 * log says.
	 */
	public synchronized void abandon(WireEvent event) {
		Slot slot = slots.get(event.key());
		if (slot == null || !slot.pending.keySet().remove(event.id())) {
			return;
		}
		if (slot.pending.isEmpty()) {
			var unused = reconcile(slot);
		}
		else if (slot.heldId.equals(event.id())) {
			String id = List.copyOf(slot.pending.keySet()).get(slot.pending.size() - 1);
			StoredChemical earlier = slot.pending.get(id);
			hold(slot, store.replace(slot.entry, (earlier != null) ? earlier.chemical() : null,
					(earlier != null) ? earlier.expiresAt() : null, owner), id);
		}
	}

	synchronized @Nullable Object chemicalIn(String key) {
		Slot slot = slots.get(key);
		return (slot != null && slot.entry != null) ? slot.entry.chemical() : null;
	}

	/** Whether this very chemical is in the shared store. */
	public synchronized boolean holds(Object chemical) {
		return held.containsKey(chemical);
	}

	/**
	 * Takes note of a slot's newest record, and returns what that added to the store.
	 * @param logged null if it empties the slot
	 * @throws PostponedException if the store is full
	 */
	synchronized @Nullable StoredChemical follow(String key, String eventId, @Nullable LoggedChemical logged) {
		Slot slot = slots.computeIfAbsent(key, Slot::new);
		slot.pending.remove(eventId);
		slot.logged = logged;
		try {
			return reconcile(slot);
		}
		catch (IllegalStateException full) {
			throw new PostponedException(full);
		}
	}

	/** Sets the store to what the log says, and returns what that added. */
	private @Nullable StoredChemical reconcile(Slot slot) {
		LoggedChemical logged = slot.logged;
		if (!slot.pending.isEmpty() || (logged != null && logged.id().equals(slot.heldId))) {
			return null;
		}
		boolean live = logged != null && !logged.isExpired();
		StoredChemical entry = (logged != null && live)
				? store.replace(slot.entry, logged.chemical(), logged.expiresAt(), logged.sender())
				: store.replace(slot.entry, null, null, owner);
		hold(slot, entry, (logged != null) ? logged.id() : "");
		if (logged == null) {
			slots.remove(slot.key);
		}
		return entry;
	}

	/**
	 * A local change that is not in the log yet.
	 *
	 * @param undo gives the slots their earlier entries back
	 */
	record PendingChange(List<WireEvent> events, List<Runnable> undo) {
	}

	private static final class Slot {

		/** What each unconfirmed change put here, by its event's id and in order. */
		private final Map<String, @Nullable StoredChemical> pending = new LinkedHashMap<>(2);

		private final String key;

		private @Nullable LoggedChemical logged;

		private @Nullable StoredChemical entry;

		private String heldId = "";

		Slot(String key) {
			this.key = key;
		}

	}

}
