package dev.organic.synapse.internal.send;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;

import org.apache.kafka.common.TopicPartition;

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

	/** Those that have not answered. They rest together, or they would take turns. */
	private final Set<TopicPartition> silent = new HashSet<>();

	private final Predicate<String> usable;

	private final Function<String, Partitions> partitions;

	private long patience = USUAL;

	private long slowAt = System.nanoTime();

	private long restUntil = System.nanoTime();

	RelayPatience(Predicate<String> usable, Function<String, Partitions> partitions) {
		this.usable = usable;
		this.partitions = partitions;
	}

	boolean isWorthTrying(WireEvent event) {
		long now = System.nanoTime();
		if (!usable.test(event.topic()) || now - failed.getOrDefault(event.topic(), now) < 0) {
			return false;
		}
		List<Integer> leaderless = partitions.apply(event.topic()).leaderless();
		return (leaderless.isEmpty() || !leaderless.contains(partitionOf(event).partition()))
				&& (now - restUntil >= 0 || !silent.contains(partitionOf(event)));
	}

	private TopicPartition partitionOf(WireEvent event) {
		return new TopicPartition(event.topic(), partitions.apply(event.topic()).of(event.key()));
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
		unanswered.forEach((event) -> silent.add(partitionOf(event)));
		restUntil = System.nanoTime() + ((patience > USUAL) ? USUAL : BREATH);
		patience = Math.min(MOST, patience + USUAL);
	}

	void acknowledged(WireEvent event) {
		if (!silent.isEmpty()) {
			silent.remove(partitionOf(event));
		}
	}

	void failed(String topic) {
		failed.put(topic, System.nanoTime() + BREATH);
	}

}
