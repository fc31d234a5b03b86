package dev.organic.synapse.internal.send;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * The way out. With a database an event is a row of the outbox until the broker has
 * acknowledged it. Without one it waits in memory.
 */
public final class EventSender {

	private final Map<String, TopicProducer> producers = new ConcurrentHashMap<>();

	private final Map<String, MemoryQueue> queues = new ConcurrentHashMap<>();

	private final Channel channel;

	private final KafkaClients clients;

	private final BrokerWatch broker;

	private final Transactions transactions;

	private final SendGuard storeGuard;

	private final UnsentEvents unsent;

	private @Nullable DurableDelivery durable;

	private @Nullable ReactionCall outbox;

	private volatile boolean closed;

	/**
	 * Makes a sender.
	 * @param owner the synapse's organelle
	 * @param storeGuard has a say in the events of the store's topic
	 */
	public EventSender(KafkaClients clients, BrokerWatch broker, Transactions transactions, Participant owner,
			Announcer announcer, SendGuard storeGuard) {
		this.channel = clients.channel();
		this.clients = clients;
		this.broker = broker;
		this.transactions = transactions;
		this.storeGuard = storeGuard;
		this.unsent = new UnsentEvents(owner.reaction("synapse:" + channel.name()), announcer);
	}

	/** Makes events wait in the outbox. It comes before the first is sent. */
	public void useOutbox(DurableDelivery delivery, HandedOverCalls calls) {
		durable = delivery;
		outbox = delivery.register(
				new DurableDelivery.Registration(unsent.info(), FieldPath.of("lane"), null, (row) -> null,
						(row) -> Map.of(), calls, unsent.announcer(), () -> DeclaredTransaction.DEFAULT, broker::isUp,
						CallPolicy.of(unsent.info().id(), delivery.defaultBackoff())),
				new OutboxRelay(this::producer, this::guard, broker, unsent, channel.storeTopic()));
	}

	private TopicProducer producer(String topic) {
		return producers.computeIfAbsent(topic, (same) -> new TopicProducer(clients, broker, topic));
	}

	private SendGuard guard(String topic) {
		return topic.equals(channel.storeTopic()) ? storeGuard : SendGuard.NONE;
	}

	/** Sends an event once this thread's transaction has committed. */
	public void send(WireEvent event, Object chemical) {
		SendGuard guard = guard(event.topic());
		if (outbox == null) {
			transactions.onCompletion(Completion.of(() -> sendNow(event, chemical), () -> guard.abandoned(event)));
			return;
		}
		try {
			outbox.receive(event.toRow());
		}
		catch (Throwable ex) {
			throw Failures.unchecked(ex, unsent.info().id(), chemical);
		}
		if (guard != SendGuard.NONE) {
			transactions.onCompletion(Completion.of(() -> guard.committed(event), () -> guard.abandoned(event)));
		}
	}

	/** Sends an event from memory, whatever becomes of this thread's transaction. */
	void sendNow(WireEvent event, Object chemical) {
		if (closed) {
			unsent.report(event, chemical, guard(event.topic()),
					new RejectedExecutionException("The synapse has stopped."));
			return;
		}
		queues
			.computeIfAbsent(event.topic(),
					(topic) -> new MemoryQueue(topic, producer(topic), broker, guard(topic), unsent,
							channel.sendTimeout())
						.start())
			.add(event, chemical);
	}

	/** Whether the outbox still has a row that will be sent in this event's lane. */
	public boolean hasRowsLike(WireEvent event) {
		return durable != null && durable.hasRows(unsent.info().id(), event.lane());
	}

	public int queued() {
		return queues.values().stream().mapToInt(MemoryQueue::size).sum();
	}

	/** Why a topic's events do not leave, if they do not. */
	public @Nullable String fault(String topic) {
		TopicProducer producer = producers.get(topic);
		MemoryQueue queue = queues.get(topic);
		String fault = (producer != null) ? producer.fault() : null;
		return (fault != null || queue == null) ? fault
				: (queue.size() > 0 && broker.isUp() && !broker.canUse(topic)) ? broker.faultOf(topic) : queue.fault();
	}

	public void recheck() {
		producers.values().forEach(TopicProducer::recheck);
	}

	public void close() {
		closed = true;
		queues.values().forEach(MemoryQueue::signal);
		if (outbox != null) {
			outbox.closed();
		}
		queues.values().forEach(MemoryQueue::close);
		producers.values().forEach(TopicProducer::close);
	}

}
