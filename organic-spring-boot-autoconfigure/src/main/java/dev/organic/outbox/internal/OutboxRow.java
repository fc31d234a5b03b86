package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.Database;

/**
 * A row that a worker has claimed.
 *
 * @param trace what the database shows of an earlier claim
 */
record OutboxRow(long id, Lane lane, @Nullable String key, String type, StoredJson payload, @Nullable String context,
		Instant createdAt, int attempts, @Nullable String error, Trace trace) {

	/** Reads {@link LaneClaims#COLUMNS}. */
	static OutboxRow read(ResultSet row, Database database, Trace trace) throws SQLException {
		return new OutboxRow(row.getLong("id"), new Lane(row.getString("reaction"), row.getLong("lane")),
				row.getString("chemical_key"), row.getString("chemical_type"), database.format().read(row),
				row.getString("context"), database.times().read(row, "created_at"), row.getInt("attempts"),
				row.getString("error"), trace);
	}

	OutboxRow with(int attempts, String error) {
		return new OutboxRow(id, lane, key, type, payload, context, createdAt, attempts, error, trace);
	}

	OutboxRow with(StoredJson payload) {
		return new OutboxRow(id, lane, key, type, payload, context, createdAt, attempts, error, trace);
	}

	enum Trace {

		NONE,

		/** There may have been one. */
		UNKNOWN,

		/** One was rolled back, and nothing was recorded of it. */
		ROLLED_BACK

	}

}
