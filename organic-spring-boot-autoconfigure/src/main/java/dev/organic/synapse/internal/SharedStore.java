package dev.organic.synapse.internal;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoreListener;
import dev.organic.plasma.internal.store.StoredChemical;

/**
 * Keeps the shared chemicals the same everywhere. Each has a <em>slot</em>, which is its
 * key in a compacted topic, and the last record of a slot wins.
 * <p>
 * A local change takes effect at once and is <em>pending</em> until its own record comes
 * back. Meanwhile the slot's other records are only noted, since they come before it in
 * the log. When nothing is pending, the store is set to what the log says. That one rule
 * also takes back a change that was rolled back or could not be sent.
 */
final class SharedStore implements StoreListener {

	private final Map<String, Slot> slots = new HashMap<>();

	private final IdentityHashMap<StoredChemical, Slot> byEntry = new IdentityHashMap<>();

	private final IdentityHashMap<Object, Slot> held = new IdentityHashMap<>();

	/**
	 * What the topic's history has put in the store. Reactions get only what is left of
	 * it at the end. Null from then on.
	 */
	private @Nullable Map<String, StoredChemical> history = new LinkedHashMap<>();

	private final Synapse.Parts parts;

	private final Outlet outlet;

	private final Intake intake;

	private final StoreChanges store;

	SharedStore(Synapse.Parts parts, Outlet outlet, Intake intake) {
		this.parts = parts;
		this.outlet = outlet;
		this.intake = intake;
		this.store = parts.core().storeChanges("A shared store");
		outlet.onRefused(this::abandon);
	}

	@Override
	public boolean covers(Object chemical) {
		return parts.channel().share().test().test(chemical);
	}

