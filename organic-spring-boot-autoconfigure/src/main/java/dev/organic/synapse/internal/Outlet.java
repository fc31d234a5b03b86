package dev.organic.synapse.internal;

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
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * The way out. With a database an event is a row of the outbox until the broker has
 * acknowledged it. Without one it waits in a bounded queue, so that no emitter waits for
 * a broker that is away, and what cannot be sent is reported.
 */
final class Outlet {

	private static final int CAPACITY = 10_000;

	private static final long ACK_SECONDS = 5;

	private final BlockingQueue<Waiting> queue = new ArrayBlockingQueue<>(CAPACITY);

	/**
	 * Reports wait here for the sender's thread, since the producer's own must run no
	 * reaction. Its buffer bounds them.
	 */
	private final Queue<Runnable> failures = new ConcurrentLinkedQueue<>();

	private final Loop sender = new Loop("outlet", this::drain);

	private final Synapse.Parts parts;

	private final Link link;

	private volatile Consumer<Event> refused = (event) -> {
	};

	private final String id;

	private final @Nullable ReactionCall outbox;

	Outlet(Synapse.Parts parts, Link link, @Nullable DurableDelivery durable) {
		this.parts = parts;
		this.link = link;
		this.id = "synapse:" + parts.channel().name();
		ReactionInfo info = parts.core().participant().reaction(id);
		this.outbox = (durable != null) ? durable.register(new DurableDelivery.Registration(info, FieldPath.of("lane"),
				null, this::sendRow, parts.core().calls(), parts.core().announcer(), link::isUp)) : null;
	}

	void start() {
		sender.start();
	}

	/**
	 * Sends an event once this thread's transaction has committed.
	 * @param unsent runs if it never leaves
	 */
	void send(Event event, Object chemical, Runnable unsent) {
		if (outbox == null) {
			parts.transactions().onCompletion(() -> sendNow(event, chemical, unsent), unsent);
			return;
		}
		try {
			outbox.receive(event.toRow());
		}
		catch (Throwable ex) {
			throw Failures.unchecked(ex, id, chemical);
		}
		parts.transactions().onCompletion(() -> {
		}, unsent);
	}

	private @Nullable Object sendRow(Object row) throws InterruptedException, ExecutionException {
		try {
			return link.isUp() ? parts.clients()
				.send(Wire.write(Event.ofRow(row)))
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
					&& Event.ofRow(row).topic().equals(parts.channel().storeTopic())) {
				// As a dead letter it would hold back every later change of its slot.
				Event event = Event.ofRow(row);
				fail(new Waiting(event, event.type(), () -> refused.accept(event), 0), ex);
				return null;
			}
			throw ex;
		}
	}

	void onRefused(Consumer<Event> listener) {
		refused = listener;
	}

	private Object postpone(@Nullable Exception cause) {
		if (cause != null) {
			link.lost(cause);
		}
		throw new PostponedException(cause);
	}

	/**
	 * A full queue holds the emitter back while the broker takes events, and not while it
	 * is away.
	 */
	void sendNow(Event event, Object chemical, Runnable unsent) {
		Waiting waiting = new Waiting(event, chemical, unsent, System.nanoTime());
		try {
			do {
				if (sender.isOn() && queue.offer(waiting, link.isUp() ? 100 : 0, TimeUnit.MILLISECONDS)) {
					return;
				}
			}
			while (link.isUp() && sender.isOn() && !sender.isCurrent() && !isOverdue(waiting));
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		fail(waiting, new RejectedExecutionException("The synapse has stopped, or " + CAPACITY
				+ " chemicals wait for the broker. Give the application a database, so that they wait there."));
	}

	private boolean isOverdue(Waiting waiting) {
		return System.nanoTime() - waiting.since() > TimeUnit.NANOSECONDS.convert(parts.channel().sendTimeout());
	}

	private void drain(Loop self) {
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

	private void transmit(Waiting next, Loop self) {
		while (!link.isUp() && !isOverdue(next)) {
			reportFailures();
			if (!self.pause(50) && link.wasProbed()) {
				break;
			}
		}
		if (!link.isUp()) {
			fail(next, new TimeoutException("The broker was not reached in time: " + link.fault()));
			return;
		}
		var unused = parts.clients().send(Wire.write(next.event())).whenComplete((sent, failure) -> {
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
		parts.core().participant().reaction(id).failed();
		FailureNotices.report(parts.core().announcer(), id, waiting.chemical(), Failures.unwrap(failure));
	}

	int queued() {
		return queue.size();
	}

	void close() {
		if (outbox != null) {
			outbox.closed();
		}
		sender.stop(10_000);
		parts.clients().close();
		reportFailures();
		for (Waiting left = queue.poll(); left != null; left = queue.poll()) {
			fail(left, new RejectedExecutionException("The application stopped before the chemical was sent."));
		}
	}

	private record Waiting(Event event, Object chemical, Runnable unsent, long since) {
	}

}
