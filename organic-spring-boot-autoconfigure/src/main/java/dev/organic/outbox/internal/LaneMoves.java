package dev.organic.outbox.internal;

import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.jdbc.core.RowCallbackHandler;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.jdbc.internal.database.Database;

/**
 * Reads lanes for the workers, and keeps a key's rows together when a reaction changes
 * its lane.
 * <p>
 * The rows that wait, and those that an instance with the old settings still writes, lie
 * under the hash of the old name. So before a row of such a reaction runs, its key is
 * looked up under every name that the lane's reactions have had, and what lies there is
 * moved over. Rows keep their numbers, which are the order of their commits.
 */
record LaneMoves(Database database, LaneHeads heads, LaneClaims claims, LaneKeys keys, DurableReactions reactions,
		Consumer<Lane> wake) {

	private static final int PAGE = 1000;

	void learnFormerLanes() {
		database.jdbc()
			.sql(database.format()
				.sql("SELECT DISTINCT reaction, " + HandoverColumn.LANE_PART + " FROM organic_outbox WHERE "
						+ HandoverColumn.HAS_LANE + " AND {own} LIMIT 10000"))
			.param(database.application())
			.query((RowCallbackHandler) (row) -> reactions.hasRowsIn(row.getString(1),
					Objects.requireNonNullElse(HandoverColumn.laneIn(row.getString(2)), row.getString(1))));
	}

	/** Notes on a turn which rows of its lanes may run. */
	void read(Turn turn, int depth) {
		Map<LaneRun, Gathering> doubtful = new LinkedHashMap<>();
		for (LaneRun run : heads.read(turn.held(), depth)) {
			Registration reaction = reactions.get(run.head().reaction());
			if (reaction != null) {
				LaneRun own = run.first(inOneLane(reaction, run));
				Object key = (run.lane() >= 0 && reactions.mayBeScattered(reaction))
						? keys.ofRow(reaction, run.lane(), run.head()) : null;
				if (key != null) {
					doubtful.put(own, gatheringOf(reaction, key));
				}
				else {
					turn.leave(own);
				}
			}
		}
		if (!doubtful.isEmpty()) {
			check(turn, doubtful, depth);
		}
	}

	/** Counts the first rows whose reactions are still in the lane of the head's. */
	private int inOneLane(Registration head, LaneRun run) {
		return (int) run.rows()
			.stream()
			.takeWhile(
					(row) -> row.reaction().equals(head.id()) || reactions.neighboursOf(head).contains(row.reaction()))
			.count();
	}

	private Gathering gatheringOf(Registration reaction, Object key) {
		String name = reaction.policy().lane();
		return new Gathering(name, key,
				reactions.neighboursOf(reaction)
					.stream()
					.flatMap((member) -> reactions.laneNamesOf(member)
						.stream()
						.filter((other) -> !other.equals(name))
						.map((other) -> new Lane(member, LaneKeys.laneOf(other, key))))
					.toList());
	}

	private void check(Turn turn, Map<LaneRun, Gathering> doubtful, int depth) {
		Set<Lane> occupied = occupied(doubtful.values());
		Map<Long, LaneRun> clear = new HashMap<>();
		doubtful.forEach((run, gathering) -> {
			List<Lane> strays = gathering.elsewhere().stream().filter(occupied::contains).toList();
			if (strays.isEmpty()) {
				clear.put(run.lane(), run);
				return;
			}
			if (move(gathering, strays)) {
				wake.accept(new Lane(run.head().reaction(), gathering.lane()));
				strays.forEach(wake);
			}
			turn.miss(run.lane());
		});
		// Another worker may have moved older rows in since the first read.
		for (LaneRun again : clear.isEmpty() ? List.<LaneRun>of() : heads.read(List.copyOf(clear.keySet()), depth)) {
			List<WaitingRow> seen = Objects.requireNonNull(clear.get(again.lane())).rows();
			turn.leave(again.first((int) IntStream.range(0, Math.min(seen.size(), again.rows().size()))
				.takeWhile((i) -> seen.get(i).id() == again.rows().get(i).id())
				.count()));
		}
	}

	private Set<Lane> occupied(Collection<Gathering> gatherings) {
		Map<String, Set<Long>> byReaction = gatherings.stream()
			.flatMap((gathering) -> gathering.elsewhere().stream())
			.collect(Collectors.groupingBy(Lane::reaction, Collectors.mapping(Lane::id, Collectors.toSet())));
		return database.transactions().inNewRepeatable(() -> {
			Set<Lane> occupied = new HashSet<>();
			byReaction.forEach((reaction, lanes) -> new LaneScan(database)
				.first("lane, id", lanes, reaction, 1, (row, number) -> true)
				.keySet()
				.forEach((lane) -> occupied.add(new Lane(reaction, lane))));
			return occupied;
		});
	}

	/** Returns false if a call is running in one of the lanes. */
	private boolean move(Gathering gathering, List<Lane> strays) {
		return database.transactions().inNewRepeatable(() -> {
			if (!Stream.concat(Stream.of(gathering.lane()), strays.stream().map(Lane::id))
				.distinct()
				.sorted()
				.allMatch(claims::lock)) {
				return false;
			}
			for (Lane from : strays) {
				for (List<Stray> page = page(from); !page.isEmpty(); page = page(from)) {
					move(gathering, from, page);
				}
			}
			return true;
		});
	}

	private List<Stray> page(Lane from) {
		return new LaneScan(database)
			.first("lane, id, context", List.of(from.id()), from.reaction(), PAGE,
					(row, number) -> new Stray(row.getLong("id"), row.getString("context")))
			.getOrDefault(from.id(), List.of());
	}

	private void move(Gathering gathering, Lane from, List<Stray> rows) {
		HandoverColumn.NamedLane named = HandoverColumn.NamedLane.of(from.reaction(), gathering.name(),
				gathering.key());
		int[] changed = database.transactions()
			.onConnection("Moving rows to their lane", (connection) -> database.indexed()
				.counted(connection, "UPDATE organic_outbox SET lane = ?, context = ? WHERE lane = ? AND id = ?", rows,
						(row) -> new Object[] { gathering.lane(), HandoverColumn.movedTo(named, row.context()),
								from.id(), row.id() }));
		// MySQL's snapshot would show a row for good that has been discarded since.
		if (IntStream.of(changed).allMatch((count) -> count == 0)) {
			throw new ConcurrencyFailureException("Rows went while they were moved.",
					new SQLException("Changed by another transaction", "40001"));
		}
	}

	/**
	 * Where the rows of one key belong, and where else they may lie.
	 *
	 * @param name that of their lane
	 */
	private record Gathering(String name, Object key, List<Lane> elsewhere) {

		long lane() {
			return LaneKeys.laneOf(name, key);
		}

	}

	private record Stray(long id, @Nullable String context) {
	}

}
