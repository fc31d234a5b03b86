package dev.organic.web.internal;

import java.util.List;
import java.util.Set;

import org.jspecify.annotations.Nullable;

/** The HTTP routes of DNA, for those who describe them. */
public interface RouteCatalog {

	List<Entry> entries();

	/**
	 * One route.
	 *
	 * @param emit null for a redirect or a rewrite
	 * @param loaded the path variables that a loader replaces
	 */
	record Entry(String name, String membrane, String path, List<String> methods, @Nullable String emit,
			List<String> guards, Set<String> loaded, int status) {
	}

}
