package dev.organic.synapse.internal.share;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongPredicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Keeps the shared chemicals the same everywhere. Each has a <em>slot</em>, which is its
 * key in a compacted topic, and the write with the latest {@link Stamp} wins.
 * <p>
 * A local change takes effect at once, and is <em>pending</em> until the log has it or
 * something later, or until it is clear that the log never will. The store holds a slot's
 * last pending change, and else what the log says. That one rule also takes back a change
 * that was rolled back or could not be sent.
 */
public final class SharedSlots {

	/** What a stamp is moved by to come after another. */
	private static final long TICK_NANOS = 1000;

	private final SharedLog log = new SharedLog();

	private final Map<String, Slot> slots = new HashMap<>();

	/**
	 * Those with pending changes, or that a full store has kept from following the log.
	 */
	private final Set<Slot> unsettled = new LinkedHashSet<>();

	/** What the log has put in the store, and the reactions have yet to get. */
	private final Map<String, StoredChemical> unannounced = new LinkedHashMap<>();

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

	synchronized <T> T withLog(Function<SharedLog, T> work) {
		return work.apply(log);
	}

	/**
	 * Stamps a local change, makes it pending, and returns its events.
	 * @param put the event of the chemical that it adds, if it adds one
	 */
	synchronized List<WireEvent> pend(StoreChange change, @Nullable WireEvent put) {
		StoredChemical added = change.added();
		List<WireEvent> events = new ArrayList<>();
		// If it is gone already, whoever removed it found no slot for it.
		boolean adding = added != null && put != null && added.isStored();
		for (StoredChemical removed : change.removed()) {
			Slot slot = byEntry.get(removed);
			if (slot != null && !(adding && slot.key.equals(Objects.requireNonNull(put).key()))) {
				events.add(pendInSlot(writer.tombstone(slot.key, Chemicals.typeOf(removed.chemical())), null));
			}
		}
		if (adding) {
			events.add(pendInSlot(Objects.requireNonNull(put), added));
		}
		return events;
	}

	private WireEvent pendInSlot(WireEvent event, @Nullable StoredChemical entry) {
		Slot slot = slots.computeIfAbsent(Objects.requireNonNull(event.key()), Slot::new);
		LoggedWrite logged = log.latest(slot.key);
		Stamp stamp = new Stamp(Instant.now(), event.id()).after((logged != null) ? logged.stamp() : null, TICK_NANOS)
			.after(slot.pending.isEmpty() ? null : slot.pending.getLast().stamp, TICK_NANOS);
		event.attributes().put(WireEvent.WRITTEN, stamp.time().toString());
		if (slot.entry != null && slot.entry != entry && slot.entry.isStored()) {
			store.replace(slot.entry, null, null, owner);
		}
		slot.pending.add(new PendingWrite(event, stamp, entry));
		unsettled.add(slot);
		hold(slot, entry, event.id());
		return event;
	}

	/**
	 * Fills the slots anew after the store has dropped a change that could not be
	 * recorded. Other writes may have come in between.
	 */
	synchronized void cancel(StoreChange change, List<WireEvent> events) {
		events.forEach(this::abandon);
		for (StoredChemical removed : change.removed()) {
			Slot slot = byEntry.get(removed);
			if (slot != null) {
				hold(slot, null, "");
				reconcileIfRoom(slot);
			}
		}
	}

