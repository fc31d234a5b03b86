package dev.organic.synapse.internal.receive;

import java.util.List;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;

/** Picks this cell's events from the channel's: those for {@code in}, and broadcasts. */
public final class ChannelListener {

	private static final Audience EVERYONE = Audience.until((answer) -> false);

	private final RecentIds events = new RecentIds();

	private final RecentIds broadcasts = new RecentIds();

	private final Channel channel;

	private final EventReader reader;

	private final EventDelivery delivery;

	public ChannelListener(Channel channel, EventReader reader, EventDelivery delivery) {
		this.channel = channel;
		this.reader = reader;
		this.delivery = delivery;
	}

	/**
	 * A cell that sends again repeats several events of a key, which would look out of
	 * order.
	 */
	public void receive(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event = reader.event(record);
		Object chemical = inbound(event, record);
		if (chemical != null && event.isFromACell() && !delivery.hasInbox()) {
			events.once(event, () -> delivery.deliver(event, chemical, true, EVERYONE));
		}
		else if (chemical != null) {
			delivery.deliver(event, chemical, true, EVERYONE);
		}
	}

	/** A chemical that this cell emitted has already reached one of its instances. */
	private @Nullable Object inbound(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		String cell = event.cell();
		List<Channel.InboundEntry> open = (event.isFromACell() && cell.equals(channel.cell())) ? List.of()
				: channel.in()
					.stream()
					.filter((inbound) -> inbound.isOpenTo(cell) && inbound.listed().admits(event.type()))
					.toList();
		if (open.isEmpty()) {
			return null;
		}
		RestoredChemical chemical = reader.chemical(event, record);
		return (open.stream().anyMatch((inbound) -> inbound.listed().matches(chemical))
				&& !channel.broadcast().matches(chemical) && !comesByTheStore(event, chemical))
						? reader.deliverable(chemical) : null;
	}

	private boolean comesByTheStore(WireEvent event, Object chemical) {
		return event.attributes().containsKey(WireEvent.SHARED) && channel.share().matches(chemical);
	}

	public void receiveBroadcast(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event;
		try {
			event = reader.event(record);
		}
		catch (UnreadableRecordException ex) {
			// Where the group reads the topic too, it reports this once for the whole
			// cell.
			if (channel.in().isEmpty()) {
				throw ex;
			}
			return;
		}
		Object chemical = channel.instance().equals(event.attributes().get(WireEvent.INSTANCE)) ? null
				: broadcast(event, record);
		if (chemical != null) {
			broadcasts.once(event, () -> delivery.deliver(event, chemical, false, EVERYONE));
		}
	}

	private @Nullable Object broadcast(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		RestoredChemical chemical = channel.broadcast().admits(event.type()) ? reader.chemical(event, record) : null;
		return (chemical != null && channel.broadcast().matches(chemical) && !comesByTheStore(event, chemical))
				? reader.deliverable(chemical) : null;
	}

	/**
	 * Runs a dead letter in this instance, and throws unless the reactions have had it.
	 */
	public void runAgain(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event = reader.event(record);
		Object inbound = inbound(event, record);
		Object chemical = (inbound != null) ? inbound : broadcast(event, record);
		if (chemical == null) {
			throw new UnreadableRecordException("Neither in nor broadcast lists it. List it, or discard it.", null);
		}
		delivery.deliver(event, chemical, inbound != null, EVERYONE);
	}

}
