package dev.organic.gene.internal;

import java.util.LinkedHashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.RowCallbackHandler;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.RowFormat;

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
			.sql(database.format().sql("SELECT name, definition FROM organic_gene WHERE {own} ORDER BY id"))
			.param(database.application())
			.query((RowCallbackHandler) (row) -> genes.put(row.getString(1), row.getString(2)));
		if (genes.isEmpty()) {
			database.warnIfAllAreOthers("organic_gene");
		}
		return genes;
	}

	/** Commits a change, whatever becomes of the caller's transaction. */
	void save(String name, @Nullable String definition) {
		database.transactions().inNewRepeatable(() -> {
			database.home().require();
			return database.indexed()
				.update("UPDATE organic_gene SET definition = ? WHERE name = ? AND {own}", RowFormat.text(definition),
						name, database.application()) == 1
					|| insert(name, definition);
		});
	}

	private boolean insert(String name, @Nullable String definition) {
		try {
			return (database.format().isCurrent()
					? database.jdbc()
						.sql("INSERT INTO organic_gene (application, name, definition) VALUES (?, ?, ?)")
						.param(database.application())
					: database.jdbc().sql("INSERT INTO organic_gene (name, definition) VALUES (?, ?)"))
				.param(name)
				.param(RowFormat.text(definition))
				.update() == 1;
		}
		catch (DuplicateKeyException ex) {
			throw new IllegalStateException("Another application in this schema keeps a gene named " + name
					+ ", or another instance has just put it. Give it another name, or try again.", ex);
		}
	}

	void forget(String name) {
		database.transactions()
			.inNewRepeatable(() -> database.indexed()
				.update("DELETE FROM organic_gene WHERE name = ? AND {own}", name, database.application()));
	}

}
