package dev.organic.actuate.internal;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.store.StoredChemicals;

/**
 * Publishes the counts that the plasma keeps anyway, so an emit does no work for a
 * registry.
 */
public final class OrganicMetrics implements MeterBinder {

	private static final int MAX_GENES = 1000;

	private final PlasmaMonitor monitor;

	private final StoredChemicals store;

	private final IntSupplier pendingEmits;

	private final AsyncQueue queue;

	private final MemoryWaits waits;

	/** Durable joins are counted in the database. */
	private final RecentReading<Long> joins = new RecentReading<>(this::openJoins, Duration.ZERO);

	public OrganicMetrics(PlasmaMonitor monitor, StoredChemicals store, IntSupplier pendingEmits, AsyncQueue queue,
			MemoryWaits waits) {
		this.waits = waits;
		this.monitor = monitor;
		this.store = store;
		this.pendingEmits = pendingEmits;
		this.queue = queue;

		monitor.start();
	}

	@Override
	public void bindTo(MeterRegistry registry) {
		monitor.onType((tally) -> {
			FunctionCounter.builder("organic.chemicals", tally, PlasmaMonitor.Tally::emitted)
				.tag("type", tally.type())
				.description("Chemicals emitted")
				.register(registry);
			FunctionCounter.builder("organic.chemicals.unhandled", tally, PlasmaMonitor.Tally::unhandled)
				.tag("type", tally.type())
				.description("Emits that nothing reacted to")
				.register(registry);
		});
		AtomicInteger tagged = new AtomicInteger();
		monitor.onReaction((reaction) -> {
			if (reaction.participant().kind() != Participant.Kind.GENE || tagged.incrementAndGet() <= MAX_GENES) {
				bind(reaction, registry);
			}
		});
		Gauge.builder("organic.store.size", store::size).description("Stored chemicals").register(registry);
		Gauge.builder("organic.async.queued", queue::size)
			.description("Asynchronous calls that wait")
			.register(registry);
		Gauge.builder("organic.async.scheduled", waits::size)
			.description("Calls that wait in memory for their time")
			.register(registry);
		Gauge.builder("organic.emits.pending", pendingEmits::getAsInt)
			.description("Unfinished calls of emitAsync")
			.register(registry);
		Gauge.builder("organic.joins.open", () -> joins.get(Long::doubleValue))
			.description("Keys that wait in keyed joins")
			.register(registry);
	}

	private static void bind(ReactionInfo reaction, MeterRegistry registry) {
		FunctionCounter.builder("organic.reaction.calls", reaction, ReactionInfo::calls)
			.tag("reaction", reaction.id())
			.description("Chemicals given to a reaction")
			.register(registry);
		FunctionCounter.builder("organic.reaction.failures", reaction, ReactionInfo::failures)
			.tag("reaction", reaction.id())
			.description("Failed calls of a reaction")
			.register(registry);
	}

	private long openJoins() {
		return monitor.reactions()
			.stream()
			.filter((reaction) -> reaction.description() != null)
			.map(ReactionInfo::openJoins)
			.filter(Objects::nonNull)
			.mapToLong(LongSupplier::getAsLong)
			.sum();
	}

}