	@Override
	public void record(StoreChange change) {
		StoredChemical added = change.added();
		Event put = (added != null) ? eventOf(added, change.overrides()) : null;
		List<Event> events = new ArrayList<>();
		List<Runnable> undo = new ArrayList<>();
		synchronized (this) {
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
					events.add(pend(tombstone(slot.key, Chemicals.typeOf(removed.chemical())), null));
				}
			}
			if (adding) {
				events.add(pend(Objects.requireNonNull(put), added));
			}
		}
		try {
			events.forEach((event) -> outlet.send(event, (added != null) ? added.chemical() : event.type(),
					() -> abandon(event)));
		}
		catch (RuntimeException ex) {
			// The store is about to put its own entries back.
			synchronized (this) {
				events.forEach((event) -> Objects.requireNonNull(slots.get(event.key())).pending.remove(event.id()));
				undo.forEach(Runnable::run);
			}
			throw ex;
		}
	}

	private Event eventOf(StoredChemical added, @Nullable List<Object> overrides) {
		Channel channel = parts.channel();
		String type = Chemicals.typeOf(added.chemical());
		String key = (overrides == null) ? UUID.randomUUID().toString()
				: ChemicalKeys.canonical(List.of(type, overrides));
		Event event = Wire.checked(
				Event.of(channel, channel.storeTopic(), key, type, parts.json().write(added.chemical()), parts.trace()),
				channel.maxRecordSize());
		Optional.ofNullable(added.expiresAt())
			.map((time) -> time.isAfter(Slot.LAST) ? Slot.LAST : time)
			.ifPresent((time) -> event.attributes().put(Event.EXPIRY, time.toString()));
		return event;
	}

	private Event tombstone(String key, String type) {
		return Event.of(parts.channel(), parts.channel().storeTopic(), key, type, null, Map.of());
	}

	private Event pend(Event event, @Nullable StoredChemical entry) {
		Slot slot = slots.computeIfAbsent(Objects.requireNonNull(event.key()), Slot::new);
		if (slot.entry != null && slot.entry != entry && slot.entry.isStored()) {
			store.replace(slot.entry, null, null, parts.core().participant());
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
	synchronized void abandon(Event event) {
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
					(earlier != null) ? earlier.expiresAt() : null, parts.core().participant()), id);
		}
	}

	/** Whether this very chemical is in the shared store. */
	synchronized boolean holds(Object chemical) {
		return held.containsKey(chemical);
	}

	void receive(ConsumerRecord<byte[], byte[]> record) {
		Event event = null;
		Logged logged = null;
		Wire.Unreadable fault = null;
		try {
			// Any tool may delete a slot with a bare tombstone.
			event = (record.value() == null && record.headers().lastHeader("ce_id") == null) ? null
					: Wire.read(record, parts.channel().maxRecordSize());
			logged = (event != null && record.value() != null && parts.channel().share().admits(event.type()))
					? logged(event, record) : null;
		}
		catch (Wire.Unreadable ex) {
			// It empties its slot, since after compaction a new instance would find
			// nothing else there.
			fault = ex;
		}
		if (record.key() != null) {
			apply(new String(record.key(), StandardCharsets.UTF_8), (event != null) ? event.id() : "", logged);
		}
		if (fault != null && history == null) {
			throw fault;
		}
		if (logged != null && event != null && isNewToThisCell(event)) {
			intake.deliver(event, logged.chemical(), parts.inbox(),
					new Audience(false, Intake::isDurable, (answer) -> false));
		}
	}

	private void apply(String key, String eventId, @Nullable Logged logged) {
		StoredChemical fresh;
		synchronized (this) {
			Slot slot = slots.computeIfAbsent(key, Slot::new);
			slot.pending.remove(eventId);
			slot.logged = logged;
			try {
				fresh = reconcile(slot);
			}
			catch (IllegalStateException full) {
				throw new PostponedException(full);
			}
		}
		if (history != null && (fresh != null || logged == null)) {
			history.compute(key, (same, older) -> fresh);
		}
		else if (fresh != null) {
			announce(fresh);
		}
	}

	void caughtUp() {
		Map<String, StoredChemical> read = Objects.requireNonNullElse(history, Map.of());
		history = null;
		read.values().stream().sorted(Comparator.comparingLong(StoredChemical::sequence)).forEach(this::announce);
	}

	private @Nullable Logged logged(Event event, ConsumerRecord<byte[], byte[]> record) {
		Object chemical = Wire.chemical(event, record, parts.channel().maxRecordSize(), parts.json());
		return covers(chemical)
				? new Logged(event.id(), parts.typed(chemical), event.instant(Event.EXPIRY), parts.remote(event))
				: null;
	}

	/**
	 * As on replay, a reaction that fails does not take the chemical out of the store.
	 */
	private void announce(StoredChemical fresh) {
		try {
			if (fresh.isStored()) {
				store.deliver(fresh, (reaction) -> !Intake.isDurable(reaction));
			}
		}
		catch (RuntimeException | Error ex) {
			FailureNotices.report(parts.core().announcer(), parts.core().participant().name() + "#share",
					fresh.chemical(), ex);
		}
	}

	/**
	 * Durable reactions run once in a cell. The inbox can tell that only of events that
	 * it would still remember.
	 */
	private boolean isNewToThisCell(Event event) {
		Instant time = event.instant("time");
		return parts.inbox() != null && !event.cell().equals(parts.channel().cell()) && time != null
				&& time.isAfter(Instant.now().minus(parts.channel().remember()))
				&& parts.core()
					.monitor()
					.reactions()
					.stream()
					.anyMatch((reaction) -> Intake.isDurable(reaction) && reaction.takes(event.type()));
	}

	/** Sets the store to what the log says, and returns what that added. */
	private @Nullable StoredChemical reconcile(Slot slot) {
		Logged logged = slot.logged;
		if (!slot.pending.isEmpty() || (logged != null && logged.id().equals(slot.heldId))) {
			return null;
		}
		boolean live = logged != null && !logged.isExpired();
		StoredChemical entry = (logged != null && live)
				? store.replace(slot.entry, logged.chemical(), logged.expiresAt(), logged.sender())
				: store.replace(slot.entry, null, null, parts.core().participant());
		hold(slot, entry, (logged != null) ? logged.id() : "");
		if (logged == null) {
			slots.remove(slot.key);
		}
		return entry;
	}

	/**
	 * Every instance lets a chemical expire by itself. This frees its slot in the topic,
	 * which is never used again.
	 */
	void sweep() {
		List<Event> tombstones = new ArrayList<>();
		synchronized (this) {
			for (Slot slot : slots.values()) {
				Logged logged = slot.logged;
				if (logged != null && logged.isExpired() && slot.pending.isEmpty() && tombstones.size() < 5000) {
					tombstones.add(pend(tombstone(slot.key, Chemicals.typeOf(logged.chemical())), null));
				}
			}
		}
		tombstones.forEach((event) -> outlet.sendNow(event, event.type(), () -> abandon(event)));
	}

	private record Logged(String id, Object chemical, @Nullable Instant expiresAt, Participant sender) {

		boolean isExpired() {
			return expiresAt != null && !expiresAt.isAfter(Instant.now());
		}

	}

	private static final class Slot {

		private static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");

		/** What each unconfirmed change put here, by its event's id and in order. */
		private final Map<String, @Nullable StoredChemical> pending = new LinkedHashMap<>(2);

		private final String key;

		private @Nullable Logged logged;

		private @Nullable StoredChemical entry;

		private String heldId = "";

		Slot(String key) {
			this.key = key;
		}

	}

}
