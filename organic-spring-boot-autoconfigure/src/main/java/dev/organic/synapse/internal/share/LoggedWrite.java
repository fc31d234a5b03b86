package dev.organic.synapse.internal.share;

import java.time.Instant;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.monitor.Participant;

/**
 * What one record of the store's topic does to its slot.
 *
 * @param stamped false if its writer knows of no stamps, and goes by the log's order
 * @param own whether this instance made it
 * @param removes whether it is a tombstone
 * @param content null for a tombstone, and for what this cell cannot read or does not
 * share
 */
record LoggedWrite(Stamp stamp, boolean stamped, boolean own, boolean removes, String type, @Nullable Content content) {

	LoggedWrite with(Stamp other) {
		return new LoggedWrite(other, stamped, own, removes, type, content);
	}

	/**
	 * A shared chemical.
	 *
	 * @param record would write it again
	 */
	record Content(Object chemical, @Nullable Instant expiresAt, Participant sender,
			ProducerRecord<byte[], byte[]> record) {

		boolean isExpired() {
			return expiresAt != null && !expiresAt.isAfter(Instant.now());
		}

	}

}
