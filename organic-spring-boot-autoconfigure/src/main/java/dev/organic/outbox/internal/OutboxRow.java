package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.jdbc.internal.database.PayloadColumns;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * A row that a worker has claimed.
 *
 * @param more whether its lane had a later row
 */
record OutboxRow(long id, long lane, String reaction, @Nullable String key, String type, StoredJson payload,
		@Nullable String context, Instant createdAt, int attempts, boolean more) {

	static OutboxRow read(ResultSet row, PayloadColumns columns) throws SQLException {
		return new OutboxRow(row.getLong("id"), row.getLong("lane"), row.getString("reaction"),
				row.getString("chemical_key"), row.getString("chemical_type"), columns.read(row),
				row.getString("context"), Timestamps.read(row, "created_at"), row.getInt("attempts"),
				row.getObject("next_id") != null);
	}

}
