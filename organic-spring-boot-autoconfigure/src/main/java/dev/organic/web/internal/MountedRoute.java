package dev.organic.web.internal;

import java.util.List;
import java.util.Set;

import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.web.util.pattern.PathPattern;

import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.web.UrlModifier;

/**
 * A route that takes requests.
 *
 * @param where names its place in DNA
 * @param levels from the membrane down to itself
 * @param status of a plain answer, or of the redirect
 * @param emitter emits in the route's name
 */
public record MountedRoute(String name, String where, PathPattern pattern, Set<HttpMethod> methods,
		List<RouteLevel> levels, Action action, HttpStatusCode status, long maxBodySize, Participant participant,
		SelectiveEmitter emitter) {

	List<String> methodNames() {
		return methods.stream().map(HttpMethod::name).toList();
	}

	List<String> guards() {
		return levels.stream().flatMap((level) -> level.enter().stream()).toList();
	}

	/** What it does. */
	sealed interface Action {

	}

	record Emit(String type) implements Action {
	}

	record Redirect(UrlModifier rule) implements Action {
	}

	record Rewrite(UrlModifier rule) implements Action {
	}

}
