package dev.organic.gene.internal;

import java.sql.Types;
import java.util.LinkedHashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowCallbackHandler;

import dev.organic.jdbc.internal.database.Database;

/** Keeps the genes that were changed at run time in {@code organic_gene}. */
public final class GeneTable {

	private final Database database;

	public GeneTable(Database database) {
		this.database = database;
		database.require("organic.genes.persist");
	}

	/**
	 * Returns each name's definition as JSON, or null for one that was removed, in the
	 * order of their first change.
	 */
	Map<String, @Nullable String> load() {
		Map<String, @Nullable String> genes = new LinkedHashMap<>();
		database.jdbc()
			.sql("SELECT name, definition FROM organic_gene ORDER BY id")
			.query((RowCallbackHandler) (row) -> genes.put(row.getString(1), row.getString(2)));
		return genes;
	}

	/** Commits a change, whatever becomes of the caller's transaction. */
	void save(String name, @Nullable String definition) {
		database.inNewTransaction(() -> write("UPDATE organic_gene SET definition = ? WHERE name = ?", name, definition)
				|| write("INSERT INTO organic_gene (definition, name) VALUES (?, ?)", name, definition));
	}

	private boolean write(String sql, String name, @Nullable String definition) {
		return database.jdbc().sql(sql).param(1, definition, Types.VARCHAR).param(2, name).update() == 1;
	}

	void forget(String name) {
		database.inNewTransaction(
				() -> database.jdbc().sql("DELETE FROM organic_gene WHERE name = ?").param(name).update());
	}

}
