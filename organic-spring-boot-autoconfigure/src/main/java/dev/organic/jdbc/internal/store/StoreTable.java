package dev.organic.jdbc.internal.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.List;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.delivery.internal.json.Source;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseLog;
import dev.organic.jdbc.internal.database.Payloads;

/** The SQL of {@code organic_store}. */
record StoreTable(Database database, Payloads payloads) {

	/** Names its columns, since a prepared {@code *} fails once after an upgrade. */
	private static final String SELECT = "SELECT id, chemical_type, overrides, stored_at, expires_at, {chemical} FROM organic_store";

	private static final int PAGE = 1000;

	private static final Log logger = DatabaseLog.get();

	List<StoreRow> page(long after) {
		return database.indexed()
			.query(SELECT + " WHERE id > ? AND {own} ORDER BY id LIMIT " + PAGE, this::read, after,
					database.application());
	}

	List<StoreRow> find(long id) {
		return database.indexed().query(SELECT + " WHERE id = ?", this::read, id);
	}

	boolean has(long id) {
		return !database.indexed()
			.query("SELECT id FROM organic_store WHERE id = ?", (row, number) -> true, id)
			.isEmpty();
	}

	/** Lists the rows that an override may replace. */
	List<StoreRow> under(String type, long overrides) {
		return (overrides == StoreRow.WHOLE_TYPE)
				? database.indexed()
					.query(SELECT + " WHERE chemical_type = ? AND {own}", this::read, type, database.application())
				: database.indexed()
					.query(SELECT + " WHERE chemical_type = ? AND overrides = ? AND {own}", this::read, type, overrides,
							database.application());
	}

	private StoreRow read(ResultSet row, int number) throws SQLException {
		return new StoreRow(row.getLong("id"), row.getString("chemical_type"), row.getObject("overrides", Long.class),
				database.format().read(row), database.times().read(row, "stored_at"),
				database.times().readOrNull(row, "expires_at"));
	}

	/** Returns null if it cannot be read. */
	@Nullable RestoredChemical chemicalOf(StoreRow row) {
		try {
			return payloads.json().read(row.type(), row.payload(), Source.STORE);
		}
		catch (IllegalArgumentException ex) {
			logger.error(
					"Row " + row.id() + " of organic_store cannot be read. It stays in the table, and is not restored.",
					ex);
			return null;
		}
	}

	void insert(StoreRow row) {
		Instant expiresAt = row.expiresAt();
		database.jdbc()
			.sql(database.format()
				.sql("INSERT INTO organic_store (id, chemical_type, overrides, stored_at, expires_at, {columns}) VALUES (?, ?, ?, ?, ?, {values})"))
			.param(row.id())
			.param(row.type())
			.param(3, row.overrides(), Types.BIGINT)
			.param(database.times().of(row.storedAt().toEpochMilli()))
			.param(database.times().orNull((expiresAt != null) ? expiresAt.toEpochMilli() : null))
			.params(database.format().values(row.payload()))
			.update();
	}

	/**
	 * Waits for any other transaction that deletes it, and tells whether this one did.
	 */
	boolean delete(long id) {
		return database.indexed().update(database.onLatestRows("DELETE FROM organic_store WHERE id = ?"), id) == 1;
	}

	void purge(long now) {
		database.deleteAll("organic_store", "expires_at <= ? AND {own}", database.times().of(now),
				database.application());
	}

}
