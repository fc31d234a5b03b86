package dev.organic.synapse.internal;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import org.springframework.kafka.KafkaException;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.ListenerExecutionFailedException;
import org.springframework.kafka.listener.MessageListener;

import dev.organic.plasma.internal.dispatch.Audience;

/**
 * Reads the channel's events: as a member of the cell's group for {@code in}, and alone
 * for {@code broadcast}.
 */
final class Listener {

	private static final int REMEMBERED_BROADCASTS = 10_000;

	private static final Audience EVERYONE = Audience.until((answer) -> false);

	/** Only the broadcast's thread uses it. */
	private final Set<String> broadcasts = new LinkedHashSet<>();

	private final Synapse.Parts parts;

	private final Channel channel;

	private final Intake intake;

	Listener(Synapse.Parts parts, Intake intake) {
		this.parts = parts;
		this.channel = parts.channel();
		this.intake = intake;
	}

	/**
	 * The offsets of handled batches are committed five times a second, and up to a
	 * record that fails.
	 */
	ConcurrentMessageListenerContainer<byte[], byte[]> container() {
		ContainerProperties properties = new ContainerProperties(channel.name());
		properties.setGroupId(channel.group());
		properties.setAckMode(ContainerProperties.AckMode.TIME);
		properties.setAckTime(200);
		properties.setPollTimeout(500);
		properties.setAuthExceptionRetryInterval(Duration.ofSeconds(5));
		properties.setStopImmediate(true);
		properties.setMessageListener((MessageListener<byte[], byte[]>) this::receive);
		ConcurrentMessageListenerContainer<byte[], byte[]> container = new ConcurrentMessageListenerContainer<>(
				parts.clients().groupConsumers(), properties);
		container.setBeanName("organic-" + channel.name());
		container.setConcurrency(channel.concurrency());
		container.setCommonErrorHandler(errorHandler());
		return container;
	}

	@SuppressWarnings("unchecked")
	private DefaultErrorHandler errorHandler() {
		DeadLetters dead = new DeadLetters(parts);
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
		Event event = Wire.read(record, channel.maxRecordSize());
		String cell = event.cell();
		List<Channel.Inlet> open = cell.equals(channel.cell()) ? List.of()
				: channel.in()
					.stream()
					.filter((inlet) -> inlet.isOpenTo(cell) && inlet.listed().admits(event.type()))
					.toList();
		if (!open.isEmpty()) {
			Object chemical = Wire.chemical(event, record, channel.maxRecordSize(), parts.json());
			if (open.stream().anyMatch((inlet) -> inlet.listed().test().test(chemical))
					&& !channel.broadcast().test().test(chemical) && !comesByTheStore(event, chemical)) {
				intake.deliver(event, parts.typed(chemical), parts.inbox(), EVERYONE);
			}
		}
	}

	private boolean comesByTheStore(Event event, Object chemical) {
		return event.attributes().containsKey(Event.SHARED) && channel.share().test().test(chemical);
	}

	void receiveBroadcast(ConsumerRecord<byte[], byte[]> record) {
		Event event;
		try {
			event = Wire.read(record, channel.maxRecordSize());
		}
		catch (Wire.Unreadable ex) {
			// Where the group reads the topic too, it reports this once for the whole
			// cell.
			if (channel.in().isEmpty()) {
				throw ex;
			}
			return;
		}
		String id = event.cell() + " " + event.id();
		if (channel.broadcast().admits(event.type())
				&& !channel.instance().equals(event.attributes().get(Event.INSTANCE)) && !broadcasts.contains(id)) {
			Object chemical = Wire.chemical(event, record, channel.maxRecordSize(), parts.json());
			if (channel.broadcast().test().test(chemical) && !comesByTheStore(event, chemical)) {
				intake.deliver(event, parts.typed(chemical), null, EVERYONE);
				broadcasts.add(id);
				if (broadcasts.size() > REMEMBERED_BROADCASTS) {
					broadcasts.remove(broadcasts.iterator().next());
				}
			}
		}
	}

}
