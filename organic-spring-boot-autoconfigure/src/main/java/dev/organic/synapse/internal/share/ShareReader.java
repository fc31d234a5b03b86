package dev.organic.synapse.internal.share;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.SynapseLog;
import dev.organic.synapse.internal.receive.EventDelivery;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.TopicFollower;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Gives the records of the store's topic to the {@link SharedSlots}, and what they add to
 * the reactions. Of the topic's history, those get only what is left at its end.
 */
public final class ShareReader implements TopicFollower.Listener {

	private static final Audience DURABLE = new Audience(false, EventDelivery::isDurable, (answer) -> false);

	/** The history's latest records, for the durable reactions. */
	private final Map<String, ConsumerRecord<byte[], byte[]>> history = new LinkedHashMap<>();

	/** Why those of the history's latest records that cannot be read cannot. */
	private final Map<String, String> unreadable = new LinkedHashMap<>();

	private final MissedRemovals missed;

	private final Channel channel;

	private final SharedSlots slots;

	private final EventReader reader;

	private final EventDelivery delivery;

	private final PlasmaMonitor monitor;

	private final Consumer<StoredChemical> reactions;

	private boolean live;

	private volatile Instant compactedUntil = Instant.MIN;

	/**
	 * Makes a reader.
	 * @param reactions gives a stored chemical to those that are not durable
	 */
	public ShareReader(KafkaClients clients, SharedSlots slots, EventReader reader, EventDelivery delivery,
			PlasmaMonitor monitor, Consumer<StoredChemical> reactions) {
		this.missed = new MissedRemovals(clients, slots);
		this.channel = clients.channel();
		this.slots = slots;
		this.reader = reader;
		this.delivery = delivery;
		this.monitor = monitor;
		this.reactions = reactions;
	}

	@Override
	public void receive(ConsumerRecord<byte[], byte[]> record) {
		String key = WireFormat.text(record.key());
		WireEvent event = null;
		LoggedWrite.Content content = null;
		UnreadableRecordException fault = null;
		try {
			// Any tool may delete a slot with a bare tombstone.
			event = (record.value() == null && record.headers().lastHeader("ce_id") == null) ? null
					: reader.event(record);
			content = (event != null) ? contentOf(event, record) : null;
		}
		catch (UnreadableRecordException ex) {
			// It empties its slot, since after compaction a new instance would find
			// nothing else there.
			fault = ex;
		}
		if (key == null && fault != null && live) {
			throw fault;
		}
		if (key == null || (event != null && !channel.share().admits(event.type()) && !slots.knows(key))) {
			return;
		}
		boolean latest = slots.follow(key, writeOf(record, event, content), record.offset());
		boolean durable = latest && event != null && content != null && isForDurableReactions(event);
		if (live) {
			announce();
			if (fault != null && latest) {
				throw fault;
			}
			if (durable) {
				delivery.deliver(Objects.requireNonNull(event), Objects.requireNonNull(content).chemical(), true,
						DURABLE);
			}
		}
		else if (latest) {
			history.remove(key);
			history.computeIfAbsent(key, (same) -> durable ? record : null);
			String reason = (fault != null) ? fault.getMessage() : null;
			unreadable.compute(key, (same, earlier) -> reason);
		}
	}

	private LoggedWrite.@Nullable Content contentOf(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		Object chemical = (record.value() != null && channel.share().admits(event.type()))
				? reader.chemical(event, record) : null;
		return (chemical != null && channel.share().matches(chemical))
				? new LoggedWrite.Content(chemical, event.instant(WireEvent.EXPIRY), reader.senderOf(event),
						new ProducerRecord<>(record.topic(), null, record.key(), record.value(), record.headers()))
				: null;
	}

	private LoggedWrite writeOf(ConsumerRecord<byte[], byte[]> record, @Nullable WireEvent event,
			LoggedWrite.@Nullable Content content) {
		Instant written = timeOf(WireFormat.header(record.headers(), "ce_" + WireEvent.WRITTEN));
		Instant time = (written != null) ? written : timeOf((event != null) ? event.attributes().get("time") : null);
		return new LoggedWrite(
				new Stamp((time != null) ? time : Instant.ofEpochMilli(record.timestamp()),
						(event != null) ? event.uniqueId() : ""),
				written != null, event != null && channel.instance().equals(event.attributes().get(WireEvent.INSTANCE)),
				record.value() == null, (event != null) ? event.type() : "removed", content);
	}

	/** A time that is malformed, or leaves no room for a later one, counts as none. */
	private static @Nullable Instant timeOf(@Nullable String text) {
		try {
			Instant time = (text != null) ? OffsetDateTime.parse(text).toInstant() : null;
			return (time != null && time.isBefore(WireEvent.LAST_TIME)) ? time : null;
		}
		catch (DateTimeParseException ex) {
			return null;
		}
	}

	/** Those of the cell that stored it were recorded with the change. */
	private boolean isForDurableReactions(WireEvent event) {
		return !(event.isFromACell() && event.cell().equals(channel.cell())) && monitor.reactions()
			.stream()
			.anyMatch((reaction) -> EventDelivery.isDurable(reaction.principal()) && reaction.takes(event.type()));
	}

	@Override
	public boolean catchUp(
			BiPredicate<ConsumerRecord<byte[], byte[]>, Consumer<ConsumerRecord<byte[], byte[]>>> attempts) {
		live = true;
		announce();
		unreadable.entrySet()
			.stream()
			.findFirst()
			.ifPresent((first) -> SynapseLog.get()
				.warn(Notation.oneLine("%d keys of %s are empty here, since their records cannot be read. The first: %s"
					.formatted(unreadable.size(), channel.storeTopic(), first.getValue()))));
		unreadable.clear();
		for (Iterator<ConsumerRecord<byte[], byte[]>> left = history.values().iterator(); left.hasNext(); left
			.remove()) {
			if (!attempts.test(left.next(), this::runIfCurrent)) {
				return false;
			}
		}
		return true;
	}

	/**
	 * Gives a record to the durable reactions, unless its slot has moved on. Any thread
	 * may.
	 */
	public void runIfCurrent(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event = reader.event(record);
		LoggedWrite latest = slots.withLog((log) -> log.latest(String.valueOf(event.key())));
		LoggedWrite.Content content = (latest != null && latest.stamp().id().equals(event.uniqueId()))
				? contentOf(event, record) : null;
		if (content != null && !content.isExpired() && isForDurableReactions(event)) {
			delivery.deliver(event, content.chemical(), true, DURABLE);
		}
	}

	/** Names, as the inbox does, the stored chemicals that durable reactions have had. */
	public List<String> deliveredAndStored() {
		return slots.withLog(SharedLog::filled)
			.values()
			.stream()
			.map((write) -> Objects.requireNonNull(write.content()).record())
			.map((written) -> {
				ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>(written.topic(), 0, 0, written.key(),
						written.value());
				written.headers().forEach(record.headers()::add);
				return reader.event(record);
			})
			.filter(this::isForDurableReactions)
			.map(delivery::keyOf)
			.toList();
	}

	private void announce() {
		slots.takeUnannounced().stream().filter(StoredChemical::isStored).forEach(reactions);
	}

	@Override
	public void skipped(long timestamp) {
		compactedUntil = Collections.max(List.of(compactedUntil, Instant.ofEpochMilli(timestamp)));
		if (live) {
			missed.suspect();
		}
	}

	/** Before about this time, the topic had records that were never read. */
	public Instant compactedUntil() {
		return compactedUntil;
	}

	@Override
	public void polled() {
		announce();
		missed.dropIfDue();
	}

}
