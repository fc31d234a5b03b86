package dev.organic.outbox.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.jdbc.internal.database.SqlArrays;

/** Reads the first rows of many lanes, in one statement where the database has a way. */
record LaneScan(Database database) {

	/**
	 * Returns each lane's rows, oldest first.
	 * @param columns a constant, which has the lane and the id
	 * @param reaction null for the rows of all
	 * @param depth one of a few values, since each makes a statement of its own
	 */
	<T> Map<Long, List<T>> first(String columns, Collection<Long> lanes, @Nullable String reaction, int depth,
			RowMapper<T> mapper) {
		String select = "SELECT " + columns
				+ " FROM organic_outbox WHERE %s AND reaction = COALESCE(?, reaction) AND {own}"
				+ " ORDER BY lane, id LIMIT " + depth;
		RowMapper<Found<T>> placing = (row, number) -> new Found<>(row.getLong("lane"), row.getLong("id"),
				Objects.requireNonNull(mapper.mapRow(row, number)));
		Object only = RowFormat.text(reaction);
		Stream<Found<T>> found = switch (database.dialect()) {
			case POSTGRESQL -> database.indexed()
				.query("SELECT r.* FROM unnest(" + SqlArrays.NUMBERS + ") wanted, LATERAL ("
						+ select.formatted("lane >= wanted AND lane <= wanted") + ") r", placing,
						SqlArrays.numbers(lanes, (lane) -> lane), only, database.application())
				.stream();
			case H2, MYSQL -> lanes.stream()
				.flatMap((lane) -> database.indexed()
					.query(select.formatted("lane >= ? AND lane <= ?"), placing, lane, lane, only,
							database.application())
					.stream());
		};
		return found.sorted(Comparator.comparingLong(Found::id))
			.collect(Collectors.groupingBy(Found::lane, LinkedHashMap::new,
					Collectors.mapping(Found::row, Collectors.toList())));
	}

	private record Found<T>(long lane, long id, T row) {
	}

}
