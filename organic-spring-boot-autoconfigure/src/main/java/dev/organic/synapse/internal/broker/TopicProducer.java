package dev.organic.synapse.internal.broker;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * Writes one topic, and knows how that is going. It retries for as long as its user
 * waits. Each user has its own, so that one which gives up or lacks a right disturbs no
 * other.
 */
public final class TopicProducer {

	/** With no acknowledgement for this long, it counts as failing. */
	private static final long SILENCE = TimeUnit.SECONDS.toNanos(4);

	/** With nothing to send for this long, an earlier silence is forgotten. */
	private static final long IDLE = TimeUnit.SECONDS.toNanos(3);

	/** How long records that were given up count, if their partition takes no other. */
	private static final long LOSS = TimeUnit.SECONDS.toNanos(15);

	/** How long a producer is given to reach the broker before another is made. */
	static final long CONNECTING = TimeUnit.SECONDS.toNanos(30);

	/** Guards the producer. The rest is guarded by this, which its callbacks take. */
	private final Object making = new Object();

	/** When records were last given up, by the partitions that have taken none since. */
	private final Map<Integer, Long> lost = new HashMap<>();

	private final KafkaClients clients;

	private final BrokerWatch broker;

	private final String topic;

	private @Nullable Made made;

	private boolean closed;

	private volatile int provenSize = -1;

	private int unanswered;

	private long heardAt;

	private long busyAt = System.nanoTime() - IDLE;

	private @Nullable Throwable failure;

	/** Whether the last send ended because it had waited for the producer to connect. */
	private boolean connecting;

	public TopicProducer(KafkaClients clients, BrokerWatch broker, String topic) {
		this.clients = clients;
		this.broker = broker;
		this.topic = topic;
	}

	/**
	 * Whether the broker has taken as large a record since the last that it refused. Any
	 * other may be refused, and then none that must follow it may be on its way.
	 */
	public boolean isProven(ProducerRecord<byte[], byte[]> record) {
		return sizeOf(record) <= provenSize;
	}

	private static int sizeOf(ProducerRecord<byte[], byte[]> record) {
		int size = lengthOf(record.key()) + lengthOf(record.value());
		for (Header header : record.headers()) {
			size += header.key().length() + lengthOf(header.value());
		}
		return size;
	}

	private static int lengthOf(byte @Nullable [] bytes) {
		return (bytes != null) ? bytes.length : 0;
	}

