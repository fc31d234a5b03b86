package dev.organic.synapse.internal.send;

import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedExceptionUtils;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.broker.StoppableThread;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * The way out. With a database an event is a row of the outbox until the broker has
 * acknowledged it. Without one it waits in a bounded queue, so that no emitter waits for
 * a broker that is away, and what cannot be sent is reported.
 */
public final class EventSender {

	private static final int CAPACITY = 10_000;

	private static final long ACK_SECONDS = 5;

	private final BlockingQueue<Waiting> queue = new ArrayBlockingQueue<>(CAPACITY);

	/**
	 * Reports wait here for the sender's thread, since the producer's own must run no
	 * reaction. Its buffer bounds them.
	 */
	private final Queue<Runnable> failures = new ConcurrentLinkedQueue<>();

	private final StoppableThread sender = new StoppableThread("sender", this::drain);

	private final Channel channel;

	private final KafkaClients clients;

	private final BrokerWatch broker;

	private final Transactions transactions;

	private final Announcer announcer;

	private volatile Consumer<WireEvent> refused = (event) -> {
	};

	private final ReactionInfo info;

	private final @Nullable ReactionCall outbox;

	/**
	 * Makes a sender.
	 * @param owner the synapse's organelle
	 * @param durable null without a database
	 */
	public EventSender(Channel channel, KafkaClients clients, BrokerWatch broker, Transactions transactions,
			Participant owner, HandedOverCalls calls, Announcer announcer, @Nullable DurableDelivery durable) {
		this.channel = channel;
		this.clients = clients;
		this.broker = broker;
		this.transactions = transactions;
		this.announcer = announcer;
		this.info = owner.reaction("synapse:" + channel.name());
		this.outbox = (durable != null)
				? durable.register(new DurableDelivery.Registration(info, FieldPath.of("lane"), null, this::sendRow,
						(row) -> Map.of(), calls, announcer, () -> DeclaredTransaction.DEFAULT, broker::isUp))
				: null;
	}

	public void start() {
		sender.start();
	}

	/**
	 * Sends an event once this thread's transaction has committed.
	 * @param unsent runs if it never leaves
	 */
	public void send(WireEvent event, Object chemical, Runnable unsent) {
		if (outbox == null) {
			transactions.onCompletion(Completion.of(() -> sendNow(event, chemical, unsent), unsent));
			return;
		}
		try {
			outbox.receive(event.toRow());
		}
		catch (Throwable ex) {
			throw Failures.unchecked(ex, info.id(), chemical);
		}
		transactions.onCompletion(Completion.onRollback(unsent));
	}

	private @Nullable Object sendRow(Object row) throws InterruptedException, ExecutionException {
		try {
			return broker.isUp() ? clients.send(WireFormat.write(WireEvent.ofRow(row)))
				.thenApply((sent) -> null)
				.get(ACK_SECONDS, TimeUnit.SECONDS) : postpone(null);
		}
		catch (TimeoutException ex) {
			return postpone(ex);
		}
		catch (ExecutionException ex) {
			if (NestedExceptionUtils.getMostSpecificCause(ex) instanceof RetriableException) {
				return postpone(ex);
			}
			if (NestedExceptionUtils.getMostSpecificCause(ex) instanceof RecordTooLargeException
					&& WireEvent.ofRow(row).topic().equals(channel.storeTopic())) {
				// As a dead letter it would hold back every later change of its slot.
				WireEvent event = WireEvent.ofRow(row);
				fail(new Waiting(event, event.type(), () -> refused.accept(event), 0), ex);
				return null;
			}
			throw ex;
		}
	}

	public void onRefused(Consumer<WireEvent> listener) {
		refused = listener;
	}

	private Object postpone(@Nullable Exception cause) {
		if (cause != null) {
			broker.lost(cause);
		}
		throw new PostponedException(cause);
	}

	/**
	 * A full queue holds the emitter back while the broker takes events, and not while it
	 * is away.
	 */
	public void sendNow(WireEvent event, Object chemical, Runnable unsent) {
		Waiting waiting = new Waiting(event, chemical, unsent, System.nanoTime());
		try {
			do {
				if (sender.isOn() && queue.offer(waiting, broker.isUp() ? 100 : 0, TimeUnit.MILLISECONDS)) {
					return;
				}
			}
			while (broker.isUp() && sender.isOn() && !sender.isCurrent() && !isOverdue(waiting));
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		fail(waiting, new RejectedExecutionException("The synapse has stopped, or " + CAPACITY
				+ " chemicals wait for the broker. Give the application a database, so that they wait there."));
	}

	private boolean isOverdue(Waiting waiting) {
		return System.nanoTime() - waiting.since() > TimeUnit.NANOSECONDS.convert(channel.sendTimeout());
	}

	private void drain(StoppableThread self) {
		try {
			while (self.isOn() || !queue.isEmpty()) {
				reportFailures();
				Waiting next = queue.poll(100, TimeUnit.MILLISECONDS);
				if (next != null) {
					transmit(next, self);
				}
			}
		}
		catch (InterruptedException ex) {
			self.signal();
		}
	}

	private void transmit(Waiting next, StoppableThread self) {
		while (!broker.isUp() && !isOverdue(next)) {
			reportFailures();
			if (!self.pause(50) && broker.wasProbed()) {
				break;
			}
		}
		if (!broker.isUp()) {
			fail(next, new TimeoutException("The broker was not reached in time: " + broker.fault()));
			return;
		}
		var unused = clients.send(WireFormat.write(next.event())).whenComplete((sent, failure) -> {
			if (failure != null) {
				failures.add(() -> fail(next, failure));
			}
		});
	}

	private void reportFailures() {
		for (Runnable report = failures.poll(); report != null; report = failures.poll()) {
			report.run();
		}
	}

	private void fail(Waiting waiting, Throwable failure) {
		waiting.unsent().run();
		info.failed();
		FailureNotices.report(announcer, info.id(), waiting.chemical(), Failures.unwrap(failure));
	}

	public int queued() {
		return queue.size();
	}

	public void close() {
		if (outbox != null) {
			outbox.closed();
		}
		sender.stop(10_000);
		clients.close();
		reportFailures();
		for (Waiting left = queue.poll(); left != null; left = queue.poll()) {
			fail(left, new RejectedExecutionException("The application stopped before the chemical was sent."));
		}
	}

	private record Waiting(WireEvent event, Object chemical, Runnable unsent, long since) {
	}

}
