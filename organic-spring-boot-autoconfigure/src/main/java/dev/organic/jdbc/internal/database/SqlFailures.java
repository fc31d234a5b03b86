package dev.organic.jdbc.internal.database;

import java.sql.SQLException;
import java.util.Arrays;

import dev.organic.plasma.internal.call.Failures;

/** Tells what kind of failure a database has reported. It needs only the JDK. */
public final class SqlFailures {

	private SqlFailures() {
	}

	/**
	 * Whether a transaction could not be serialized, or lost a deadlock on H2 or MySQL.
	 * One of MySQL's drivers gives a lock's timeout the same state, and MariaDB has none
	 * for a row that changed after the snapshot.
	 */
	public static boolean isConflict(Throwable failure) {
		return Failures.withCauses(failure)
			.anyMatch((each) -> each instanceof SQLException sql && switch (String.valueOf(sql.getSQLState())) {
				case "40001" -> sql.getErrorCode() != 1205;
				case "HY000" -> sql.getErrorCode() == 1020;
				case "90131" -> true;
				default -> false;
			});
	}

	/** Whether the failure or a cause has an SQL state that starts with one of these. */
	public static boolean hasSqlState(Throwable failure, String... prefixes) {
		return Failures.withCauses(failure)
			.anyMatch((each) -> each instanceof SQLException sql
					&& Arrays.stream(prefixes).anyMatch(String.valueOf(sql.getSQLState())::startsWith));
	}

}