	private Optional<Slot> slotOf(WireEvent event) {
		return Optional.ofNullable(slots.get(event.key()));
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
	synchronized void abandon(WireEvent event) {
		slotOf(event).filter((slot) -> slot.forget(event.id())).ifPresent(this::reconcileIfRoom);
	}

	/** Notes that a change waits in the outbox. */
	synchronized void recorded(WireEvent event) {
		slotOf(event).flatMap((slot) -> slot.find(event.id()))
			.ifPresent((pending) -> pending.recordedAt = System.nanoTime());
	}

	/** Notes where a change is in the log. */
	synchronized void acknowledged(WireEvent event, long offset) {
		slotOf(event).flatMap((slot) -> slot.find(event.id())).ifPresent((pending) -> {
			pending.offset = offset;
			pending.leftAt = System.nanoTime();
		});
	}

	/**
	 * Returns the newest change of some slots that has waited in the outbox since before
	 * a moment. The slots take turns.
	 */
	synchronized List<WireEvent> recordedBefore(long moment, int most) {
		List<WireEvent> events = new ArrayList<>();
		List<Slot> turn = unsettled.stream().limit(most).toList();
		for (Slot slot : turn) {
			slot.pending.stream()
				.filter((pending) -> pending.waitsSinceBefore(moment))
				.reduce((older, newer) -> newer)
				.ifPresent((pending) -> events.add(pending.event));
			unsettled.remove(slot);
			unsettled.add(slot);
		}
		return events;
	}

	/** Notes that the outbox has no row of a slot that was recorded before a moment. */
	synchronized void leftTheOutbox(WireEvent event, long moment) {
		slotOf(event).stream()
			.flatMap((slot) -> slot.pending.stream())
			.filter((pending) -> pending.waitsSinceBefore(moment))
			.forEach((pending) -> pending.leftAt = System.nanoTime());
	}

	/**
	 * Takes back the changes that left before a moment and are not in the log.
	 * @param hasReadThrough tells whether all that the log had at a moment has been read
	 */
	synchronized void settle(long moment, LongPredicate hasReadThrough) {
		for (Slot slot : List.copyOf(unsettled)) {
			boolean gone = slot.pending.removeIf((pending) -> pending.leftAt != null && moment - pending.leftAt > 0
					&& hasReadThrough.test(pending.leftAt));
			if (gone || slot.full) {
				reconcileIfRoom(slot);
			}
			else if (slot.pending.isEmpty()) {
				unsettled.remove(slot);
			}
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

	synchronized boolean knows(String key) {
		return slots.containsKey(key) || log.latest(key) != null;
	}

	/**
	 * Takes note of a slot's next record, and tells whether that is its latest write.
	 * @throws PostponedException if the store is full
	 */
	synchronized boolean follow(String key, LoggedWrite write, long offset) {
		Slot slot = slots.computeIfAbsent(key, Slot::new);
		while (!slot.pending.isEmpty() && slot.pending.getFirst().liesBefore(offset)) {
			// It was compacted away before it was read.
			PendingWrite unread = slot.pending.removeFirst();
			if (log.follow(key, unread.asLogged(owner))) {
				slot.announcedId = unread.stamp.id();
			}
		}
		boolean latest = log.follow(key, write);
		if (write.own() && slot.forget(write.stamp().id()) && latest) {
			slot.announcedId = write.stamp().id();
		}
		LoggedWrite logged = log.latest(key);
		while (logged != null && !slot.pending.isEmpty() && !slot.pending.getFirst().stamp.isAfter(logged.stamp())) {
			slot.pending.removeFirst();
		}
		try {
			reconcile(slot);
			return latest;
		}
		catch (IllegalStateException full) {
			throw new PostponedException(full);
		}
	}

	/** Empties a slot of which the topic has no record any more. */
	synchronized void drop(String key) {
		log.drop(key);
		Optional.ofNullable(slots.get(key)).ifPresent(this::reconcileIfRoom);
	}

	private void reconcileIfRoom(Slot slot) {
		try {
			reconcile(slot);
		}
		catch (IllegalStateException full) {
			slot.full = true;
			unsettled.add(slot);
		}
	}

	private void reconcile(Slot slot) {
		PendingWrite last = slot.pending.peekLast();
		LoggedWrite logged = log.latest(slot.key);
		LoggedWrite.Content content = (logged != null) ? logged.content() : null;
		String id = (last != null) ? last.stamp.id() : (logged != null && content != null) ? logged.stamp().id() : "";
		if (last != null && !id.equals(slot.heldId)) {
			StoredChemical earlier = last.entry;
			hold(slot, store.replace(slot.entry, (earlier != null) ? earlier.chemical() : null,
					(earlier != null) ? earlier.expiresAt() : null, owner), id);
		}
		else if (last == null && (content == null || !id.equals(slot.heldId))) {
			StoredChemical entry = (content != null && !content.isExpired())
					? store.replace(slot.entry, content.chemical(), content.expiresAt(), content.sender())
					: store.replace(slot.entry, null, null, owner);
			hold(slot, entry, id);
			boolean owed = unannounced.remove(slot.key) != null || !id.equals(slot.announcedId);
			if (entry != null && owed) {
				unannounced.put(slot.key, entry);
			}
			slot.announcedId = id;
		}
		slot.full = false;
		if (last == null) {
			unsettled.remove(slot);
			if (content == null) {
				slots.remove(slot.key);
			}
		}
	}

	/** Returns what the reactions have yet to get, oldest first. */
	synchronized List<StoredChemical> takeUnannounced() {
		List<StoredChemical> fresh = List.copyOf(unannounced.values());
		unannounced.clear();
		return fresh;
	}

	private static final class Slot {

		/** Oldest first. */
		private final Deque<PendingWrite> pending = new ArrayDeque<>(1);

		private final String key;

		private @Nullable StoredChemical entry;

		/** The event that the entry, or its absence, comes from. */
		private String heldId = "";

		/** The last write in the log that the reactions have had. */
		private String announcedId = "";

		private boolean full;

		Slot(String key) {
			this.key = key;
		}

		Optional<PendingWrite> find(String id) {
			PendingWrite last = pending.peekLast();
			return (last != null && last.stamp.id().equals(id)) ? Optional.of(last)
					: pending.stream().filter((each) -> each.stamp.id().equals(id)).findFirst();
		}

		boolean forget(String id) {
			return find(id).filter(pending::remove).isPresent();
		}

	}

}
