package dev.organic.jdbc.internal.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.springframework.jdbc.core.SqlParameterValue;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.delivery.internal.json.StoredJson;

/**
 * The columns that hold a chemical. Tables of format 1 have none for its shape, and are
 * used without it until they are upgraded.
 */
public enum PayloadColumns {

	PAYLOAD_ONLY("payload", "?"), WITH_SHAPE("payload, shape", "?, ?");

	@SuppressWarnings("ImmutableEnumChecker")
	private final Map<String, String> statements = new ConcurrentHashMap<>();

	private final String names;

	private final String marks;

	PayloadColumns(String names, String marks) {
		this.names = names;
		this.marks = marks;
	}

	/**
	 * Completes a constant statement, which has {@code %s} for these and for their marks.
	 */
	public String sql(String statement) {
		return statements.computeIfAbsent(statement, (template) -> template.formatted(names, marks));
	}

	/** Gives the last parameters of an insert. */
	public JdbcClient.StatementSpec bind(JdbcClient.StatementSpec insert, StoredJson stored) {
		insert.param(stored.payload());
		return (this == WITH_SHAPE) ? insert.param(new SqlParameterValue(Types.VARCHAR, stored.shape())) : insert;
	}

	public StoredJson read(ResultSet row) throws SQLException {
		return new StoredJson(row.getString("payload"), (this == WITH_SHAPE) ? row.getString("shape") : null);
	}

}
