package dev.organic.synapse.internal.send;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/** Makes this instance's events, and refuses one that a receiver would refuse. */
public record EventWriter(Channel channel, ChemicalJson json, HandedOverCalls calls) {

	/** Makes an event that goes on with this thread's trace. */
	public WireEvent event(String topic, @Nullable String key, Object chemical) {
		boolean shared = topic.equals(channel.storeTopic());
		return checked(topic, key, chemical, json.packer().forCells(chemical, shared, channel.maxRecordSize()),
				WireFormat.trace(calls.handOver().context()));
	}

	/** Makes an event that goes on with its question's trace. */
	WireEvent reply(WireEvent question, String correlation, Chemical reply) {
		WireEvent event = checked(channel.repliesTopic(), correlation, reply,
				json.packer().forReply(reply, channel.maxRecordSize()), question.trace());
		event.attributes().put(WireEvent.CORRELATION, correlation);
		return event;
	}

	/** Makes the event that empties a key of the store's topic. */
	public WireEvent tombstone(String key, String type) {
		return WireEvent.of(channel, channel.storeTopic(), key, type, null, Map.of());
	}

	private WireEvent checked(String topic, @Nullable String key, Object chemical, StoredJson data,
			Map<String, String> trace) {
		WireEvent event = WireEvent.of(channel, topic, key, Chemicals.typeOf(chemical), data.payload(), trace);
		if (data.shape() != null) {
			event.attributes().put(WireEvent.SHAPE, data.shape());
		}
		return WireFormat.checked(event, channel.maxRecordSize());
	}

}
