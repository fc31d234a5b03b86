package dev.organic.synapse.internal.send;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

import org.apache.kafka.common.TopicPartition;

import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.Partitions;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Decides which rows the {@link OutboxRelay} tries, and how long it waits for them. While
 * it waits no other row leaves, so a partition that is in trouble is left alone for a
 * while. Only the relay's thread uses it.
 */
final class RelayPatience {

	/**
	 * With no acknowledgement for this long, the rows go back for any instance to try.
	 */
	private static final long USUAL = TimeUnit.SECONDS.toNanos(5);

	/** The patience grows up to this, for a broker that is only slow. */
	private static final long MOST = TimeUnit.SECONDS.toNanos(30);

	/** With no long wait for this long, it is the usual one again. */
	private static final long CALM = TimeUnit.MINUTES.toNanos(1);

	private static final long BREATH = TimeUnit.MILLISECONDS.toNanos(500);

	/** When each topic that has just failed is worth another try. */
	private final Map<String, Long> failed = new HashMap<>();

	/** The same for each partition that has been silent. */
	private final Map<TopicPartition, Long> silent = new HashMap<>();

	private final BrokerWatch broker;

	private long patience = USUAL;

	private long slowAt = System.nanoTime();

	RelayPatience(BrokerWatch broker) {
		this.broker = broker;
	}

	boolean isWorthTrying(WireEvent event) {
		if (!broker.canUse(event.topic()) || rests(failed, event.topic())) {
			return false;
		}
		Partitions partitions = broker.partitionsOf(event.topic());
		if (silent.isEmpty() && partitions.leaderless().isEmpty()) {
			return true;
		}
		int partition = partitions.of(event.key());
		return !partitions.leaderless().contains(partition)
				&& !rests(silent, new TopicPartition(event.topic(), partition));
	}

	private static <T> boolean rests(Map<T, Long> resting, T one) {
		Long until = resting.get(one);
		if (until != null && System.nanoTime() - until >= 0) {
			resting.remove(one);
			return false;
		}
		return until != null;
	}

	/** Whether to go on with a wait that began at a moment of {@link System#nanoTime}. */
	boolean lastsFrom(long start) {
		long now = System.nanoTime();
		patience = (now - slowAt > CALM) ? USUAL : patience;
		slowAt = (now - start > USUAL) ? now : slowAt;
		return now - start <= patience;
	}

	/** A first silence is mostly one lost answer, and is tried again soon. */
	void ranOut(List<WireEvent> unanswered) {
		long until = System.nanoTime() + ((patience > USUAL) ? USUAL : BREATH);
		unanswered.forEach((event) -> silent
			.put(new TopicPartition(event.topic(), broker.partitionsOf(event.topic()).of(event.key())), until));
		patience = Math.min(MOST, patience + USUAL);
	}

	void failed(String topic) {
		failed.put(topic, System.nanoTime() + BREATH);
	}

}
