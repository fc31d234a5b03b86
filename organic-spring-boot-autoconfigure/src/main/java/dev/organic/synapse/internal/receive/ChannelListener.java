package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import org.springframework.kafka.KafkaException;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.ListenerExecutionFailedException;
import org.springframework.kafka.listener.MessageListener;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Reads the channel's events: as a member of the cell's group for {@code in}, and alone
 * for {@code broadcast}.
 */
public final class ChannelListener {

	private static final int REMEMBERED_BROADCASTS = 10_000;

	private static final Audience EVERYONE = Audience.until((answer) -> false);

	/** Only the broadcast's thread uses it. */
	private final Set<String> broadcasts = new LinkedHashSet<>();

	private final Channel channel;

	private final EventReader reader;

	private final EventDelivery delivery;

	private final @Nullable InboxTable inbox;

	public ChannelListener(Channel channel, EventReader reader, EventDelivery delivery, @Nullable InboxTable inbox) {
		this.channel = channel;
		this.reader = reader;
		this.delivery = delivery;
		this.inbox = inbox;
	}

	/**
	 * The offsets of handled batches are committed five times a second, and up to a
	 * record that fails.
	 */
	public ConcurrentMessageListenerContainer<byte[], byte[]> container(KafkaClients clients, DeadLetters dead) {
		ContainerProperties properties = new ContainerProperties(channel.name());
		properties.setGroupId(channel.group());
		properties.setAckMode(ContainerProperties.AckMode.TIME);
		properties.setAckTime(200);
		properties.setPollTimeout(500);
		properties.setAuthExceptionRetryInterval(Duration.ofSeconds(5));
		properties.setStopImmediate(true);
		properties.setMessageListener((MessageListener<byte[], byte[]>) this::receive);
		ConcurrentMessageListenerContainer<byte[], byte[]> container = new ConcurrentMessageListenerContainer<>(
				clients.groupConsumers(), properties);
		container.setBeanName("organic-" + channel.name());
		container.setConcurrency(channel.concurrency());
		container.setCommonErrorHandler(errorHandler(dead));
		return container;
	}

	@SuppressWarnings("unchecked")
	private static DefaultErrorHandler errorHandler(DeadLetters dead) {
		DefaultErrorHandler handler = new DefaultErrorHandler(
				(record, failure) -> dead.bury((ConsumerRecord<byte[], byte[]>) record, own(failure)));
		handler.setBackOffFunction((record, failure) -> dead.backOff(own(failure)));
		handler.setClassifications(Map.of(), true);
		handler.setLogLevel(KafkaException.Level.DEBUG);
		return handler;
	}

	private static Throwable own(Exception failure) {
		return (failure instanceof ListenerExecutionFailedException && failure.getCause() != null) ? failure.getCause()
				: failure;
	}

	/** A chemical that this cell emitted has already reached one of its instances. */
	private void receive(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event = reader.event(record);
		String cell = event.cell();
		List<Channel.InboundEntry> open = cell.equals(channel.cell()) ? List.of()
				: channel.in()
					.stream()
					.filter((inbound) -> inbound.isOpenTo(cell) && inbound.listed().admits(event.type()))
					.toList();
		if (!open.isEmpty()) {
			RestoredChemical chemical = reader.chemical(event, record);
			if (open.stream().anyMatch((inbound) -> inbound.listed().matches(chemical))
					&& !channel.broadcast().matches(chemical) && !comesByTheStore(event, chemical)) {
				delivery.deliver(event, reader.deliverable(chemical), inbox, EVERYONE);
			}
		}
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
		String id = event.cell() + " " + event.id();
		if (channel.broadcast().admits(event.type())
				&& !channel.instance().equals(event.attributes().get(WireEvent.INSTANCE)) && !broadcasts.contains(id)) {
			RestoredChemical chemical = reader.chemical(event, record);
			if (channel.broadcast().matches(chemical) && !comesByTheStore(event, chemical)) {
				delivery.deliver(event, reader.deliverable(chemical), null, EVERYONE);
				broadcasts.add(id);
				if (broadcasts.size() > REMEMBERED_BROADCASTS) {
					broadcasts.remove(broadcasts.iterator().next());
				}
			}
		}
	}

}
