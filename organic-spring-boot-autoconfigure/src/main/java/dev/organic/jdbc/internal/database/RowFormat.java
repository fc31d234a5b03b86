package dev.organic.jdbc.internal.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.SqlParameterValue;

import dev.organic.delivery.internal.json.StoredJson;

/**
 * The columns that the tables of chemicals share. Tables of format 1 have none for a
 * chemical's shape or its application, and are used without until they are upgraded.
 * <p>
 * A statement may have {@code {chemical}} for the columns to read, {@code {columns}} and
 * {@code {values}} for an insert, and {@code {own}} for the condition that a row is this
 * application's, which takes its name as one parameter. A row with no application is
 * anyone's.
 */
public final class RowFormat {

	private final Map<String, String> statements = new ConcurrentHashMap<>();

	private final boolean current;

	private final String application;

	RowFormat(boolean current, String application) {
		this.current = current;
		this.application = application;
	}

	public boolean isCurrent() {
		return current;
	}

	/** Completes a constant statement. */
	public String sql(String statement) {
		return statements.computeIfAbsent(statement,
				(template) -> template.replace("{chemical}", current ? "payload, shape" : "payload")
					.replace("{columns}", current ? "payload, shape, application" : "payload")
					.replace("{values}", current ? "?, ?, ?" : "?")
					.replace("{own}",
							current ? "(application IS NULL OR application = ?)" : "(CAST(? AS VARCHAR) IS NOT NULL)"));
	}

	/** Gives the parameters for {@code {values}}. */
	public List<Object> values(StoredJson stored) {
		return current ? List.of(stored.payload(), text(stored.shape()), application) : List.of(stored.payload());
	}

	/** Makes a parameter whose type is known even if it is null. */
	public static Object text(@Nullable String text) {
		return (text != null) ? text : new SqlParameterValue(Types.VARCHAR, null);
	}

	public StoredJson read(ResultSet row) throws SQLException {
		return new StoredJson(row.getString("payload"), current ? row.getString("shape") : null);
	}

}
