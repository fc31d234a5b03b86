package dev.organic.synapse.internal.receive;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Reads a record in steps, so that one which is not for this cell costs little. Each
 * throws {@link UnreadableRecordException} for one that it cannot read.
 */
public record EventReader(int maxRecordSize, ChemicalJson json, SubscribedTypes types, Participants participants) {

	public WireEvent event(ConsumerRecord<byte[], byte[]> record) {
		return WireFormat.read(record, maxRecordSize);
	}

	public Object chemical(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		return WireFormat.chemical(event, record, maxRecordSize, json);
	}

	/**
	 * A reaction that selects by a plain class takes only its instances, so the chemical
	 * becomes one. The class is the reaction's own.
	 */
	public Object typed(Object chemical) {
		Class<?> own = types.classOf(Chemicals.typeOf(chemical));
		try {
			return (own != null) ? json.convert(chemical, own) : chemical;
		}
		catch (IllegalArgumentException ex) {
			throw new UnreadableRecordException(String.valueOf(ex.getMessage()), ex);
		}
	}

	public Participant senderOf(WireEvent event) {
		return participants.named(Participant.Kind.CELL, Notation.oneLine(event.cell())).arrive();
	}

}
