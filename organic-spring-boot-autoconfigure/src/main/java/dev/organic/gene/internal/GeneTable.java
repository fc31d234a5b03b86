package dev.organic.gene.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowCallbackHandler;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.RowFormat;

/**
 * Keeps the genes that were changed at run time in {@code organic_gene}. Its names are
 * unique. Where another application has taken one, this application's name follows it on
 * a second line.
 */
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
			.query((RowCallbackHandler) (row) -> genes.put(row.getString(1).split("\n", 2)[0], row.getString(2)));
		if (genes.isEmpty()) {
			database.warnIfAllAreOthers("organic_gene");
		}
		return genes;
	}

	/** Commits a change, whatever becomes of the caller's transaction. */
	void save(String name, @Nullable String definition) {
		database.transactions().inNewRepeatable(() -> {
			database.home().require();
			// MySQL's drivers can be set not to count a row that stays as it was.
			return database.indexed()
				.update("UPDATE organic_gene SET definition = ? WHERE name IN (?, ?) AND {own}",
						RowFormat.text(definition), name, qualified(name), database.application()) == 1
					|| !database.indexed()
						.query("SELECT id FROM organic_gene WHERE name IN (?, ?) AND {own} AND COALESCE(definition, '') = ?",
								(row, number) -> true, name, qualified(name), database.application(),
								Objects.requireNonNullElse(definition, ""))
						.isEmpty()
					|| insert(name, definition);
		});
	}

	private boolean insert(String name, @Nullable String definition) {
		if (!database.format().isCurrent()) {
			return database.jdbc()
				.sql("INSERT INTO organic_gene (name, definition) VALUES (?, ?)")
				.params(name, RowFormat.text(definition))
				.update() == 1;
		}
		boolean taken = !database.indexed()
			.query("SELECT id FROM organic_gene WHERE name = ? AND application <> ?", (row, number) -> true, name,
					database.application())
			.isEmpty();
		return database.jdbc()
			.sql("INSERT INTO organic_gene (name, definition, application) VALUES (?, ?, ?)")
			.params(taken ? qualified(name) : name, RowFormat.text(definition), database.application())
			.update() == 1;
	}

	private String qualified(String name) {
		return name + "\n" + database.application();
	}

	void forget(String name) {
		database.transactions().inNewRepeatable(() -> {
			database.home().require();
			return database.indexed()
				.update("DELETE FROM organic_gene WHERE name IN (?, ?) AND {own}", name, qualified(name),
						database.application());
		});
	}

}
