package dev.organic.synapse.internal.send;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.broker.BrokerFaults;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.StoppableThread;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Sends the events of one topic that have no row. They wait in a bounded queue, so that
 * no emitter waits for a broker that is away. Each is tried, in order, until its time is
 * up, and is then reported.
 */
final class MemoryQueue {

	private static final int CAPACITY = 10_000;

	/** The least that a record which is on its way is waited for. */
	private static final long FLIGHT = TimeUnit.SECONDS.toNanos(5);

	private static final long STEP_MILLIS = 50;

	private static final long RETRY_MILLIS = 500;

	private final BlockingQueue<Waiting> queue = new ArrayBlockingQueue<>(CAPACITY);

	/** Taken from the queue and still to send, oldest first. Only the thread uses it. */
	private final Deque<Waiting> next = new ArrayDeque<>();

	/** On their way, oldest first. The producer's buffer bounds them. */
	private final Deque<Flight> flights = new ArrayDeque<>();

	private final AtomicInteger unsettled = new AtomicInteger();

	private final StoppableThread thread;

	private final String topic;

	private final TopicProducer producer;

	private final BrokerWatch broker;

	private final SendGuard guard;

	private final UnsentEvents unsent;

	private final long timeout;

	private volatile boolean silent;

	MemoryQueue(String topic, TopicProducer producer, BrokerWatch broker, SendGuard guard, UnsentEvents unsent,
			Duration timeout) {
		this.topic = topic;
		this.producer = producer;
		this.broker = broker;
		this.guard = guard;
		this.unsent = unsent;
		this.timeout = TimeUnit.NANOSECONDS.convert(timeout);
		this.thread = new StoppableThread("sender-" + topic, this::drain);
	}

	MemoryQueue start() {
		thread.start();
		return this;
	}

	/**
	 * A full queue holds the emitter back while the broker takes events, and not while it
	 * is away.
	 */
	void add(WireEvent event, Object chemical) {
		Waiting waiting = new Waiting(event, chemical, System.nanoTime(), false);
		unsettled.incrementAndGet();
		try {
			boolean added = thread.isOn() && queue.offer(waiting);
			while (!added && thread.isOn() && !thread.isCurrent() && isFlowing() && !isOverdue(waiting)) {
				added = queue.offer(waiting, STEP_MILLIS, TimeUnit.MILLISECONDS);
			}
			// One that was added as the queue closed would never be looked at.
			if (added && (thread.isOn() || !queue.remove(waiting))) {
				return;
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		fail(waiting, new RejectedExecutionException("The synapse has stopped, or " + CAPACITY
				+ " chemicals wait for the broker. Give the application a database, so that they wait there."));
	}

	private boolean isFlowing() {
		return broker.canUse(topic) && !silent && producer.stall() == null;
	}

	private boolean isOverdue(Waiting waiting) {
		return System.nanoTime() - waiting.since() > timeout;
	}

	private void drain(StoppableThread self) {
		long deadline = 0;
		while (self.isOn() || unsettled.get() > 0) {
			if (!self.isOn()) {
				deadline = (deadline != 0) ? deadline : System.nanoTime() + FLIGHT;
				if (System.nanoTime() - deadline > 0 || (broker.wasProbed() && !broker.canUse(topic))) {
					break;
				}
			}
			land();
			Waiting waiting = take();
			if (waiting != null) {
				launch(waiting, self.isOn());
			}
		}
		recall();
		queue.drainTo(next);
		next.forEach((left) -> fail(left,
				new RejectedExecutionException("The application stopped before the chemical was sent.")));
	}

	private @Nullable Waiting take() {
		try {
			return next.isEmpty() ? queue.poll(STEP_MILLIS, TimeUnit.MILLISECONDS) : next.remove();
		}
		catch (InterruptedException ex) {
			return null;
		}
	}

	private void launch(Waiting waiting, boolean patient) {
		SendGuard.Verdict verdict = guard.judge(waiting.event(), waiting.tried());
		if (unsent.drops(verdict, waiting.event(), waiting.chemical(), guard)) {
			unsettled.decrementAndGet();
		}
		else if (!broker.canUse(topic) || (verdict == SendGuard.Verdict.WAIT && patient)) {
			next.addFirst(waiting);
			rest(STEP_MILLIS);
		}
		else {
			ProducerRecord<byte[], byte[]> record = WireFormat.write(waiting.event());
			boolean proven = producer.isProven(record);
			Flight flight = new Flight(waiting, producer.send(record), System.nanoTime());
			flights.add(flight);
			if (!proven || flight.sent().isCompletedExceptionally()) {
				// None may overtake it, and it may have to be sent again.
				awaitFlights();
			}
		}
	}

	private void awaitFlights() {
		long start = System.nanoTime();
		while (!flights.isEmpty() && (thread.isOn() || System.nanoTime() - start < FLIGHT)) {
			TopicProducer.await(flights.element().sent(), STEP_MILLIS);
			land();
		}
	}

	/** Settles the flights that have ended, in order, and recalls all after a failure. */
	private void land() {
		for (Flight first = flights.peek(); first != null; first = flights.peek()) {
			boolean ended = first.sent().isDone();
			silent = !ended && System.nanoTime() - first.since() > FLIGHT;
			if (ended && settle(first)) {
				flights.remove();
			}
			else if (ended || (silent && isOverdue(first.waiting()))) {
				recall();
				rest(RETRY_MILLIS);
			}
			else {
				return;
			}
		}
	}

	/** Tells whether a flight that has ended needs no other. */
	private boolean settle(Flight flight) {
		Throwable failure = TopicProducer.failureOf(flight.sent());
		if (failure == null) {
			guard.acknowledged(flight.waiting().event(), flight.sent().join().offset());
			unsettled.decrementAndGet();
		}
		else if (BrokerFaults.isRefusal(failure)) {
			fail(flight.waiting(), failure);
		}
		return failure == null || BrokerFaults.isRefusal(failure);
	}

	private void recall() {
		producer.abort();
		silent = false;
		for (Flight last = flights.pollLast(); last != null; last = flights.pollLast()) {
			if (!last.sent().isDone() || !settle(last)) {
				Waiting waiting = last.waiting();
				next.addFirst(new Waiting(waiting.event(), waiting.chemical(), waiting.since(), true));
			}
		}
	}

	/** Reports those whose time is up, and pauses. */
	private void rest(long millis) {
		while (!next.isEmpty() && isOverdue(next.element())) {
			String reason = Stream.of(broker.faultOf(topic), producer.fault())
				.filter(Objects::nonNull)
				.findFirst()
				.orElseGet(producer::silence);
			fail(next.remove(), new TimeoutException("The chemical was not sent within send-timeout. " + reason));
			if (next.isEmpty()) {
				queue.drainTo(next, 1);
			}
		}
		LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
	}

	private void fail(Waiting waiting, Throwable failure) {
		unsettled.decrementAndGet();
		unsent.report(waiting.event(), waiting.chemical(), guard, failure);
	}

	/** How many have neither been acknowledged nor reported. */
	int size() {
		return unsettled.get();
	}

	/** One partition may be silent while the others go on. */
	@Nullable String fault() {
		return silent ? producer.silence() : null;
	}

	void signal() {
		thread.signal();
	}

	void close() {
		thread.stop(TimeUnit.NANOSECONDS.toMillis(3 * FLIGHT));
	}

	private record Waiting(WireEvent event, Object chemical, long since, boolean tried) {
	}

	private record Flight(Waiting waiting, CompletableFuture<RecordMetadata> sent, long since) {
	}

}
