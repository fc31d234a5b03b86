package dev.organic.jdbc.internal.database;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.WiringException;

/**
 * Refuses a MySQL or MariaDB on which rows would not be whole, or could not be claimed.
 */
record MySqlChecks(JdbcClient jdbc) {

	private static final Pattern VERSION = Pattern.compile("(\\d{1,4})\\.(\\d{1,4})");

	/** A letter beyond Latin-1, and a character beyond three bytes. */
	private static final String SAMPLE = "\u0416\uD83E\uDDEC";

	void require(String user, boolean strict) {
		String version = jdbc.sql("SELECT VERSION()").query(String.class).single();
		if (!canSkipLockedRows(version)) {
			throw new WiringException(user + " needs MySQL 8 or MariaDB 10.6, and the server has version "
					+ Notation.oneLine(version) + ".", "Upgrade it, or do without.");
		}
		if (!carriesEveryCharacter()) {
			throw new WiringException(user
					+ " needs a connection in utf8mb4, and this one would turn emoji and other characters into '?'.",
					"Take characterEncoding, characterSetResults and SET NAMES out of its settings, or make them UTF-8. The database's own character set may stay.");
		}
		if (variables("'transaction_isolation', 'tx_isolation'").contains("SERIALIZABLE")) {
			new WiringException(
					"The connections to this database are serializable, where every read locks, so emitters would wait for running calls.",
					"Leave the pool at repeatable read or read committed, and ask for more with @Transactional(isolation = ...).")
				.report(strict, DatabaseLog.get());
		}
	}

	/** MariaDB 11.8 does by default. */
	boolean isolatesSnapshots() {
		return variables("'innodb_snapshot_isolation'").contains("ON");
	}

	private List<String> variables(String names) {
		return jdbc.sql("SHOW VARIABLES WHERE Variable_name IN (" + names + ")")
			.query((row, number) -> row.getString(2))
			.list();
	}

	static boolean canSkipLockedRows(String version) {
		Matcher numbers = VERSION.matcher(version.replaceFirst("^5\\.5\\.5-", ""));
		return !numbers.lookingAt() || 100 * Integer.parseInt(numbers.group(1))
				+ Integer.parseInt(numbers.group(2)) >= (version.contains("MariaDB") ? 1006 : 800);
	}

	/** Tries each direction by itself, since two wrong conversions may cancel out. */
	private boolean carriesEveryCharacter() {
		String hex = HexFormat.of().formatHex(SAMPLE.getBytes(StandardCharsets.UTF_8));
		return jdbc.sql("SELECT HEX(CONVERT(? USING utf8mb4)), CONVERT(UNHEX(?) USING utf8mb4)")
			.params(SAMPLE, hex)
			.query((row, number) -> hex.equalsIgnoreCase(row.getString(1)) && SAMPLE.equals(row.getString(2)))
			.single();
	}

}
