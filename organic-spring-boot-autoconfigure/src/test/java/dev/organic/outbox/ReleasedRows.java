package dev.organic.outbox;

import java.time.OffsetDateTime;

import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.ChemicalType;

/** Writes rows as the first release did, which knew of no owner. */
final class ReleasedRows {

	/** The hash of {@code [11:listener#on,1:a]}. */
	private static final long LANE = 113722439569720296L;

	private ReleasedRows() {
	}

	/** Adds a call of the reaction {@code listener#on} with the key {@code a}. */
	static void addJob(JdbcClient jdbc, String name) {
		jdbc.sql("""
				INSERT INTO organic_outbox (lane, reaction, chemical_key, chemical_type, payload, created_at, due_at)
				VALUES (?, 'listener#on', 'a', 'job', ?, CURRENT_TIMESTAMP, ?)""")
			.params(LANE, "{\"key\":\"a\",\"name\":\"" + name + "\"}", OffsetDateTime.parse("1970-01-01T00:00:00Z"))
			.update();
	}

	@ChemicalType("job")
	record Job(String key, String name) {
	}

}
