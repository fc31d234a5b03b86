package dev.organic.synapse.internal.broker;

import java.util.List;

import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.wire.WireFormat;

/**
 * A topic's partitions, as last seen.
 *
 * @param count is 0 if they have not been seen
 */
public record Partitions(int count, List<Integer> leaderless) {

	/** Stands for the partition of a record that has no key, and may go to any. */
	static final int ANY = -1;

	static final Partitions UNSEEN = new Partitions(0, List.of());

	static Partitions seenIn(TopicDescription topic) {
		return new Partitions(topic.partitions().size(),
				topic.partitions()
					.stream()
					.filter((each) -> each.leader() == null || each.leader().isEmpty())
					.map(TopicPartitionInfo::partition)
					.toList());
	}

	/**
	 * Returns where Kafka's producer puts a key. Only the choice of what to try first
	 * rests on it.
	 */
	public int of(@Nullable String key) {
		return (key == null || count == 0) ? ANY : Utils.toPositive(Utils.murmur2(WireFormat.bytes(key))) % count;
	}

}
