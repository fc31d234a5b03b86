package dev.organic.jdbc.internal.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.SqlParameterValue;

/**
 * Puts moments into columns, and takes them out. MySQL's columns have no zone and hold
 * UTC. They are written as text, which no setting of a driver shifts or rounds.
 */
public record Timestamps(Dialect dialect) {

	private static final DateTimeFormatter MYSQL = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT);

	/** Makes a parameter. It clamps to the year 9999, which every database can hold. */
	public Object of(long epochMillis) {
		OffsetDateTime moment = Instant.ofEpochMilli(Math.min(epochMillis, 253_402_300_799_000L))
			.atOffset(ZoneOffset.UTC);
		return (dialect == Dialect.MYSQL) ? MYSQL.format(moment) : moment;
	}

	public Object orNull(@Nullable Long epochMillis) {
		return (epochMillis != null) ? of(epochMillis) : new SqlParameterValue(
				(dialect == Dialect.MYSQL) ? Types.TIMESTAMP : Types.TIMESTAMP_WITH_TIMEZONE, null);
	}

	public Instant read(ResultSet row, String column) throws SQLException {
		return Objects.requireNonNull(readOrNull(row, column), column);
	}

	/** Gives a null as the highest number. */
	public long millisOrNever(ResultSet row, String column) throws SQLException {
		Instant moment = readOrNull(row, column);
		return (moment != null) ? moment.toEpochMilli() : Long.MAX_VALUE;
	}

	public @Nullable Instant readOrNull(ResultSet row, String column) throws SQLException {
		if (dialect == Dialect.MYSQL) {
			Timestamp moment = row.getTimestamp(column,
					new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC), Locale.ROOT));
			return (moment != null) ? moment.toInstant() : null;
		}
		OffsetDateTime moment = row.getObject(column, OffsetDateTime.class);
		return (moment != null) ? moment.toInstant() : null;
	}

}
