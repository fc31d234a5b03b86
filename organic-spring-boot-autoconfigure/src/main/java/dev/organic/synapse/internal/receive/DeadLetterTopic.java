package dev.organic.synapse.internal.receive;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Collectors;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;

import dev.organic.synapse.internal.broker.BrokerFaults;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.UnreadableRecordException;

/**
 * One cell's open dead letters. The topic is the truth, and all its instances see the
 * same. This keeps only where the open ones are, and reads on from where it stopped.
 */
public final class DeadLetterTopic {

	/** The oldest so many are known. Later ones come up as those are settled. */
	private static final int MAX_OPEN = 100_000;

	private static final long ACK_MILLIS = 15_000;

	private final Map<String, Place> open = new LinkedHashMap<>();

	private final Map<TopicPartition, Long> next = new HashMap<>();

	/** In each partition, the first letter for which there was no room. */
	private final Map<TopicPartition, Long> skipped = new HashMap<>();

	private final KafkaClients clients;

	private final Channel channel;

	private final TopicProducer producer;

	public DeadLetterTopic(KafkaClients clients, TopicProducer producer) {
		this.clients = clients;
		this.channel = clients.channel();
		this.producer = producer;
	}

	/** Returns the ids of the open ones, oldest first. */
	public synchronized List<String> refresh() {
		return scan(channel.deadTopic(), (scan) -> {
			scan.read(channel.deadTopic(), next, this::note);
			while (!skipped.isEmpty() && open.size() <= MAX_OPEN / 2) {
				next.putAll(skipped);
				skipped.clear();
				scan.read(channel.deadTopic(), next, this::note);
			}
			return List.copyOf(open.keySet());
		});
	}

	private void note(ConsumerRecord<byte[], byte[]> record) {
		DeadLetter letter = new DeadLetter(record);
		TopicPartition partition = new TopicPartition(record.topic(), record.partition());
		if (!letter.isOf(channel.cell())) {
			return;
		}
		if (letter.settles() != null) {
			open.remove(letter.settles());
		}
		else if (open.size() < MAX_OPEN && !skipped.containsKey(partition)) {
			open.put(letter.id(), new Place(partition, record.offset()));
		}
		else {
			skipped.putIfAbsent(partition, record.offset());
		}
	}

	/**
	 * Reads those of the letters that were open at the last {@link #refresh}, in this
	 * order.
	 */
	public synchronized List<DeadLetter> fetch(List<String> ids) {
		Map<TopicPartition, List<Long>> places = ids.stream()
			.map(open::get)
			.filter(Objects::nonNull)
			.collect(Collectors.groupingBy(Place::partition, Collectors.mapping(Place::offset, Collectors.toList())));
		Map<String, DeadLetter> found = places.isEmpty() ? Map.of()
				: scan(channel.deadTopic(),
						(scan) -> places.entrySet()
							.stream()
							.flatMap((each) -> scan.fetch(each.getKey(), each.getValue()).stream())
							.map(DeadLetter::new)
							.collect(Collectors.toMap(DeadLetter::id, (letter) -> letter, (one, other) -> one)));
		// The topic's retention may have taken some.
		ids.stream().filter((id) -> !found.containsKey(id)).forEach(open::remove);
		return ids.stream().map(found::get).filter(Objects::nonNull).toList();
	}

	/** Returns the record that a letter stands for. */
	public ConsumerRecord<byte[], byte[]> originalOf(DeadLetter letter) {
		ConsumerRecord<byte[], byte[]> copy = letter.original();
		return !letter.isStub() ? copy : scan(copy.topic(),
				(scan) -> scan.fetch(new TopicPartition(copy.topic(), copy.partition()), List.of(copy.offset())))
			.stream()
			.findFirst()
			.orElseThrow(() -> new UnreadableRecordException(
					"It was too large to be copied, and " + letter.origin() + " is gone.", null));
	}

	/** Takes a letter off the list, for every instance. */
	public void settle(DeadLetter letter) {
		CompletableFuture<RecordMetadata> sent = producer.send(letter.settlement());
		Throwable failure = TopicProducer.await(sent, ACK_MILLIS) ? TopicProducer.failureOf(sent)
				: new TimeoutException(producer.silence());
		if (failure != null) {
			producer.abort();
			throw new IllegalStateException("The dead letter " + letter.id() + " cannot be taken off the list. "
					+ BrokerFaults.describe(failure, AclOperation.WRITE, channel.deadTopic()), failure);
		}
	}

	private <T> T scan(String topic, Function<TopicScan, T> work) {
		try (TopicScan scan = new TopicScan(clients)) {
			return work.apply(scan);
		}
		catch (KafkaException ex) {
			throw new IllegalStateException(
					topic + " cannot be read. " + BrokerFaults.describe(ex, AclOperation.READ, topic), ex);
		}
	}

	private record Place(TopicPartition partition, long offset) {
	}

}