	/** Blocks for a second at most, and never throws: a failure is in the future. */
	public CompletableFuture<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
		CompletableFuture<RecordMetadata> sent = new CompletableFuture<>();
		int size = sizeOf(record);
		begin();
		try {
			String fault = broker.faultOf(topic);
			if (fault != null) {
				throw new IllegalStateException(fault);
			}
			Made current = made();
			Thread caller = Thread.currentThread();
			var unused = current.producer().send(record, (place, cause) -> {
				boolean givenUp = cause != null && Thread.currentThread() != caller && !BrokerFaults.isRefusal(cause);
				if (givenUp && !current.closing().getAndSet(true)) {
					// Kafka would go on with the next batch. Closed, it fails every send
					// until the user has aborted.
					current.producer().close(Duration.ZERO);
				}
				note((record.key() != null && place != null) ? place.partition() : Partitions.ANY, givenUp, cause);
				end(sent, size, place, cause);
			});
		}
		catch (RuntimeException ex) {
			end(sent, size, null, ex);
		}
		return sent;
	}

	private Made made() {
		synchronized (making) {
			Assert.state(!closed, "The synapse has stopped.");
			if (made == null) {
				made = new Made(clients.producer(), System.nanoTime(), new AtomicBoolean());
			}
			return made;
		}
	}

	private synchronized void note(int partition, boolean givenUp, @Nullable Exception cause) {
		if (cause == null || BrokerFaults.isRefusal(cause)) {
			lost.remove(partition);
		}
		else if (givenUp && !BrokerFaults.isDenial(cause)) {
			lost.put(partition, System.nanoTime());
		}
	}

	private synchronized void begin() {
		if (unanswered++ == 0) {
			long now = System.nanoTime();
			heardAt = (failure == null || now - busyAt >= IDLE) ? now : heardAt;
		}
	}

	private void end(CompletableFuture<RecordMetadata> sent, int size, @Nullable RecordMetadata place,
			@Nullable Exception cause) {
		synchronized (this) {
			unanswered--;
			busyAt = System.nanoTime();
			if (cause == null || BrokerFaults.isRefusal(cause)) {
				heardAt = busyAt;
				failure = null;
			}
			else if (failure == null || !BrokerFaults.isDenial(failure)) {
				failure = cause;
			}
			connecting = cause instanceof org.apache.kafka.common.errors.TimeoutException;
			provenSize = (cause == null) ? Math.max(provenSize, size)
					: (BrokerFaults.isRefusal(cause) || BrokerFaults.isDenial(cause)) ? -1 : provenSize;
		}
		if (cause == null) {
			sent.complete(Objects.requireNonNull(place));
		}
		else {
			sent.completeExceptionally(cause);
		}
	}

	/** Returns why a send that has ended failed, or null if it did not. */
	public static @Nullable Throwable failureOf(CompletableFuture<RecordMetadata> ended) {
		return ended.isCompletedExceptionally() ? ended.handle((place, cause) -> cause).join() : null;
	}

	/** Waits for a send to end either way, and tells whether it has. */
	public static boolean await(CompletableFuture<RecordMetadata> sent, long millis) {
		try {
			sent.get(millis, TimeUnit.MILLISECONDS);
		}
		catch (ExecutionException | TimeoutException | InterruptedException ex) {
			// The future tells. A thread is stopped by its signal, not by an interrupt.
		}
		return sent.isDone();
	}

	/** Why records do not get through, if they do not. */
	public synchronized @Nullable String fault() {
		lost.values().removeIf((since) -> System.nanoTime() - since > LOSS);
		String stall = stall();
		return (stall != null || lost.isEmpty()) ? stall : silence();
	}

	/** Why no record at all gets through, if none does. */
	public synchronized @Nullable String stall() {
		if (failure != null && BrokerFaults.isDenial(failure)) {
			return BrokerFaults.describe(failure, AclOperation.WRITE, topic);
		}
		long now = System.nanoTime();
		boolean busy = unanswered > 0 || (failure != null && now - busyAt < IDLE);
		return (busy && now - heardAt > SILENCE)
				? silence() + ((failure != null) ? " " + BrokerFaults.describe(failure) : "") : null;
	}

	public String silence() {
		return "The broker does not acknowledge records on " + topic + ".";
	}

	/** With nothing to send, only the broker can say that a missing right was granted. */
	public void recheck() {
		Throwable denial;
		synchronized (this) {
			denial = (unanswered == 0 && System.nanoTime() - busyAt > IDLE) ? failure : null;
		}
		if (denial != null && BrokerFaults.isDenial(denial) && clients.mayWrite(topic)) {
			synchronized (this) {
				failure = (failure == denial) ? null : failure;
			}
		}
	}

	/**
	 * Fails what is on its way, though it may have arrived. The next send begins anew.
	 */
	public void abort() {
		boolean onlyConnecting;
		synchronized (this) {
			onlyConnecting = connecting && unanswered == 0;
		}
		Made old;
		synchronized (making) {
			old = made;
			if (old != null && onlyConnecting && !closed && System.nanoTime() - old.at() < CONNECTING) {
				return;
			}
			made = null;
		}
		if (old != null) {
			try {
				old.closing().set(true);
				old.producer().close(Duration.ZERO);
			}
			catch (RuntimeException ex) {
				SynapseLog.get().debug("A producer did not close cleanly.", ex);
			}
		}
	}

	public void close() {
		synchronized (making) {
			closed = true;
		}
		abort();
	}

	private record Made(Producer<byte[], byte[]> producer, long at, AtomicBoolean closing) {
	}

}
