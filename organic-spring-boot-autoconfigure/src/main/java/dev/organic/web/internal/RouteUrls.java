package dev.organic.web.internal;

import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.server.RequestPath;
import org.springframework.util.StringUtils;
import org.springframework.web.util.ServletRequestPathUtils;
import org.springframework.web.util.UriUtils;

import dev.organic.web.Forward;
import dev.organic.web.UrlModifier;

/** Makes the URLs that lead to a route, and away from one. */
final class RouteUrls {

	private RouteUrls() {
	}

	static String to(MountedRoute route, Map<String, ?> params, Map<String, ?> query) {
		String path = PathTemplates.replace(route.pattern().getPatternString(),
				(variable) -> value(route, variable, params.get(variable.name())), (text) -> {
					if (text.contains("*") || text.contains("?")) {
						throw new IllegalArgumentException("Route " + route.name()
								+ " has a wildcard with no name, so it has no one URL. Use a {variable}.");
					}
					return UriUtils.encodePath(text, StandardCharsets.UTF_8);
				});
		StringJoiner pairs = new StringJoiner("&", "?", "").setEmptyValue("");
		query.forEach((key, value) -> each(value).forEach((item) -> pairs.add(encode(key) + "=" + encode(item))));
		return path + pairs;
	}

	private static String value(MountedRoute route, PathTemplates.Variable variable, @Nullable Object value) {
		List<String> segments = (variable.isRest() && value instanceof String text)
				? List.of(StringUtils.tokenizeToStringArray(text, "/", false, true)) : each(value);
		if ((!variable.isRest() && segments.size() != 1)
				|| segments.stream().anyMatch((segment) -> segment.matches("\\.{0,2}"))) {
			throw new IllegalArgumentException(
					"Route %s needs a value for its param '%s' that is not empty, '.' or '..'.".formatted(route.name(),
							variable.name()));
		}
		return segments.stream().map(RouteUrls::encode).collect(Collectors.joining("/"));
	}

	private static List<String> each(@Nullable Object value) {
		Stream<?> items = (value instanceof Collection<?> all) ? all.stream() : Stream.ofNullable(value);
		return items.filter(Objects::nonNull).map(Object::toString).toList();
	}

	private static String encode(String text) {
		return UriUtils.encode(text, StandardCharsets.UTF_8);
	}

	/**
	 * The location is relative unless the rule itself changes the origin, and never
	 * begins with two slashes.
	 */
	static String redirect(UrlModifier rule, HttpServletRequest request, String query) {
		String host = request.getServerName();
		Url before = Url.parse(
				request.getScheme() + "://" + ((host.contains(":") && !host.startsWith("[")) ? "[" + host + "]" : host)
						+ ":" + request.getServerPort());
		Url after = Url.parse(rule.apply(before.origin() + within(request, query)));
		return (after.origin().equals(before.origin()) ? "" : after.origin())
				+ (after.hasHostOf(before) ? pathOf(request).contextPath().value() : "") + tail(after);
	}

	static Forward rewrite(UrlModifier rule, HttpServletRequest request, String query) {
		return new Forward(tail(Url.parse(rule.apply("http://localhost" + within(request, query)))));
	}

	static RequestPath pathOf(HttpServletRequest request) {
		return ServletRequestPathUtils.hasParsedRequestPath(request)
				? ServletRequestPathUtils.getParsedRequestPath(request)
				: ServletRequestPathUtils.parseAndCache(request);
	}

	private static String within(HttpServletRequest request, String query) {
		return pathOf(request).pathWithinApplication().value() + (query.isEmpty() ? "" : "?" + query);
	}

	private static String tail(Url url) {
		return "/" + StringUtils.trimLeadingCharacter(url.path(), '/') + url.suffix();
	}

}
