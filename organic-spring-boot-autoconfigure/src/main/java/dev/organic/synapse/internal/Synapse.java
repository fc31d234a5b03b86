package dev.organic.synapse.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.ReactionRegistry;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.StoppableThread;
import dev.organic.synapse.internal.broker.SynapseLog;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.receive.AwaitedReplies;
import dev.organic.synapse.internal.receive.ChannelListener;
import dev.organic.synapse.internal.receive.DeadLetterOffice;
import dev.organic.synapse.internal.receive.DeadLetterTopic;
import dev.organic.synapse.internal.receive.EventDelivery;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.GroupReader;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.receive.TopicFollower;
import dev.organic.synapse.internal.receive.TopicReader;
import dev.organic.synapse.internal.send.EventSender;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.send.OutboundTap;
import dev.organic.synapse.internal.send.ReplySender;
import dev.organic.synapse.internal.send.SendGuard;
import dev.organic.synapse.internal.wire.Channel;

/** One open synapse: puts its parts together, and starts and stops them. */
public final class Synapse {

	private static final Duration CATCH_UP = Duration.ofSeconds(30);

	/** Allows for clocks that differ. A reply that no one waits for is ignored. */
	private static final long REPLY_LEEWAY_MILLIS = 60_000;

	private static final Duration SWEEP = Duration.ofSeconds(10);

	private static final long UPKEEP_MILLIS = 200;

	private static final long STOP_MILLIS = 10_000;

	private final List<TopicReader> readers = new ArrayList<>();

	private final List<StoppableThread> reading = new ArrayList<>();

	private final List<Runnable> closing = new ArrayList<>();

	private final StoppableThread upkeep = new StoppableThread("upkeep", this::keepUp);

	private final String name;

	private final Channel channel;

	private final KafkaClients clients;

	private final @Nullable InboxTable inbox;

	private final BrokerWatch broker;

	private final EventSender sender;

	private final DeadLetterOffice dead;

	private final ChannelLetters letters;

	private final PartFaults faults;

	private final AwaitedReplies replies;

	private final @Nullable SharedStore shared;

	private final AtomicReference<@Nullable TopicFollower> replyFollower = new AtomicReference<>();

	private volatile @Nullable StoppableThread readingReplies;

	Synapse(Channel channel, PlasmaParts plasma, Services services, Consumer<Synapse> closed) {
		Participant owner = plasma.participant();
		this.name = owner.name();
		this.channel = channel;
		this.clients = services.clients();
		this.inbox = services.inbox();
		this.broker = new BrokerWatch(channel, clients);
		this.faults = new PartFaults(channel.name());
		EventWriter writer = new EventWriter(channel, services.json(), plasma.calls());
		EventReader reader = new EventReader(channel, services.json(), plasma.types(), plasma.monitor().participants());
		SharedStore store = channel.shares() ? new SharedStore(clients, broker, plasma, writer) : null;
		this.shared = store;
		this.sender = new EventSender(clients, broker, services.transactions(), owner, plasma.announcer(),
				(store != null) ? store.guard() : SendGuard.NONE);
		EventDelivery delivery = new EventDelivery(channel, reader, new ReplySender(writer, sender), plasma.calls(),
				plasma.selectiveEmitters("Synapses"), owner, inbox);
		this.dead = new DeadLetterOffice(channel, new TopicProducer(clients, broker, channel.deadTopic()), delivery,
				plasma.announcer(), services.deadLetters());
		this.replies = new AwaitedReplies(reader, this::readReplies);
		ChannelListener listener = new ChannelListener(channel, reader, delivery);
		this.letters = new ChannelLetters(channel, new DeadLetterTopic(clients, dead.producer()), reader,
				(record) -> runAgain(record, listener));
		if (store != null) {
			store.connect(sender, reader, dead);
		}
		addParts(listener);
		if (services.durable() != null) {
			sender.useOutbox(services.durable(), plasma.calls());
		}
		if (channel.sends()) {
			tap(plasma.registry(), owner, new OutboundTap(writer, sender, plasma.calls(), plasma.questions(),
					replies::expect, (chemical) -> store != null && store.holds(chemical)));
		}
		if (store != null) {
			owner.declareShared(channel.share().patterns());
			closing.add(store.publish(sender));
		}
		closing.add(() -> closed.accept(this));
		broker.start();
		upkeep.start();
	}

	private void addParts(ChannelListener listener) {
		faults.add("broker", broker::fault);
		faults.add("out", () -> sender.fault(channel.name()));
		faults.add("replies out", () -> sender.fault(channel.repliesTopic()));
		faults.add("replies in", () -> Optional.ofNullable(replyFollower.get()).map(TopicFollower::fault).orElse(null));
		faults.add("share out", () -> sender.fault(channel.storeTopic()));
		if (shared != null) {
			addReader("share in", shared.follower());
		}
		if (!channel.broadcast().patterns().isEmpty()) {
			addReader("broadcast in", new TopicFollower(clients, broker, dead, channel.name(),
					System.currentTimeMillis(), listener::receiveBroadcast));
		}
		for (int number = 1; number <= channel.concurrency() && !channel.in().isEmpty(); number++) {
			// Events wait for the shared store, which their reactions may look in.
			addReader((number == 1) ? "in" : "in " + number, new GroupReader(clients, dead,
					() -> broker.canUse(channel.name()) && isCaughtUp(), listener::receive));
		}
	}

