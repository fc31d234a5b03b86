package dev.organic.web.internal;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * A membrane or a route, as a request passes through it.
 *
 * @param variables those in its own part of the path
 * @param loaders the chemical's type for each of those that has a loader
 */
record Level(String name, List<String> enter, List<String> exit, Map<String, @Nullable Object> states,
		List<String> variables, Map<String, String> loaders) {
}
