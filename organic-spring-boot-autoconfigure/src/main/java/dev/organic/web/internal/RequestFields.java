package dev.organic.web.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.function.ServerRequest;

/**
 * The fields that all the chemicals of one request have, as they stand. Nothing that a
 * client sends can name one of them.
 */
final class RequestFields {

	private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

	private Map<String, @Nullable Object> states = Map.of();

	private List<String> segments = List.of();

	private Map<String, Object> params = Map.of();

	private String queryString;

	private boolean bodyRead;

	private byte[] consumed = {};

	/**
	 * Kept until the guards have run, so that they come first and a redirect does not
	 * mind it.
	 */
	private @Nullable Exception bodyFault;

	RequestFields(ServerRequest request) {
		HttpServletRequest servlet = request.servletRequest();
		this.queryString = Objects.requireNonNullElse(servlet.getQueryString(), "");
		Map<String, String> headers = new LinkedHashMap<>();
		request.headers()
			.asHttpHeaders()
			.forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT),
					(values.size() == 1) ? values.get(0) : String.join(", ", values)));
		Map<String, String> cookies = new LinkedHashMap<>();
		for (Cookie cookie : Objects.requireNonNullElse(servlet.getCookies(), new Cookie[0])) {
			cookies.putIfAbsent(cookie.getName(), cookie.getValue());
		}
		fields.put("method", servlet.getMethod());
		fields.put("headers", Collections.unmodifiableMap(headers));
		fields.put("cookies", Collections.unmodifiableMap(cookies));
		fields.put("body", null);
		fields.put("files", Map.of());
	}

	/** Sets the fields that depend on the path. The first route reads the body. */
	void aim(ServerRequest request, @Nullable MountedRoute route, Map<String, String> variables) throws IOException {
		PathContainer path = request.requestPath().pathWithinApplication();
		segments = segments(request);
		params = Collections.unmodifiableMap(variables);
		List<Map.Entry<String, String>> query = PercentEncoding.readForm(queryString, StandardCharsets.UTF_8);
		fields.put("route", (route != null) ? route.name() : null);
		fields.put("path", decoded(path));
		fields.put("rest", (route != null) ? rest(route) : List.of());
		fields.put("query", RequestBodies.grouped(query));
		fields.remove("response");
		fields.remove("status");
		// Spring matches the path as it was sent, and a reaction may well make a file's
		// name of it.
		if (route != null && segments.stream().anyMatch(RequestFields::isUnsafe)) {
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST,
					"The path has a segment that is '.' or '..', or holds a slash, a backslash or NUL.");
		}
		if (route != null && !bodyRead) {
			bodyRead = true;
			try {
				fields.put("body", RequestBodies.read(request.servletRequest(), route.maxBodySize(), query,
						(bytes) -> consumed = bytes));
				fields.put("files", RequestBodies.files(request.servletRequest()));
			}
			catch (ResponseStatusException | HttpMediaTypeNotSupportedException ex) {
				bodyFault = ex;
			}
		}
	}

	void checkBody() throws HttpMediaTypeNotSupportedException {
		if (bodyFault instanceof HttpMediaTypeNotSupportedException unsupported) {
			throw unsupported;
		}
		if (bodyFault instanceof RuntimeException refusal) {
			throw refusal;
		}
	}

	private static boolean isUnsafe(String segment) {
		return segment.equals(".") || segment.equals("..") || segment.indexOf('/') >= 0 || segment.indexOf('\\') >= 0
				|| segment.indexOf('\0') >= 0;
	}

	static List<String> segments(ServerRequest request) {
		List<String> segments = new ArrayList<>();
		for (PathContainer.Element element : request.requestPath().pathWithinApplication().elements()) {
			if (element instanceof PathContainer.PathSegment segment) {
				segments.add(segment.valueToMatch());
			}
		}
		return Collections.unmodifiableList(segments);
	}

	private static String decoded(PathContainer path) {
		String raw = path.value();
		return (raw.indexOf('%') < 0 && raw.indexOf(';') < 0) ? raw
				: path.elements()
					.stream()
					.map((element) -> (element instanceof PathContainer.PathSegment segment) ? segment.valueToMatch()
							: element.value())
					.collect(Collectors.joining());
	}

	private List<String> rest(MountedRoute route) {
		String pattern = route.pattern().getPatternString();
		if (!pattern.endsWith("/**") && !pattern.contains("/{*")) {
			return List.of();
		}
		int before = StringUtils
			.countOccurrencesOf(PathTemplates.replace(pattern, (variable) -> "", UnaryOperator.identity()), "/") - 1;
		return segments.subList(Math.min(before, segments.size()), segments.size());
	}

	HttpServletRequest forward(HttpServletRequest request, String url) {
		queryString = url.contains("?") ? url.substring(url.indexOf('?') + 1) : "";
		Map<?, ?> form = (fields.get("body") instanceof Map<?, ?> body
				&& !JsonMediaType.matches(request.getContentType())) ? body : Map.of();
		return new ForwardedRequest(request, queryString, form, consumed);
	}

	boolean wantsJson() {
		return fields.get("headers") instanceof Map<?, ?> headers
				&& MediaType.APPLICATION_JSON_VALUE.equals(headers.get("accept"));
	}

	String queryString() {
		return queryString;
	}

	List<String> segments(RouteLevel level) {
		return level.within(segments);
	}

	void setParam(String name, Object value) {
		Map<String, Object> next = new LinkedHashMap<>(params);
		next.put(name, value);
		params = Collections.unmodifiableMap(next);
	}

	Map<String, @Nullable Object> states() {
		return states;
	}

	void setStates(Map<String, @Nullable Object> all) {
		states = all;
	}

	void addStates(Map<?, ?> more) {
		if (!more.isEmpty()) {
			Map<String, @Nullable Object> next = new LinkedHashMap<>(states);
			more.forEach((name, value) -> next.put(String.valueOf(name), value));
			states = Collections.unmodifiableMap(next);
		}
	}

	void put(String name, @Nullable Object value) {
		fields.put(name, value);
	}

	RequestChemical as(String type, MvcComponents mvc) {
		return new RequestChemical(type, copy(), mvc, false);
	}

	RequestChemical forEndpoint(String type, MvcComponents mvc) {
		return new RequestChemical(type, copy(), mvc, true);
	}

	private Map<String, @Nullable Object> copy() {
		Map<String, @Nullable Object> copy = new LinkedHashMap<>(fields);
		copy.put("params", params);
		copy.put("states", states);
		return copy;
	}

}
