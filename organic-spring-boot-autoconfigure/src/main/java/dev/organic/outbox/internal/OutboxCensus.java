package dev.organic.outbox.internal;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.outbox.Outbox;

/** The SQL that counts the outbox's rows. Each statement reads the whole table. */
record OutboxCensus(Database database) {

	private static final int MAX_GROUPS = 1000;

	/** A row that a relay has leased is due later, and has no failed attempt. */
	List<Tally> tallies(long now) {
		return database.jdbc()
			.sql(database.format()
				.sql("SELECT reaction, COUNT(due_at), COUNT(*) - COUNT(due_at), COUNT(CASE WHEN attempts > 0 THEN due_at END),"
						+ " MIN(CASE WHEN due_at <= ? OR (attempts = 0 AND due_at IS NOT NULL) THEN created_at END) AS oldest"
						+ " FROM organic_outbox WHERE {own} GROUP BY reaction"))
			.params(database.times().of(now), database.application())
			.query((row, number) -> new Tally(row.getString(1), row.getLong(2), row.getLong(3), row.getLong(4),
					database.times().millisOrNever(row, "oldest")))
			.list();
	}

	/**
	 * Counts each reaction's rows behind a failed one. It has no join, which stale
	 * statistics could turn into a loop over the whole table.
	 */
	Map<String, Long> waiting() {
		return database.jdbc()
			.sql(database.format()
				.sql("SELECT reaction, COUNT(*) FROM (SELECT id, reaction, due_at, MIN(CASE WHEN attempts > 0 THEN id END) OVER (PARTITION BY lane) AS failed"
						+ " FROM organic_outbox WHERE lane >= 0 AND {own}) o WHERE id > failed AND due_at IS NOT NULL GROUP BY reaction"))
			.param(database.application())
			.query((row, number) -> Map.entry(row.getString(1), row.getLong(2)))
			.list()
			.stream()
			.collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
	}

	List<Outbox.ErrorGroup> errors() {
		return database.jdbc()
			.sql(database.format()
				.sql("SELECT reaction, thrown, COUNT(*) AS dead FROM (SELECT reaction, "
						+ ErrorColumn.classIn(database.dialect())
						+ " AS thrown FROM organic_outbox WHERE due_at IS NULL AND {own}) o"
						+ " GROUP BY reaction, thrown ORDER BY dead DESC, reaction, thrown LIMIT " + MAX_GROUPS))
			.param(database.application())
			.query((row, number) -> new Outbox.ErrorGroup(row.getString(1), row.getString(2), row.getLong(3)))
			.list();
	}

	/**
	 * The rows of one reaction.
	 *
	 * @param oldestDue when its oldest row that is due was made, or the highest number
	 */
	record Tally(String reaction, long pending, long dead, long retrying, long oldestDue) {

		static Tally none(String reaction) {
			return new Tally(reaction, 0, 0, 0, Long.MAX_VALUE);
		}

		/** Whether a row may be waiting behind one of these. */
		boolean hasFailed() {
			return dead + retrying > 0;
		}

	}

}
