package dev.organic.synapse.internal.receive;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Digests;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * A record of the dead-letter topic: one that a cell has given up, with why and whence. A
 * later record of the topic may say that it is settled.
 */
public record DeadLetter(ConsumerRecord<byte[], byte[]> record) {

	private static final String REASON = "organic_dead_reason";

	private static final String CELL = "organic_dead_cell";

	private static final String ORIGIN = "organic_dead_origin";

	private static final String SETTLED = "organic_dead_settled";

	private static final String NOT_COPIED = " It is too large to be copied here.";

	private static final Pattern PLACE = Pattern.compile("(.+)-([0-9]{1,9})@([0-9]{1,18})");

	static String placeOf(ConsumerRecord<byte[], byte[]> record) {
		return record.topic() + "-" + record.partition() + "@" + record.offset();
	}

	static ProducerRecord<byte[], byte[]> copyOf(ConsumerRecord<byte[], byte[]> failed, String reason,
			Channel channel) {
		return signed(new ProducerRecord<>(channel.deadTopic(), null, failed.key(), failed.value(),
				List.of(failed.headers().toArray())), failed, reason, channel);
	}

	/** Makes one that names a record by its place alone. */
	static ProducerRecord<byte[], byte[]> stubOf(ConsumerRecord<byte[], byte[]> failed, String reason,
			Channel channel) {
		return signed(new ProducerRecord<>(channel.deadTopic(), new byte[0]), failed, reason + NOT_COPIED, channel);
	}

	private static ProducerRecord<byte[], byte[]> signed(ProducerRecord<byte[], byte[]> letter,
			ConsumerRecord<byte[], byte[]> failed, String reason, Channel channel) {
		letter.headers().remove(SETTLED);
		Map.of(REASON, reason, CELL, channel.cell(), ORIGIN, placeOf(failed))
			.forEach((name, value) -> letter.headers().remove(name).add(name, WireFormat.bytes(value)));
		return letter;
	}

	/** Makes the record that takes this one off its cell's list. */
	ProducerRecord<byte[], byte[]> settlement() {
		ProducerRecord<byte[], byte[]> note = new ProducerRecord<>(record.topic(), record.partition(), record.key(),
				null);
		note.headers().add(CELL, WireFormat.bytes(header(CELL))).add(SETTLED, WireFormat.bytes(id()));
		return note;
	}

	boolean isOf(String cell) {
		return header(CELL).equals(cell);
	}

	/** The id of the dead letter that this settles, if it is such a record. */
	@Nullable String settles() {
		return WireFormat.header(record.headers(), SETTLED);
	}

	/**
	 * It is the same where a redelivery, or several instances, gave one record up twice.
	 */
	public String id() {
		return idOf(record.headers(), record.value());
	}

	static String idOf(Headers headers, byte @Nullable [] value) {
		return HexFormat.of()
			.formatHex(Digests
				.sha256(String.join("\n", WireFormat.header(headers, CELL), WireFormat.header(headers, ORIGIN),
						WireFormat.header(headers, "ce_id"), Integer.toString(Arrays.hashCode(value)))),
					0, 10);
	}

	public String reason() {
		return header(REASON);
	}

	public String origin() {
		return header(ORIGIN);
	}

	boolean isStub() {
		return reason().endsWith(NOT_COPIED) && record.headers().toArray().length == 3;
	}

	/** Returns the record at its first place, with what this holds of it. */
	ConsumerRecord<byte[], byte[]> original() {
		Matcher place = PLACE.matcher(origin());
		if (!place.matches()) {
			throw new UnreadableRecordException("Its header " + ORIGIN + " names no record.", null);
		}
		ConsumerRecord<byte[], byte[]> original = new ConsumerRecord<>(place.group(1), Integer.parseInt(place.group(2)),
				Long.parseLong(place.group(3)), record.key(), record.value());
		record.headers().forEach(original.headers()::add);
		return original;
	}

	private String header(String name) {
		return Objects.requireNonNullElse(WireFormat.header(record.headers(), name), "");
	}

}
