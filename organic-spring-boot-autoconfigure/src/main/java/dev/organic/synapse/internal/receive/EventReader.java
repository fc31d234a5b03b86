package dev.organic.synapse.internal.receive;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.Source;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Reads a record in steps, so that one which is not for this cell costs little. Each
 * throws {@link UnreadableRecordException} for one that it cannot read.
 */
public record EventReader(Channel channel, ChemicalJson json, SubscribedTypes types, Participants participants) {

	public WireEvent event(ConsumerRecord<byte[], byte[]> record) {
		return WireFormat.read(record, channel.maxRecordSize());
	}

	/**
	 * The cell's other instances have its classes, and other cells may have their own.
	 */
	public RestoredChemical chemical(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		return WireFormat.chemical(event, record, channel.maxRecordSize(), json,
				(event.isFromACell() && event.cell().equals(channel.cell())) ? Source.STORE : Source.CELL);
	}

	RestoredChemical reply(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		return WireFormat.chemical(event, record, channel.maxRecordSize(), json, Source.REPLY);
	}

	/** Refuses an event that a reaction may be waiting for, and that would reach none. */
	RestoredChemical deliverable(RestoredChemical chemical) {
		String doubt = types.asksFor(chemical) ? null : json.doubtAbout(chemical).orElse(null);
		if (doubt != null) {
			throw new UnreadableRecordException(Notation.oneLine(doubt), null);
		}
		return chemical;
	}

	public Participant senderOf(WireEvent event) {
		return participants.named(Participant.Kind.CELL, Notation.oneLine(event.cell())).arrive();
	}

}
