package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.Outbox.Entry;
import dev.organic.outbox.Outbox.State;
import dev.organic.outbox.internal.wait.WaitCensus;

/**
 * Reads pages of rows for people.
 *
 * @param known whether this instance has a reaction
 */
record RowListing(Database database, Payloads payloads, Predicate<String> known) {

	private static final String SELECT = "SELECT id, lane, reaction, chemical_key, chemical_type, created_at,"
			+ " due_at, attempts, error, {chemical} FROM organic_outbox WHERE {own} AND ";

	private static final String OF_REACTION = "reaction = COALESCE(?, reaction)";

	List<Entry> all(@Nullable String reaction, int offset, int limit) {
		return page(OF_REACTION + " ORDER BY id", offset, limit, RowFormat.text(reaction));
	}

	List<Entry> dead(@Nullable String reaction, @Nullable String errorClass, int offset, int limit) {
		String dead = OF_REACTION + " AND due_at IS NULL";
		return (errorClass == null) ? page(dead + " ORDER BY id", offset, limit, RowFormat.text(reaction))
				: page(dead + " AND " + ErrorColumn.classIn(database.dialect()) + " = ? ORDER BY id", offset, limit,
						RowFormat.text(reaction), errorClass);
	}

	List<Entry> behind(long id, int offset, int limit) {
		return database.indexed()
			.query("SELECT lane FROM organic_outbox WHERE id >= ? AND id <= ? AND {own} ORDER BY id",
					(row, number) -> row.getLong(1), id, id, database.application())
			.stream()
			.filter((lane) -> lane >= 0)
			.flatMap((lane) -> page("lane >= ? AND lane <= ? AND id + 0 > ? ORDER BY lane, id", offset, limit, lane,
					lane, id)
				.stream())
			.toList();
	}

	private List<Entry> page(String selection, int offset, int limit, Object... parameters) {
		String behindAFailure = "COALESCE((SELECT TRUE FROM organic_outbox f WHERE "
				+ database.dialect().same("f.lane", "o.lane")
				+ " AND f.id < o.id AND f.attempts > 0 AND {own} ORDER BY f.lane, f.id LIMIT 1), FALSE)";
		List<Object> all = new ArrayList<>(List.of(database.application(), database.application()));
		Collections.addAll(all, parameters);
		Collections.addAll(all, limit, offset);
		return database.indexed()
			.query("SELECT o.*, " + behindAFailure + " AS waiting FROM (" + SELECT + selection + " LIMIT ? OFFSET ?) o",
					this::entry, all.toArray())
			.stream()
			.sorted(Comparator.comparingLong(Entry::id))
			.toList();
	}

	private Entry entry(ResultSet row, int number) throws SQLException {
		String reaction = row.getString("reaction");
		State pending = row.getBoolean("waiting") ? State.WAITING : State.PENDING;
		State state = (row.getObject("due_at") == null) ? State.DEAD
				: (known.test(reaction) ? pending : State.ORPHANED);
		return new Entry(row.getLong("id"), reaction, row.getString("chemical_key"), chemicalOf(row), state,
				row.getInt("attempts"), database.times().read(row, "created_at"), row.getString("error"));
	}

	List<Outbox.ScheduledCall> scheduled(@Nullable String reaction, int offset, int limit) {
		return new WaitCensus(database).list(reaction, offset, limit,
				(row, number) -> new Outbox.ScheduledCall(row.getString("reaction"), row.getString("chemical_key"),
						chemicalOf(row), database.times().read(row, "created_at"),
						database.times().read(row, "due_at")));
	}

	private Chemical chemicalOf(ResultSet row) throws SQLException {
		return Chemical.from(payloads.readLeniently(row.getString("chemical_type"), database.format().read(row)));
	}

}
