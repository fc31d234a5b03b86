package dev.organic.outbox.internal;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.wait.WaitCensus;

/** Puts together how each reaction stands, from the tables of rows, waits and pauses. */
final class Backlogs {

	private final Database database;

	private final OutboxCensus rows;

	private final WaitCensus waits;

	private final CostlyCount<Map<String, Long>> scheduled;

	private final PausedReactions pauses;

	private final Set<String> known;

	private final DatabaseClock clock;

	Backlogs(Database database, PausedReactions pauses, Set<String> known, DatabaseClock clock) {
		this.database = database;
		this.rows = new OutboxCensus(database);
		this.waits = new WaitCensus(database);
		this.scheduled = new CostlyCount<>(waits::countByReaction,
				(counts) -> counts.values().stream().mapToLong(Long::longValue).sum());
		this.pauses = pauses;
		this.known = known;
		this.clock = clock;
	}

	Outbox.Counts total() {
		List<OutboxCensus.Tally> tallies = rows.tallies(0);
		Map<String, Long> waiting = waiting(tallies);
		return sum(tallies.stream().map((tally) -> countsOf(tally, waiting)));
	}

	private static Outbox.Counts sum(Stream<Outbox.Counts> counts) {
		return counts.reduce(new Outbox.Counts(0, 0, 0, 0), (a, b) -> new Outbox.Counts(a.pending() + b.pending(),
				a.dead() + b.dead(), a.waiting() + b.waiting(), a.orphaned() + b.orphaned()));
	}

	List<Outbox.Backlog> all() {
		long now = clock.exactMillis();
		Map<String, Long> waitsById = scheduled();
		Map<String, Long> overdue = waitsById.isEmpty() ? Map.of() : waits.overdueSince(now);
		Set<String> paused = pauses.read();
		Map<String, OutboxCensus.Tally> tallies = new TreeMap<>();
		Stream.of(known, paused, waitsById.keySet())
			.flatMap(Set::stream)
			.forEach((id) -> tallies.put(id, OutboxCensus.Tally.none(id)));
		rows.tallies(now).forEach((tally) -> tallies.put(tally.reaction(), tally));
		Map<String, Long> waiting = waiting(tallies.values());
		return tallies.values().stream().map((tally) -> {
			String id = tally.reaction();
			long oldest = Math.min(tally.oldestDue(), overdue.getOrDefault(id, now));
			return new Outbox.Backlog(id, countsOf(tally, waiting), tally.retrying(), waitsById.getOrDefault(id, 0L),
					Duration.ofMillis(Math.max(0, now - oldest)), paused.contains(id));
		}).toList();
	}

	/** Counts the calls that wait for their time, of the reactions that have any. */
	Map<String, Long> scheduled() {
		Map<String, Long> counts = new HashMap<>(database.hasTimeTables() ? scheduled.get() : Map.of());
		counts.values().removeIf((count) -> count <= 0);
		return counts;
	}

	private Map<String, Long> waiting(Collection<OutboxCensus.Tally> tallies) {
		return (tallies.stream().anyMatch(OutboxCensus.Tally::hasFailed)
				&& tallies.stream().anyMatch((tally) -> tally.pending() > 0)) ? rows.waiting() : Map.of();
	}

	private Outbox.Counts countsOf(OutboxCensus.Tally tally, Map<String, Long> waiting) {
		return new Outbox.Counts(tally.pending(), tally.dead(), waiting.getOrDefault(tally.reaction(), 0L),
				known.contains(tally.reaction()) ? 0 : tally.pending());
	}

}
