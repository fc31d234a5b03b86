package dev.organic.synapse.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.ReactionRegistry;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.receive.AwaitedReplies;
import dev.organic.synapse.internal.receive.ChannelListener;
import dev.organic.synapse.internal.receive.DeadLetters;
import dev.organic.synapse.internal.receive.EventDelivery;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.receive.TopicFollower;
import dev.organic.synapse.internal.send.EventSender;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.send.OutboundTap;
import dev.organic.synapse.internal.send.ReplySender;
import dev.organic.synapse.internal.share.SharePublisher;
import dev.organic.synapse.internal.share.ShareReader;
import dev.organic.synapse.internal.share.SharedSlots;
import dev.organic.synapse.internal.wire.Channel;

/**
 * One open synapse: puts its parts together, and starts those that read once the broker
 * is there.
 */
public final class Synapse {

	private static final Duration CATCH_UP = Duration.ofSeconds(30);

	/** Allows for clocks that differ. A reply that no one waits for is ignored. */
	private static final long REPLY_LEEWAY_MILLIS = 60_000;

	private static final Duration SWEEP = Duration.ofSeconds(10);

	private static final Log logger = LogFactory.getLog(KafkaSynapse.class);

	private final List<TopicFollower> followers = new ArrayList<>();

	private final List<Runnable> closing = new ArrayList<>();

	private final String name;

	private final Channel channel;

	private final @Nullable InboxTable inbox;

	private final BrokerWatch broker;

	private final EventSender sender;

	private final @Nullable ConcurrentMessageListenerContainer<byte[], byte[]> group;

	private final @Nullable SharePublisher shared;

	private final @Nullable TopicFollower storeFollower;

	private final @Nullable TopicFollower replyFollower;

	private boolean listening;

	private long sweptAt = System.nanoTime();

	Synapse(Channel channel, PlasmaParts plasma, Services services, Consumer<Synapse> closed) {
		long now = System.currentTimeMillis();
		Participant owner = plasma.participant();
		KafkaClients clients = services.clients();
		this.name = owner.name();
		this.channel = channel;
		this.inbox = services.inbox();
		this.broker = new BrokerWatch(channel, clients, this::whileUp);
		this.sender = new EventSender(channel, clients, broker, services.transactions(), owner, plasma.calls(),
				plasma.announcer(), services.durable());
		EventWriter writer = new EventWriter(channel, services.json(), plasma.calls());
		EventReader reader = new EventReader(channel, services.json(), plasma.types(), plasma.monitor().participants());
		EventDelivery delivery = new EventDelivery(channel, reader, new ReplySender(writer, sender), plasma.calls(),
				plasma.selectiveEmitters("Synapses"), owner);
		DeadLetters dead = new DeadLetters(channel, clients);
		ChannelListener listener = new ChannelListener(channel, reader, delivery, inbox);
		AwaitedReplies replies = new AwaitedReplies(reader);
		this.group = channel.in().isEmpty() ? null : listener.container(clients, dead);
		if (channel.share().patterns().isEmpty()) {
			this.shared = null;
			this.storeFollower = null;
		}
		else {
			StoreChanges store = plasma.storeChanges("A shared store");
			SharedSlots slots = new SharedSlots(store, writer, owner);
			ShareReader shareReader = new ShareReader(channel, slots, reader, delivery, inbox, store, plasma.monitor(),
					(chemical, error) -> FailureNotices.report(plasma.announcer(), name + "#share", chemical, error));
			sender.onRefused(slots::abandon);
			this.shared = new SharePublisher(channel, slots, writer, sender);
			this.storeFollower = new TopicFollower(clients, dead, channel.storeTopic(), 0, shareReader::receive,
					shareReader::caughtUp);
			followers.add(storeFollower);
		}
		this.replyFollower = channel.sends() ? new TopicFollower(clients, dead, channel.repliesTopic(),
				now - REPLY_LEEWAY_MILLIS, replies::receive, () -> {
				}) : null;
		if (!channel.broadcast().patterns().isEmpty()) {
			followers.add(new TopicFollower(clients, dead, channel.name(), now, listener::receiveBroadcast, () -> {
			}));
		}
		if (channel.sends()) {
			tap(plasma.registry(), owner, new OutboundTap(writer, sender, plasma.calls(), plasma.questions(),
					replies::expect, this::isShared));
		}
		if (shared != null) {
			closing.add(plasma.storeChanges("A shared store").listen(shared));
		}
		closing.add(() -> closed.accept(this));
		broker.start();
		sender.start();
	}

	private void tap(ReactionRegistry registry, Participant owner, OutboundTap tap) {
		List<ChemicalPattern> patterns = Stream.of(channel.out(), channel.broadcast())
			.flatMap((listed) -> listed.patterns().stream())
			.toList();
		ReactionInfo info = owner.reaction(name + "#out").describe(ReactionInfo.Description.inline(patterns));
		closing.add(registry.tap(info, new Selector(patterns, Channel::mayCross), tap)::close);
	}

	private boolean isShared(Object chemical) {
		return shared != null && shared.slots().holds(chemical);
	}

	String name() {
		return name;
	}

	/**
	 * Waits a while for the shared store, if the broker is there. Readiness waits for it
	 * in any case.
	 */
	public void listen() {
		synchronized (this) {
			listening = true;
			if (broker.isUp()) {
				startReaders();
			}
		}
		long start = System.nanoTime();
		while (!status().caughtUp() && (broker.isUp() || !broker.wasProbed())
				&& System.nanoTime() - start < CATCH_UP.toNanos() && !Thread.currentThread().isInterrupted()) {
			LockSupport.parkNanos(10_000_000);
		}
	}

	private synchronized void startReaders() {
		Optional.ofNullable(replyFollower).ifPresent(TopicFollower::start);
		if (listening) {
			followers.forEach(TopicFollower::start);
			// Events wait for the shared store, which their reactions may look in.
			if (group != null && !group.isRunning() && status().caughtUp()) {
				group.start();
			}
		}
	}

	private void whileUp() {
		startReaders();
		if (System.nanoTime() - sweptAt > SWEEP.toNanos()) {
			sweptAt = System.nanoTime();
			try {
				Optional.ofNullable(shared).ifPresent(SharePublisher::sweep);
				if (inbox != null && (group != null || shared != null)) {
					inbox.forgetExpired();
				}
			}
			catch (RuntimeException ex) {
				logger.warn("The synapse " + name() + " cannot tidy up, and will try again: " + ex);
			}
		}
	}

	public synchronized void stopListening() {
		listening = false;
		followers.forEach(TopicFollower::signal);
		if (group != null) {
			group.stop();
		}
		followers.forEach(TopicFollower::stop);
	}

	Synapses.Status status() {
		return new Synapses.Status(channel.name(),
				Stream.concat(Stream.ofNullable(broker.fault()), followers.stream().map(TopicFollower::stalled))
					.filter(Objects::nonNull)
					.findFirst()
					.orElse(null),
				storeFollower == null || storeFollower.isCaughtUp(), sender.queued());
	}

	public void close() {
		closing.forEach(Runnable::run);
		stopListening();
		sender.close();
		broker.close();
		Optional.ofNullable(replyFollower).ifPresent(TopicFollower::stop);

	}

	/**
	 * What a synapse takes from the application.
	 *
	 * @param inbox null without a database, as {@code durable} is
	 */
	record Services(ChemicalJson json, Transactions transactions, KafkaClients clients, @Nullable InboxTable inbox,
			@Nullable DurableDelivery durable) {
	}

}
