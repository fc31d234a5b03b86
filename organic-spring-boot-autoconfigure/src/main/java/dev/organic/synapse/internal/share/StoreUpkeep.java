package dev.organic.synapse.internal.share;

import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.send.EventWriter;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * The shared store's chores. Any instance that may write the topic does them, and they
 * are harmless when several do. Only one thread uses it.
 */
public final class StoreUpkeep {

	private static final Duration SWEEP = Duration.ofSeconds(10);

	private static final Duration SETTLING = Duration.ofSeconds(1);

	/** For one sweep. */
	private static final int MAX_EXPIRED = 5000;

	/** How many slots are looked up in the outbox at a time. */
	private static final int MAX_LOOKUPS = 200;

	private final SharedSlots slots;

	private final EventWriter writer;

	private final TopicProducer producer;

	private final LongPredicate hasReadThrough;

	private final Predicate<WireEvent> isInOutbox;

	private long sweptAt = System.nanoTime();

	private long settledAt = System.nanoTime();

	/**
	 * Makes one.
	 * @param hasReadThrough tells whether all that the log had at a moment has been read
	 * @param isInOutbox tells whether rows of an event's slot are still to be sent
	 */
	public StoreUpkeep(SharedSlots slots, EventWriter writer, TopicProducer producer, LongPredicate hasReadThrough,
			Predicate<WireEvent> isInOutbox) {
		this.slots = slots;
		this.writer = writer;
		this.producer = producer;
		this.hasReadThrough = hasReadThrough;
		this.isInOutbox = isInOutbox;
	}

	/** Does what is due. */
	public void run() {
		long now = System.nanoTime();
		// An instance that is behind would write what is no longer the latest.
		if (slots.withLog(SharedLog::hasMisordered) && hasReadThrough.test(now - SETTLING.toNanos())) {
			write(slots.withLog((log) -> log.takeMisordered(SWEEP)).entrySet().stream().map(this::repeat));
		}
		if (now - sweptAt > SWEEP.toNanos()) {
			sweptAt = now;
			freeExpiredSlots();
		}
		if (now - settledAt > SETTLING.toNanos()) {
			settledAt = now;
			settle(now - SETTLING.toNanos());
		}
	}

	/**
	 * A row may have been discarded, or sent by another instance and compacted unread.
	 */
	private void settle(long moment) {
		slots.settle(moment, hasReadThrough);
		slots.recordedBefore(moment, MAX_LOOKUPS)
			.stream()
			.filter(isInOutbox.negate())
			.forEach((event) -> slots.leftTheOutbox(event, moment));
	}

	private ProducerRecord<byte[], byte[]> repeat(Map.Entry<String, LoggedWrite> slot) {
		LoggedWrite write = slot.getValue();
		if (write.content() == null) {
			return tombstone(slot.getKey(), write.type(), write.stamp());
		}
		ProducerRecord<byte[], byte[]> first = write.content().record();
		ProducerRecord<byte[], byte[]> again = new ProducerRecord<>(first.topic(), null, first.key(), first.value(),
				List.of(first.headers().toArray()));
		String stamp = "ce_" + WireEvent.WRITTEN;
		again.headers().remove(stamp).add(stamp, WireFormat.bytes(write.stamp().time().toString()));
		return again;
	}

	/**
	 * Every instance lets a chemical expire by itself, and this frees its slot in the
	 * topic. The stamp comes just after the chemical's, so that it undoes no other write.
	 */
	private void freeExpiredSlots() {
		write(slots.withLog(SharedLog::filled)
			.entrySet()
			.stream()
			.filter((slot) -> Objects.requireNonNull(slot.getValue().content()).isExpired())
			.limit(MAX_EXPIRED)
			.map((slot) -> tombstone(slot.getKey(), slot.getValue().type(),
					new Stamp(slot.getValue().stamp().time().plusNanos(1), ""))));
	}

	private ProducerRecord<byte[], byte[]> tombstone(String key, String type, Stamp stamp) {
		WireEvent event = writer.tombstone(key, type);
		event.attributes().put(WireEvent.WRITTEN, stamp.time().toString());
		event.attributes().compute("id", (name, own) -> stamp.id().isEmpty() ? own : stamp.id());
		return WireFormat.write(event);
	}

	/**
	 * What fails is due again later. A cell that only reads the store may lack the right.
	 */
	private void write(Stream<ProducerRecord<byte[], byte[]>> records) {
		CompletableFuture<RecordMetadata> last = null;
		for (Iterator<ProducerRecord<byte[], byte[]>> left = records.iterator(); left.hasNext()
				&& (last == null || !last.isCompletedExceptionally());) {
			last = producer.send(left.next());
		}
		if (last != null && (!TopicProducer.await(last, 2 * SETTLING.toMillis()) || last.isCompletedExceptionally())) {
			producer.abort();
		}
	}

	public void close() {
		producer.close();
	}

}
