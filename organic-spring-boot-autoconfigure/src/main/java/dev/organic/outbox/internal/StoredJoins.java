package dev.organic.outbox.internal;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.LatestMatchJoin;
import dev.organic.plasma.internal.monitor.HeldCalls;

/** The open joins of one durable reaction, for people to look at. */
record StoredJoins(Database database, Payloads payloads, DurableJoins joins, JoinSpec spec) implements HeldCalls {

	@Override
	public long count() {
		return joins.count(spec.reaction());
	}

	@Override
	public List<Held> list(int offset, int limit) {
		return database.jdbc()
			.sql(database.format()
				.sql("SELECT lane, MIN(expires_at) AS ending FROM organic_join WHERE reaction = ? AND {own} GROUP BY lane ORDER BY ending, lane LIMIT ? OFFSET ?"))
			.params(spec.reaction(), database.application(), limit, offset)
			.query((row, number) -> Map.entry(row.getLong(1), database.times().millisOrNever(row, "ending")))
			.list()
			.stream()
			.flatMap((open) -> read(open.getKey(), open.getValue()))
			.toList();
	}

	/** Gives nothing for one that has ended meanwhile. */
	private Stream<Held> read(long lane, long until) {
		Map<Integer, Object> parts = new TreeMap<>();
		List<String> keys = database.indexed()
			.query("SELECT chemical_key, chemical_type, {chemical} FROM organic_join WHERE lane = ? AND {own} ORDER BY id",
					(row, number) -> {
						Object part = payloads.readLeniently(row.getString("chemical_type"),
								database.format().read(row));
						LatestMatchJoin.filledBy(part, spec.parts())
							.stream()
							.forEach((position) -> parts.put(position, part));
						return row.getString("chemical_key");
					}, lane, database.application());
		return keys.stream().limit(1).map((key) -> Held.ofJoin(key, parts, spec.parts().size(), until));
	}

}
