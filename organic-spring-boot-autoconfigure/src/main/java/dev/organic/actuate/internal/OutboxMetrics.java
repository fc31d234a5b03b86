package dev.organic.actuate.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;

import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.CostlyCount;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** The outbox's meters. The gauges of one scrape share a reading of its tables. */
public final class OutboxMetrics implements MeterBinder {

	private static final int MAX_REACTIONS = 1000;

	private static final Duration KEPT = Duration.ofSeconds(5);

	private final Set<String> tagged = new LinkedHashSet<>();

	private final List<MeterRegistry> registries = new ArrayList<>();

	private final Outbox outbox;

	private final Consumer<Consumer<ReactionInfo>> durable;

	private final RecentReading<Census> census = new RecentReading<>(this::count, KEPT);

	private final RecentReading<Long> scheduled;

	/**
	 * Makes them.
	 * @param durable takes a listener for this instance's durable reactions
	 */
	public OutboxMetrics(Outbox outbox, Consumer<Consumer<ReactionInfo>> durable) {
		this.outbox = outbox;
		this.durable = durable;
		this.scheduled = new RecentReading<>(new CostlyCount<Long>(outbox::scheduled, Long::longValue), Duration.ZERO);
	}

	@Override
	public void bindTo(MeterRegistry registry) {
		Gauge.builder("organic.outbox.pending", () -> census.get((all) -> all.sum(Outbox.Counts::pending)))
			.description("Outbox rows still to run")
			.register(registry);
		Gauge.builder("organic.outbox.dead", () -> census.get((all) -> all.sum(Outbox.Counts::dead)))
			.description("Dead letters")
			.register(registry);
		Gauge.builder("organic.outbox.scheduled", () -> scheduled.get(Long::doubleValue))
			.description("Durable calls that wait for their time")
			.register(registry);
		synchronized (this) {
			registries.add(registry);
			tagged.forEach((id) -> bind(id, registry));
		}
		durable.accept((reaction) -> {
			if (tag(reaction.id())) {
				FunctionCounter.builder("organic.outbox.retries", reaction, ReactionInfo::retries)
					.tag("reaction", reaction.id())
					.description("Failed runs in this instance for which another was planned")
					.register(registry);
			}
		});
	}

	/** A reaction that only the table knows gets gauges too: its rows go nowhere. */
	private Census count() {
		Map<String, Outbox.Backlog> reactions = outbox.reactions()
			.stream()
			.collect(Collectors.toMap(Outbox.Backlog::id, (backlog) -> backlog));
		reactions.keySet().forEach(this::tag);
		// An application's own Outbox may tell nothing of reactions.
		return new Census(reactions, reactions.isEmpty() ? List.of(outbox.counts())
				: reactions.values().stream().map(Outbox.Backlog::counts).toList());
	}

	/** Gives a reaction its gauges, and tells whether it has them. */
	private synchronized boolean tag(String id) {
		if (tagged.size() < MAX_REACTIONS && tagged.add(id)) {
			registries.forEach((registry) -> bind(id, registry));
		}
		return tagged.contains(id);
	}

	private void bind(String id, MeterRegistry registry) {
		TimeGauge
			.builder("organic.outbox.lag", valueOf(id, (backlog) -> backlog.lag().toMillis()), TimeUnit.MILLISECONDS)
			.tag("reaction", id)
			.description("Age of the oldest call that is due")
			.register(registry);
		Gauge.builder("organic.outbox.backlog", valueOf(id, (backlog) -> backlog.counts().pending()))
			.tag("reaction", id)
			.description("Rows of a reaction still to run")
			.register(registry);
		Gauge.builder("organic.outbox.dead.letters", valueOf(id, (backlog) -> backlog.counts().dead()))
			.tag("reaction", id)
			.description("Dead letters of a reaction")
			.register(registry);
		Gauge.builder("organic.outbox.retrying", valueOf(id, Outbox.Backlog::retrying))
			.tag("reaction", id)
			.description("Rows of a reaction that have failed and have attempts left")
			.register(registry);
		Gauge.builder("organic.outbox.paused", valueOf(id, (backlog) -> backlog.paused() ? 1 : 0))
			.tag("reaction", id)
			.description("1 while a reaction is paused")
			.register(registry);
	}

	private Supplier<Number> valueOf(String id, ToDoubleFunction<Outbox.Backlog> gauge) {
		return () -> census.get((all) -> {
			Outbox.Backlog backlog = all.reactions().get(id);
			return (backlog != null) ? gauge.applyAsDouble(backlog) : 0;
		});
	}

	private record Census(Map<String, Outbox.Backlog> reactions, List<Outbox.Counts> counts) {

		long sum(ToLongFunction<Outbox.Counts> count) {
			return counts.stream().mapToLong(count).sum();
		}

	}

}
