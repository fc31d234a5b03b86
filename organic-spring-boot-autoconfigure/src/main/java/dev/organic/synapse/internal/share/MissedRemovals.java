package dev.organic.synapse.internal.share;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.receive.TopicScan;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * An instance that was behind the compaction may have missed a tombstone for good. This
 * reads the topic's keys again, and empties the slots that it lacks. Only the thread that
 * follows the topic uses it.
 */
final class MissedRemovals {

	/** The least time between two searches. */
	private static final long PAUSE = TimeUnit.SECONDS.toNanos(5);

	/** After a long search, the pause is this many times as long. */
	private static final int PAUSE_FACTOR = 10;

	private final KafkaClients clients;

	private final SharedSlots slots;

	private boolean suspected;

	private long dueAt = System.nanoTime();

	MissedRemovals(KafkaClients clients, SharedSlots slots) {
		this.clients = clients;
		this.slots = slots;
	}

	/** Notes that records were gone before they were read. */
	void suspect() {
		suspected = true;
	}

	void dropIfDue() {
		long start = System.nanoTime();
		if (!suspected || start - dueAt < 0) {
			return;
		}
		Set<String> lacking = new HashSet<>(slots.withLog(SharedLog::filled).keySet());
		try (TopicScan scan = new TopicScan(clients)) {
			scan.read(clients.channel().storeTopic(), new HashMap<>(),
					(record) -> lacking.remove(WireFormat.text(record.key())));
		}
		lacking.forEach(slots::drop);
		suspected = false;
		dueAt = System.nanoTime() + Math.max(PAUSE, PAUSE_FACTOR * (System.nanoTime() - start));
	}

}
