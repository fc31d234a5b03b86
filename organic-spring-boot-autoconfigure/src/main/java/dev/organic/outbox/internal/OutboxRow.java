package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * A row that a worker has claimed.
 *
 * @param more whether its lane had a later row
 * @param trace what the database shows of an earlier claim
 */
record OutboxRow(long id, Lane lane, @Nullable String key, String type, StoredJson payload, @Nullable String context,
		Instant createdAt, int attempts, @Nullable String error, boolean more, Trace trace) {

	static OutboxRow read(ResultSet row, Lane lane, RowFormat format, Trace trace) throws SQLException {
		return new OutboxRow(row.getLong("id"), lane, row.getString("chemical_key"), row.getString("chemical_type"),
				format.read(row), row.getString("context"), Timestamps.read(row, "created_at"), row.getInt("attempts"),
				row.getString("error"), row.getObject("next_id") != null, trace);
	}

	OutboxRow with(int attempts, String error) {
		return new OutboxRow(id, lane, key, type, payload, context, createdAt, attempts, error, more, trace);
	}

	OutboxRow with(StoredJson payload) {
		return new OutboxRow(id, lane, key, type, payload, context, createdAt, attempts, error, more, trace);
	}

	enum Trace {

		NONE,

		/** There may have been one. */
		UNKNOWN,

		/** One was rolled back, and nothing was recorded of it. */
		ROLLED_BACK

	}

}
