package dev.organic.synapse.internal.share;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.receive.EventDelivery;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Gives the records of the store's topic to the {@link SharedSlots}, and what they add to
 * the reactions. Only the thread that follows the topic uses it.
 */
public final class ShareReader {

	/**
	 * What the topic's history has put in the store. Reactions get only what is left of
	 * it at the end. Null from then on.
	 */
	private @Nullable Map<String, StoredChemical> history = new LinkedHashMap<>();

	private final Channel channel;

	private final SharedSlots slots;

	private final EventReader reader;

	private final EventDelivery delivery;

	private final @Nullable InboxTable inbox;

	private final StoreChanges store;

	private final PlasmaMonitor monitor;

	private final BiConsumer<Object, Throwable> failures;

	/**
	 * Makes a reader.
	 * @param failures is told of a chemical on which a reaction has failed
	 */
	public ShareReader(Channel channel, SharedSlots slots, EventReader reader, EventDelivery delivery,
			@Nullable InboxTable inbox, StoreChanges store, PlasmaMonitor monitor,
			BiConsumer<Object, Throwable> failures) {
		this.channel = channel;
		this.slots = slots;
		this.reader = reader;
		this.delivery = delivery;
		this.inbox = inbox;
		this.store = store;
		this.monitor = monitor;
		this.failures = failures;
	}

	public void receive(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event = null;
		LoggedChemical logged = null;
		UnreadableRecordException fault = null;
		try {
			// Any tool may delete a slot with a bare tombstone.
			event = (record.value() == null && record.headers().lastHeader("ce_id") == null) ? null
					: reader.event(record);
			logged = (event != null && record.value() != null && channel.share().admits(event.type()))
					? logged(event, record) : null;
		}
		catch (UnreadableRecordException ex) {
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
			delivery.deliver(event, logged.chemical(), inbox,
					new Audience(false, EventDelivery::isDurable, (answer) -> false));
		}
	}

	private void apply(String key, String eventId, @Nullable LoggedChemical logged) {
		StoredChemical fresh = slots.follow(key, eventId, logged);
		if (history != null && (fresh != null || logged == null)) {
			history.compute(key, (same, older) -> fresh);
		}
		else if (fresh != null) {
			announce(fresh);
		}
	}

	public void caughtUp() {
		Map<String, StoredChemical> read = Objects.requireNonNullElse(history, Map.of());
		history = null;
		read.values().stream().sorted(Comparator.comparingLong(StoredChemical::sequence)).forEach(this::announce);
	}

	private @Nullable LoggedChemical logged(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		Object chemical = reader.chemical(event, record);
		return channel.share().matches(chemical)
				? new LoggedChemical(event.id(), chemical, event.instant(WireEvent.EXPIRY), reader.senderOf(event))
				: null;
	}

	/**
	 * As on replay, a reaction that fails does not take the chemical out of the store.
	 */
	private void announce(StoredChemical fresh) {
		try {
			if (fresh.isStored()) {
				store.deliver(fresh, (reaction) -> !EventDelivery.isDurable(reaction));
			}
		}
		catch (RuntimeException | Error ex) {
			failures.accept(fresh.chemical(), ex);
		}
	}

	/**
	 * Durable reactions run once in a cell. The inbox can tell that only of events that
	 * it would still remember.
	 */
	private boolean isNewToThisCell(WireEvent event) {
		Instant time = event.instant("time");
		return inbox != null && !event.cell().equals(channel.cell()) && time != null
				&& time.isAfter(Instant.now().minus(channel.remember()))
				&& monitor.reactions()
					.stream()
					.anyMatch((reaction) -> EventDelivery.isDurable(reaction) && reaction.takes(event.type()));
	}

}
