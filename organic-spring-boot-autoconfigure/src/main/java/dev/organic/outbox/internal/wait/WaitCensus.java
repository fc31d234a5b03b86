package dev.organic.outbox.internal.wait;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.RowFormat;

/** The SQL that counts and lists the calls that wait. */
public final class WaitCensus {

	private static final String NOT_VOID = "(SELECT m.id FROM organic_wait m WHERE m.slot = w.slot AND m.kind > 0 AND m.emit_order > w.emit_order LIMIT 1) IS NULL";

	private final Database database;

	private final long owner;

	public WaitCensus(Database database) {
		this.database = database;
		this.owner = new WaitTable(database).owner();
	}

	/** Counts the calls that wait, without those that are void and not yet deleted. */
	public long count() {
		return database.indexed()
			.query("SELECT (SELECT COUNT(*) FROM organic_wait WHERE owner = ? AND kind < 2) - (SELECT COALESCE(SUM(n), 0) FROM (SELECT"
					+ " (SELECT COUNT(*) FROM organic_wait w WHERE w.slot = m.slot AND w.kind < 2 AND w.emit_order < m.newest) AS n"
					+ " FROM (SELECT slot, MAX(emit_order) AS newest FROM organic_wait WHERE owner = ?"
					+ " AND (kind = 2 OR (kind = 1 AND look_at < due_at)) GROUP BY slot) m) v)",
					(row, number) -> row.getLong(1), owner, owner)
			.get(0);
	}

	/** As {@link #count}, for each reaction. A slot is of one reaction. */
	public Map<String, Long> countByReaction() {
		return database.indexed()
			.query("SELECT reaction, COUNT(*) FROM organic_wait WHERE owner = ? AND kind < 2 GROUP BY reaction"
					+ " UNION ALL SELECT reaction, -SUM(n) FROM (SELECT reaction,"
					+ " (SELECT COUNT(*) FROM organic_wait w WHERE w.slot = m.slot AND w.kind < 2 AND w.emit_order < m.newest) AS n"
					+ " FROM (SELECT slot, reaction, MAX(emit_order) AS newest FROM organic_wait WHERE owner = ?"
					+ " AND (kind = 2 OR (kind = 1 AND look_at < due_at)) GROUP BY slot, reaction) m) v GROUP BY reaction",
					WaitCensus::numbered, owner, owner)
			.stream()
			.collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Long::sum));
	}

	private static Map.Entry<String, Long> numbered(ResultSet row, int number) throws SQLException {
		return Map.entry(row.getString(1), row.getLong(2));
	}

	/** Returns since when each reaction has a call that is due, and still here. */
	public Map<String, Long> overdueSince(long now) {
		Object moment = database.times().of(now);
		return database.indexed()
			.query("SELECT reaction, MIN(due_at) AS oldest FROM organic_wait w WHERE owner = ? AND look_at <= ? AND due_at <= ? AND kind < 2 AND "
					+ NOT_VOID + " GROUP BY reaction",
					(row, number) -> Map.entry(row.getString(1), database.times().millisOrNever(row, "oldest")), owner,
					moment, moment)
			.stream()
			.collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
	}

	/**
	 * Lists those that {@link #count} counts, about in the order of their times.
	 * @param reaction null for all
	 */
	public <T> List<T> list(@Nullable String reaction, int offset, int limit, RowMapper<T> mapper) {
		return database.indexed()
			.query("SELECT reaction, chemical_key, chemical_type, created_at, due_at, {chemical} FROM organic_wait w WHERE owner = ? AND kind < 2"
					+ " AND reaction = COALESCE(?, reaction) AND " + NOT_VOID
					+ " ORDER BY owner, look_at, id LIMIT ? OFFSET ?", mapper, owner, RowFormat.text(reaction), limit,
					offset);
	}

}
