package dev.organic.web.internal;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * A membrane or a route, as a request passes through it.
 *
 * @param depth how many segments its whole path has
 * @param loaders the chemical's type for each variable in its own part of the path that
 * has a loader
 */
record RouteLevel(String name, List<String> enter, List<String> exit, Map<String, @Nullable Object> states, int depth,
		Map<String, String> loaders) {

	/** Returns the part of a path that leads to this level. */
	List<String> within(List<String> segments) {
		return segments.subList(0, Math.min(depth, segments.size()));
	}

}
