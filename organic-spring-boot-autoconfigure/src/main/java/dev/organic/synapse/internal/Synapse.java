package dev.organic.synapse.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.OpenQuestion;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.synapse.KafkaSynapse;

/**
 * One open synapse: puts its parts together, and starts those that read once the broker
 * is there.
 */
public final class Synapse {

	private static final Duration CATCH_UP = Duration.ofSeconds(30);

	/** Allows for clocks that differ. A reply that no one waits for is ignored. */
	private static final long REPLY_LEEWAY_MILLIS = 60_000;

	private static final Duration SWEEP = Duration.ofSeconds(10);

	private static final Log logger = LogFactory.getLog(KafkaSynapse.class);

	private final List<Tail> tails = new ArrayList<>();

	private final List<Runnable> closing = new ArrayList<>();

	private final Parts parts;

	private final Link link;

	private final Outlet outlet;

	private final Replies replies;

	private final @Nullable ConcurrentMessageListenerContainer<byte[], byte[]> group;

	private final @Nullable SharedStore shared;

	private final @Nullable Tail sharedTail;

	private final @Nullable Tail replyTail;

	private boolean listening;

	private long sweptAt = System.nanoTime();

	Synapse(Parts parts, @Nullable DurableDelivery durable, Consumer<Synapse> closed) {
		Channel channel = parts.channel();
		long now = System.currentTimeMillis();
		this.parts = parts;
		this.link = new Link(channel, parts.clients(), this::whileUp);
		this.outlet = new Outlet(parts, link, durable);
		this.replies = new Replies(parts, outlet);
		Intake intake = new Intake(parts, replies);
		Listener listener = new Listener(parts, intake);
		this.group = channel.in().isEmpty() ? null : listener.container();
		this.shared = channel.share().patterns().isEmpty() ? null : new SharedStore(parts, outlet, intake);
		this.sharedTail = (shared != null) ? new Tail(parts, channel.storeTopic(), 0, shared::receive, shared::caughtUp)
				: null;
		this.replyTail = channel.sends()
				? new Tail(parts, channel.repliesTopic(), now - REPLY_LEEWAY_MILLIS, replies::receive, () -> {
				}) : null;
		Optional.ofNullable(sharedTail).ifPresent(tails::add);
		if (!channel.broadcast().patterns().isEmpty()) {
			tails.add(new Tail(parts, channel.name(), now, listener::receiveBroadcast, () -> {
			}));
		}
		if (channel.sends()) {
			List<ChemicalPattern> patterns = Stream.of(channel.out(), channel.broadcast())
				.flatMap((listed) -> listed.patterns().stream())
				.toList();
			ReactionInfo info = parts.core()
				.participant()
				.reaction(name() + "#out")
				.describe(ReactionInfo.Description.inline(patterns));
			closing
				.add(parts.core().registry().tap(info, new Selector(patterns, Channel::mayCross), this::leave)::close);
		}
		if (shared != null) {
			closing.add(parts.core().storeChanges("A shared store").listen(shared));
		}
		closing.add(() -> closed.accept(this));
		link.start();
		outlet.start();
	}

	String name() {
		return parts.core().participant().name();
	}

	private @Nullable Object leave(Object chemical) {
		if (parts.core().calls().sender().kind() == Participant.Kind.CELL) {
			return ReactionCall.SKIPPED;
		}
		Channel channel = parts.channel();
		FieldPath path = channel.key();
		Object value = (path != null) ? path.read(chemical, true) : null;
		Object key = (value != null) ? ChemicalKeys.of(value) : null;
		String text = (key == null) ? null : (key instanceof String plain) ? plain : ChemicalKeys.canonical(key);
		Event event = Wire.checked(Event.of(channel, channel.name(), text, Chemicals.typeOf(chemical),
				parts.json().write(chemical), parts.trace()), channel.maxRecordSize());
		OpenQuestion question = parts.core().questions().about(chemical);
		if (question != null) {
			event.attributes().put(Event.CORRELATION, question.correlationId());
			event.attributes().put(Event.REPLY_BY, question.deadline().toString());
			replies.expect(question);
		}
		if (shared != null && shared.holds(chemical)) {
			event.attributes().put(Event.SHARED, "true");
		}
		outlet.send(event, chemical, () -> {
		});
		return null;
	}

	/**
	 * Waits a while for the shared store, if the broker is there. Readiness waits for it
	 * in any case.
	 */
	public void listen() {
		synchronized (this) {
			listening = true;
			if (link.isUp()) {
				startReaders();
			}
		}
		long start = System.nanoTime();
		while (!status().caughtUp() && (link.isUp() || !link.wasProbed())
				&& System.nanoTime() - start < CATCH_UP.toNanos() && !Thread.currentThread().isInterrupted()) {
			LockSupport.parkNanos(10_000_000);
		}
	}

	private synchronized void startReaders() {
		Optional.ofNullable(replyTail).ifPresent(Tail::start);
		if (listening) {
			tails.forEach(Tail::start);
			// Events wait for the shared store, which their reactions may look in.
			if (group != null && !group.isRunning() && status().caughtUp()) {
				group.start();
			}
		}
	}

	private void whileUp() {
		startReaders();
		if (System.nanoTime() - sweptAt > SWEEP.toNanos()) {
			sweptAt = System.nanoTime();
			try {
				Optional.ofNullable(shared).ifPresent(SharedStore::sweep);
				Optional.ofNullable(parts.inbox())
					.filter((inbox) -> group != null || shared != null)
					.ifPresent((inbox) -> inbox.forgetExpired());
			}
			catch (RuntimeException ex) {
				logger.warn("The synapse " + name() + " cannot tidy up, and will try again: " + ex);
			}
		}
	}

	public synchronized void stopListening() {
		listening = false;
		tails.forEach(Tail::signal);
		if (group != null) {
			group.stop();
		}
		tails.forEach(Tail::stop);
	}

	Synapses.Status status() {
		return new Synapses.Status(parts.channel().name(),
				Stream.concat(Stream.ofNullable(link.fault()), tails.stream().map(Tail::stalled))
					.filter(Objects::nonNull)
					.findFirst()
					.orElse(null),
				sharedTail == null || sharedTail.isCaughtUp(), outlet.queued());
	}

	public void close() {
		closing.forEach(Runnable::run);
		stopListening();
		outlet.close();
		link.close();
		Optional.ofNullable(replyTail).ifPresent(Tail::stop);

	}

	/**
	 * What the parts of a synapse share.
	 *
	 * @param inbox null without a database
	 */
	record Parts(Channel channel, PlasmaParts core, ChemicalJson json, Transactions transactions, Clients clients,
			@Nullable InboxTable inbox) {

		Participant remote(Event event) {
			return core.monitor().participants().named(Participant.Kind.CELL, Notation.oneLine(event.cell())).arrive();
		}

		/**
		 * A reaction that selects by a plain class takes only its instances, so the
		 * chemical becomes one. The class is the reaction's own.
		 */
		Object typed(Object chemical) {
			Class<?> own = core.types().classOf(Chemicals.typeOf(chemical));
			try {
				return (own != null) ? json.convert(chemical, own) : chemical;
			}
			catch (IllegalArgumentException ex) {
				throw new Wire.Unreadable(String.valueOf(ex.getMessage()), ex);
			}
		}

		Map<String, String> trace() {
			return Wire.trace(core.calls().handOver().context());
		}

	}

}
