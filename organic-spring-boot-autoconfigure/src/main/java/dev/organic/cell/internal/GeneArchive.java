package dev.organic.cell.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

/** Keeps the genes that were changed at run time. */
public interface GeneArchive {

	/**
	 * Returns each name's definition as JSON, or null for one that was removed, in the
	 * order of their first change.
	 */
	Map<String, @Nullable String> load();

	/** Commits a change, whatever becomes of the caller's transaction. */
	void save(String name, @Nullable String definition);

	void forget(String name);

}