	private void addReader(String part, TopicReader reader) {
		readers.add(reader);
		faults.add(part, reader::fault);
	}

	private void tap(ReactionRegistry registry, Participant owner, OutboundTap tap) {
		List<ChemicalPattern> patterns = Stream.of(channel.out(), channel.broadcast())
			.flatMap((listed) -> listed.patterns().stream())
			.toList();
		ReactionInfo info = owner.reaction(name + "#out").describe(ReactionInfo.Description.inline(patterns));
		closing.add(registry.tap(info, new Selector(patterns, Channel::mayCross), tap)::close);
	}

	/**
	 * Only from the first question on, so that a cell which asks none needs no right to.
	 */
	private void readReplies() {
		if (replyFollower.get() == null) {
			TopicFollower follower = new TopicFollower(clients, broker, dead, channel.repliesTopic(),
					System.currentTimeMillis() - REPLY_LEEWAY_MILLIS, replies::receive);
			if (replyFollower.compareAndSet(null, follower)) {
				readingReplies = follower.start();
			}
		}
	}

	private void runAgain(ConsumerRecord<byte[], byte[]> record, ChannelListener listener) {
		if (!record.topic().equals(channel.storeTopic())) {
			listener.runAgain(record);
			return;
		}
		Assert.state(shared != null, "This cell no longer shares the store.");
		shared.runAgain(record);
	}

	String name() {
		return name;
	}

	ChannelLetters letters() {
		return letters;
	}

	/** The shared store's records are old by nature, so its reader does not count. */
	long lagMillis() {
		return readers.stream()
			.filter((reader) -> shared == null || !reader.equals(shared.follower()))
			.mapToLong(TopicReader::lagMillis)
			.max()
			.orElse(0);
	}

	String channelName() {
		return channel.name();
	}

	boolean isCaughtUp() {
		return shared == null || shared.follower().isCaughtUp();
	}

	/**
	 * Waits a while for the shared store, if the broker is there. Readiness waits for it
	 * in any case.
	 */
	public void listen() {
		synchronized (this) {
			if (reading.isEmpty()) {
				readers.forEach((reader) -> reading.add(reader.start()));
			}
		}
		long start = System.nanoTime();
		while (shared != null && !isCaughtUp()
				&& (!broker.wasProbed() || (broker.isUp() && shared.follower().fault() == null))
				&& System.nanoTime() - start < CATCH_UP.toNanos() && !Thread.currentThread().isInterrupted()) {
			LockSupport.parkNanos(10_000_000);
		}
	}

	private void keepUp(StoppableThread self) {
		long sweptAt = System.nanoTime();
		boolean failing = false;
		while (self.pause(UPKEEP_MILLIS)) {
			try {
				if (broker.wasProbed()) {
					faults.logChanges();
				}
				if (System.nanoTime() - sweptAt > SWEEP.toNanos()) {
					sweptAt = System.nanoTime();
					failing = false;
					sweep();
				}
				Optional.ofNullable(shared).ifPresent(SharedStore::keepUp);
			}
			catch (RuntimeException ex) {
				if (!failing && self.isOn()) {
					SynapseLog.get().warn("The synapse " + name + " cannot tidy up, and will try again: " + ex);
				}
				failing = true;
			}
		}
	}

	private void sweep() {
		if (!broker.isUp()) {
			return;
		}
		sender.recheck();
		if (inbox != null && !readers.isEmpty() && isCaughtUp()) {
			if (shared != null) {
				shared.renewIn(inbox);
			}
			inbox.forgetExpired();
		}
	}

	public synchronized void stopListening() {
		reading.forEach(StoppableThread::signal);
		reading.forEach((thread) -> thread.stop(STOP_MILLIS));
		reading.clear();
	}

	Synapses.Status status() {
		Map<String, String> now = faults.now();
		return new Synapses.Status(channel.name(), now.values().stream().findFirst().orElse(null), now, isCaughtUp(),
				sender.queued());
	}

	public void close() {
		closing.forEach(Runnable::run);
		upkeep.signal();
		stopListening();
		sender.close();
		dead.producer().close();
		upkeep.stop(1000);
		Optional.ofNullable(shared).ifPresent(SharedStore::close);
		broker.close();
		Optional.ofNullable(readingReplies).ifPresent((thread) -> thread.stop(500));
	}

	/**
	 * What a synapse takes from the application.
	 *
	 * @param inbox null without a database, as {@code durable} is
	 * @param deadLetters counts those of the channel
	 */
	record Services(ChemicalJson json, Transactions transactions, KafkaClients clients, @Nullable InboxTable inbox,
			@Nullable DurableDelivery durable, LongAdder deadLetters) {
	}

}
