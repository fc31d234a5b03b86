package dev.organic.jdbc.internal.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;

/** Puts moments into columns, and takes them out. */
public final class Timestamps {

	private Timestamps() {
	}

	/** Clamps to the year 9999, which both databases can hold. */
	public static OffsetDateTime of(long epochMillis) {
		return Instant.ofEpochMilli(Math.min(epochMillis, 253_402_300_799_000L)).atOffset(ZoneOffset.UTC);
	}

	public static Instant read(ResultSet row, String column) throws SQLException {
		return row.getObject(column, OffsetDateTime.class).toInstant();
	}

}
