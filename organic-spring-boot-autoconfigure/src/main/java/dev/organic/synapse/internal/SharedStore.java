package dev.organic.synapse.internal;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.FailureNotices;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.receive.DeadLetterOffice;
import dev.organic.synapse.internal.receive.EventDelivery;
import dev.organic.synapse.internal.receive.EventReader;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.receive.TopicFollower;
import dev.organic.synapse.internal.send.EventSender;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.send.SendGuard;
import dev.organic.synapse.internal.share.ResendGuard;
import dev.organic.synapse.internal.share.SharePublisher;
import dev.organic.synapse.internal.share.ShareReader;
import dev.organic.synapse.internal.share.SharedSlots;
import dev.organic.synapse.internal.share.StoreUpkeep;
import dev.organic.synapse.internal.wire.Channel;

/** The parts of a synapse that share the store, put together. */
final class SharedStore {

	private final KafkaClients clients;

	private final BrokerWatch broker;

	private final Channel channel;

	private final PlasmaParts plasma;

	private final StoreChanges store;

	private final EventWriter writer;

	private final SharedSlots slots;

	private volatile @Nullable Reading reading;

	private @Nullable Long renewedAt;

	SharedStore(KafkaClients clients, BrokerWatch broker, PlasmaParts plasma, EventWriter writer) {
		this.clients = clients;
		this.broker = broker;
		this.channel = clients.channel();
		this.plasma = plasma;
		this.store = plasma.storeChanges("A shared store");
		this.writer = writer;
		this.slots = new SharedSlots(store, writer, plasma.participant());
	}

	/** The sender needs this before the other parts can be made. */
	SendGuard guard() {
		return new ResendGuard(slots, (moment) -> follower().hasReadThrough(moment), () -> Collections
			.min(List.of(reading().reader().compactedUntil(), Instant.now().minus(broker.tombstoneLife()))));
	}

	void connect(EventSender sender, EventReader events, DeadLetterOffice dead) {
		ShareReader reader = new ShareReader(clients, slots, events, dead.delivery(), plasma.monitor(), this::announce);
		TopicFollower follower = new TopicFollower(clients, broker, dead, channel.storeTopic(), 0, reader);
		reading = new Reading(reader, follower,
				new StoreUpkeep(slots, writer, new TopicProducer(clients, broker, channel.storeTopic()),
						follower::hasReadThrough, sender::hasRowsLike));
	}

	/** Sends this instance's changes from now on, and returns what ends that. */
	Runnable publish(EventSender sender) {
		return store.listen(new SharePublisher(channel, slots, writer, sender));
	}

	/**
	 * As on replay, a reaction that fails does not take the chemical out of the store.
	 */
	private void announce(StoredChemical fresh) {
		try {
			store.deliver(fresh, (reaction) -> !EventDelivery.isDurable(reaction));
		}
		catch (RuntimeException | Error ex) {
			FailureNotices.report(plasma.announcer(), plasma.participant().name() + "#share", fresh.chemical(), ex);
		}
	}

	private Reading reading() {
		return Objects.requireNonNull(reading);
	}

	TopicFollower follower() {
		return reading().follower();
	}

	boolean holds(Object chemical) {
		return slots.holds(chemical);
	}

	void runAgain(ConsumerRecord<byte[], byte[]> record) {
		if (!follower().isCaughtUp()) {
			throw new IllegalStateException("This instance has not read the shared store yet.");
		}
		reading().reader().runIfCurrent(record);
	}

	void keepUp() {
		if (follower().isCaughtUp() && broker.canUse(channel.storeTopic())) {
			reading().upkeep().run();
		}
	}

	/**
	 * Durable reactions get a chemical once in a cell, so the inbox must not forget one
	 * that is still stored.
	 */
	void renewIn(InboxTable inbox) {
		long now = System.nanoTime();
		if (renewedAt == null || now - renewedAt > TimeUnit.NANOSECONDS.convert(channel.remember()) / 4) {
			inbox.renew(reading().reader().deliveredAndStored(), channel.remember());
			renewedAt = now;
		}
	}

	void close() {
		reading().upkeep().close();
	}

	private record Reading(ShareReader reader, TopicFollower follower, StoreUpkeep upkeep) {
	}

}
